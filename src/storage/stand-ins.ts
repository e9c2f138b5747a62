import { ADOBE_HOSTS } from "../base/adobe-hosts.js";

// Which hosts a mock answers in place of the real ones. Its proxy, its `fetch` and its jobs all ask here.

export type StoreName = "s3" | "azure" | "google" | "dropbox";

export interface StandIns {
  adobe: boolean;
  stores: boolean;
  /** The hosts whose calls go to stand-ins of the user's own. */
  forwarded: readonly string[];
  /** If given, the only other hosts that may be called. */
  offlineBut?: readonly string[];
}

/** A mock's stand-ins, and the URL at which it takes calls for them. */
export interface Relay extends StandIns {
  url: string;
}

/** The header in which a call to the relay has the URL that it is meant for. */
export const RELAYED_URL_HEADER = "x-psd-composite-url";

/** The first group is the bucket, in the style that has it in the host. */
export const S3_HOST =
  /^(?:(.+)\.)?s3(?:-accelerate|-external-1|-fips)?(?:\.dualstack)?(?:[.-]([a-z]{2}(?:-[a-z]+)+-\d+))?\.amazonaws\.com$/;

/** The names of the other stores' hosts, as patterns. */
export const STORE_HOSTS: Record<Exclude<StoreName, "s3">, readonly string[]> = {
  azure: ["*.blob.core.windows.net"],
  google: ["storage.googleapis.com", "*.storage.googleapis.com", "oauth2.googleapis.com", "www.googleapis.com"],
  dropbox: [
    "api.dropboxapi.com",
    "content.dropboxapi.com",
    "api.dropbox.com",
    "dl.dropboxusercontent.com",
    "*.dl.dropboxusercontent.com",
  ],
};

export function hostnameOf({ hostname }: URL): string {
  return hostname.replace(/\.$/, "");
}

/** A pattern is `name`, `name:port` or `*.domain`. */
export function matchesHost(url: URL, pattern: string): boolean {
  const port = url.port || (url.protocol === "https:" ? 443 : 80);
  const host = /:\d+$/.test(pattern) ? `${hostnameOf(url)}:${port}` : hostnameOf(url);
  return pattern.startsWith("*.") ? host.endsWith(pattern.slice(1).toLowerCase()) : host === pattern.toLowerCase();
}

function storeAt(url: URL): StoreName | undefined {
  if (S3_HOST.test(hostnameOf(url))) return "s3";
  const found = Object.entries(STORE_HOSTS).find(([, hosts]) => hosts.some((host) => matchesHost(url, host)));
  return found?.[0] as StoreName | undefined;
}

export type Role = "adobe" | "forwarded" | "refused" | StoreName;

/** What a mock does with a call. Undefined if it lets the call reach the real host. */
export function roleOf(url: URL, { adobe, stores, forwarded, offlineBut }: StandIns): Role | undefined {
  const isAmong = (hosts: readonly string[]): boolean => hosts.some((host) => matchesHost(url, host));
  if (isAmong(forwarded)) return "forwarded";
  if (adobe && isAmong(ADOBE_HOSTS)) return "adobe";
  const store = stores ? storeAt(url) : undefined;
  return store ?? (offlineBut && !isAmong(offlineBut) ? "refused" : undefined);
}

export function offlineReason({ host }: URL): string {
  return `The mock is offline, and does not answer for ${host}`;
}
