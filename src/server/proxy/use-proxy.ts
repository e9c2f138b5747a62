import { request } from "node:http";
import { Agent, type RequestOptions } from "node:https";
import { isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { getProxyForUrl } from "proxy-from-env";
import { EnvHttpProxyAgent, setGlobalDispatcher } from "undici";

// Node loads this before a program that runs behind the mock's proxy, because Node 20 itself ignores HTTPS_PROXY.

setGlobalDispatcher(new EnvHttpProxyAgent({ httpProxy: "" }));

type Connect = (
  this: Agent,
  options: RequestOptions & { socket?: Duplex },
  done: (error: Error | null, socket?: Duplex) => void,
) => Duplex | undefined;

const agents = Agent.prototype as unknown as { createConnection: Connect };
const connectDirectly = agents.createConnection;

// On the prototype, so that a program's own agents go through the proxy as well as the global one.
agents.createConnection = function (options, done) {
  const target = `${isIPv6(options.host ?? "") ? `[${options.host}]` : options.host}:${options.port}`;
  const hasOwnProxy = Object.getOwnPropertySymbols(this).some(
    (key) => key.description === "kProxyConfig" && Reflect.get(this, key),
  );
  const proxy = options.socket || options.socketPath || !done || hasOwnProxy ? "" : getProxyForUrl(`https://${target}`);
  if (!proxy) return connectDirectly.call(this, options, done);
  request(proxy, { method: "CONNECT", path: target, agent: false })
    .on("connect", ({ statusCode, statusMessage }, socket) => {
      if (statusCode === 200)
        return done(
          null,
          connectDirectly.call(this, { ...options, socket }, () => {}),
        );
      socket.destroy();
      done(new Error(`The proxy refused ${target}: ${statusCode} ${statusMessage}`));
    })
    .on("error", done)
    .end();
  return undefined;
};
