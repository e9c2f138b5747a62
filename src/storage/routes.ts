import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { invalidParameters } from "../base/errors.js";
import { shownUrl } from "../base/secrets.js";
import { checkName, guardedLookup } from "./addresses.js";

// How a request reaches its host: directly, or through the proxy that the environment names.

export const IDLE_MS = 60_000;
const AGENT_OPTIONS = { connect: { lookup: guardedLookup(), timeout: IDLE_MS } };

const direct = new Agent(AGENT_OPTIONS);
let proxied: { proxies: string; agent: Dispatcher } | undefined;

/** As for curl, the lower-case variable wins, and a proxy without a scheme speaks HTTP. */
function proxyIn(variable: string): string {
  const given = (process.env[variable.toLowerCase()] ?? process.env[variable] ?? "").trim();
  const url = given === "" || given.includes("://") ? given : `http://${given}`;
  if (url !== "" && !URL.canParse(url)) throw invalidParameters(`${variable}: expected a URL, got ${shownUrl(given)}`);
  return url;
}

export async function routeTo(url: URL, isOwnServer: boolean): Promise<Dispatcher> {
  if (isOwnServer) return direct;
  const [httpProxy, httpsProxy] = [proxyIn("HTTP_PROXY"), proxyIn("HTTPS_PROXY")];
  if (!(url.protocol === "https:" ? httpsProxy : httpProxy)) return direct;
  await checkName(url.hostname);
  const proxies = `${httpProxy} ${httpsProxy}`;
  if (proxied?.proxies !== proxies) {
    const options = { ...AGENT_OPTIONS, httpProxy, httpsProxy, proxyTunnel: false };
    proxied = { proxies, agent: new EnvHttpProxyAgent(options) };
  }
  return proxied.agent;
}
