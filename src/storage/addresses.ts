import { lookup, promises } from "node:dns";
import { BlockList, isIP, type LookupFunction } from "node:net";
import { JobError } from "../base/errors.js";
import type { Access } from "./access.js";
import { matchesHost } from "./stand-ins.js";

// Link-local addresses are where cloud machines hand out their credentials, so no job may reach one.
const LINK_LOCAL = new BlockList();
LINK_LOCAL.addSubnet("169.254.0.0", 16);
LINK_LOCAL.addSubnet("fe80::", 10, "ipv6");
// The same IPv4 block behind NAT64, 6to4 and the old compatible form; and the metadata services outside it.
LINK_LOCAL.addSubnet("64:ff9b::a9fe:0", 112, "ipv6");
LINK_LOCAL.addSubnet("2002:a9fe::", 32, "ipv6");
LINK_LOCAL.addSubnet("::a9fe:0", 112, "ipv6");
LINK_LOCAL.addSubnet("fd00:ec2::", 32, "ipv6");
LINK_LOCAL.addAddress("100.100.100.200");

export function checkAddress(address: string): void {
  const bare = address.replace(/^\[|\]$|%.*$/g, "");
  if (isIP(bare) && LINK_LOCAL.check(bare, isIP(bare) === 6 ? "ipv6" : "ipv4")) {
    throw new JobError("url_not_allowed", `${bare} is a link-local or metadata address, which jobs may not reach`);
  }
}

/** Refuses a URL that a job may not fetch. Each redirect is checked again. */
export function checkUrl(url: URL, { allowedHosts }: Access): void {
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw new JobError("url_not_allowed", `A redirect to a ${url.protocol} URL is not followed`);
  if (url.username || url.password) throw new JobError("url_not_allowed", `The URL for ${url.host} holds credentials`);
  checkAddress(url.hostname);
  if (allowedHosts && !allowedHosts.some((pattern) => matchesHost(url, pattern))) {
    throw new JobError("url_not_allowed", `${url.host} is not among the hosts that jobs may reach`);
  }
}

/** A name lookup that checks the very addresses that the connection is then made to. */
export function guardedLookup(resolve: LookupFunction = lookup as LookupFunction): LookupFunction {
  return (hostname, options, done) =>
    resolve(hostname, options, (error, found, family) => {
      try {
        if (!error)
          for (const address of typeof found === "string" ? [found] : found.map((entry) => entry.address))
            checkAddress(address);
      } catch (refusal) {
        return done(refusal as Error, found, family);
      }
      done(error, found, family);
    });
}

/** A proxy looks the name up for itself, so the guard can only check what the name means here, if anything. */
export async function checkName(hostname: string): Promise<void> {
  const found = await promises.lookup(hostname, { all: true }).catch(() => []);
  for (const { address } of found) checkAddress(address);
}
