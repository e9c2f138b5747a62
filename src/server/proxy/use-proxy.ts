import { Agent as PlainAgent, request } from "node:http";
import { type RequestOptions, Agent as SecureAgent } from "node:https";
import { isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { getProxyForUrl } from "proxy-from-env";
import { type Dispatcher, EnvHttpProxyAgent, setGlobalDispatcher } from "undici";
import { isLoopback } from "../../base/loopback.js";

// Node loads this before a program that runs behind the mock's proxy, because Node 20 itself ignores HTTPS_PROXY.

/** The mock sets both variables if it wants plain HTTP too. A program's calls to its own servers stay direct. */
const takesPlainHttp = Boolean(process.env.HTTP_PROXY) && process.env.HTTP_PROXY === process.env.HTTPS_PROXY;

function proxyFor(url: string): string {
  if (!URL.canParse(url)) return "";
  const { protocol, hostname } = new URL(url);
  return protocol === "https:" || (takesPlainHttp && !isLoopback(hostname)) ? getProxyForUrl(url) : "";
}

class ProxyDispatcher extends EnvHttpProxyAgent {
  private readonly forAnyScheme = new EnvHttpProxyAgent();

  override dispatch(options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler): boolean {
    return proxyFor(String(options.origin))
      ? this.forAnyScheme.dispatch(options, handler)
      : super.dispatch(options, handler);
  }
}

setGlobalDispatcher(new ProxyDispatcher({ httpProxy: "" }));

type Connect = (
  this: PlainAgent,
  options: RequestOptions & { socket?: Duplex },
  done: (error: Error | null, socket?: Duplex) => void,
) => Duplex | undefined;

/** On the prototype, so that a program's own agents go through the proxy as well as the global one. */
function sendThroughProxy(prototype: PlainAgent, scheme: "http" | "https"): void {
  const agents = prototype as unknown as { createConnection: Connect };
  const connectDirectly = agents.createConnection;
  agents.createConnection = function (options, done) {
    const target = `${isIPv6(options.host ?? "") ? `[${options.host}]` : options.host}:${options.port}`;
    const hasOwnProxy = Object.getOwnPropertySymbols(this).some(
      (key) => key.description === "kProxyConfig" && Reflect.get(this, key),
    );
    const proxy = options.socket || options.socketPath || !done || hasOwnProxy ? "" : proxyFor(`${scheme}://${target}`);
    if (!proxy) return connectDirectly.call(this, options, done);
    const secured = (socket: Duplex): Duplex | undefined =>
      connectDirectly.call(this, { ...options, socket }, () => {});
    request(proxy, { method: "CONNECT", path: target, agent: false })
      .on("connect", ({ statusCode, statusMessage }, socket) => {
        if (statusCode === 200) return done(null, scheme === "https" ? secured(socket) : socket);
        socket.destroy();
        done(new Error(`The proxy refused ${target}: ${statusCode} ${statusMessage}`));
      })
      .on("error", done)
      .end();
    return undefined;
  };
}

sendThroughProxy(SecureAgent.prototype, "https");
if (takesPlainHttp) sendThroughProxy(PlainAgent.prototype, "http");
