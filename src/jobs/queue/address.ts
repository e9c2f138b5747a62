import type { RedisOptions } from "ioredis";
import { invalidParameters } from "../../base/errors.js";
import { shownUrl } from "../../base/secrets.js";

const WHOLE_NUMBER = /^\d+$/;
const DEFAULT_PORT = 6379;

/** The parameters that a URL may have, each with the form of its value. */
const PARAMETERS: Record<string, RegExp> = {
  db: WHOLE_NUMBER,
  username: /./s,
  password: /./s,
  family: /^[046]$/,
  connectionName: /^\S+$/,
  connectTimeout: WHOLE_NUMBER,
  keepAlive: WHOLE_NUMBER,
};
const TEXTS = ["username", "password", "connectionName"];

/** What a Redis URL says. The client would pass over a part that it does not understand, so that is refused here. */
export function redisOptionsOf(given: string): RedisOptions {
  const refusal = (reason: string): Error => invalidParameters(`The queue's URL "${shownUrl(given)}" ${reason}`);
  if (!/^rediss?:\/\//i.test(given) || !URL.canParse(given))
    throw invalidParameters(`Expected a redis:// URL for the queue, got ${shownUrl(given) || "nothing"}`);
  const { protocol, hostname, port, username, password, pathname, searchParams, hash } = new URL(given);
  if (!hostname || port === "0") throw refusal("needs a host, and a port other than 0");
  if (hash) throw refusal("has a #. In a password, write it as %23");

  const decoded = (text: string): string => {
    try {
      return decodeURIComponent(text);
    } catch {
      throw refusal("has a % that starts no escape. Write it as %25");
    }
  };
  const inAddress = { db: pathname.slice(1), username: decoded(username), password: decoded(password) };
  const parts = [...Object.entries(inAddress).filter(([, text]) => text !== ""), ...searchParams];
  const options: Record<string, string | number> = {};
  for (const [name, text] of parts) {
    if (!Object.hasOwn(PARAMETERS, name))
      throw refusal(
        `has a parameter other than ${Object.keys(PARAMETERS).join(", ")}. For TLS, start it with rediss://`,
      );
    if (!PARAMETERS[name].test(text)) throw refusal(`has a ${name === "db" ? "database" : name} that cannot be used`);
    const value = TEXTS.includes(name) ? text : Number(text);
    if ((options[name] ?? value) !== value) throw refusal(`gives its ${name} twice`);
    options[name] = value;
  }
  const host = hostname.replace(/^\[|\]$/g, "");
  return { ...options, host, port: Number(port || DEFAULT_PORT), tls: protocol === "rediss:" ? {} : undefined };
}
