import { once } from "node:events";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { pipeline } from "node:stream/promises";
import { getProxyForUrl } from "proxy-from-env";
import { Client, type Dispatcher } from "undici";
import type { Access } from "../../storage/access.js";
import { checkName, checkUrl, guardedLookup } from "../../storage/addresses.js";
import { routeTo } from "../../storage/routes.js";

// What the proxy does with hosts that it does not answer for itself. Unless forwarded, they are held to the same rules as a job's URLs.

/** These concern one connection, and are not passed on. */
const HOP_HEADERS = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect)$/;

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_HEADERS.test(name)));
}

async function throughProxy(target: string, { origin, username, password }: URL): Promise<Duplex> {
  const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64");
  const headers = { host: target, ...(username && { "proxy-authorization": `Basic ${login}` }) };
  const { statusCode, socket } = await new Client(origin).connect({ path: target, headers });
  if (statusCode === 200) return socket;
  socket.destroy();
  throw new Error(`the next proxy answered ${statusCode}`);
}

/** A connection to the host of `url`: direct, or through the proxy that this process has itself. */
export async function connectTo(url: URL, access: Access): Promise<Duplex> {
  checkUrl(url, access);
  const [nextProxy, port] = [getProxyForUrl(url.href), Number(url.port || 443)];
  if (nextProxy) {
    await checkName(url.hostname);
    return throughProxy(`${url.hostname}:${port}`, new URL(nextProxy));
  }
  const socket = connect({
    host: url.hostname.replace(/^\[|]$/g, ""),
    port,
    lookup: guardedLookup(),
    allowHalfOpen: true,
  });
  await once(socket, "connect");
  return socket;
}

async function passOn(
  dispatcher: Dispatcher,
  target: { origin: string; path: string; host?: string },
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const hasBody = request.headers["content-length"] ?? request.headers["transfer-encoding"];
  const { origin, path, host = request.headers.host } = target;
  const { statusCode, headers, body } = await dispatcher.request({
    origin,
    path,
    method: request.method ?? "GET",
    headers: { ...endToEnd(request.headers), host },
    body: hasBody ? request : undefined,
  });
  await pipeline(body, response.writeHead(statusCode, endToEnd(headers)));
}

/** Passes on a request that came in the clear. */
export async function sendOn(
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
  access: Access,
): Promise<void> {
  checkUrl(url, access);
  const isOwn = access.ownStorage?.urls.some((prefix) => prefix.startsWith(`${url.origin}/`)) ?? false;
  await passOn(await routeTo(url, isOwn), { origin: url.origin, path: url.pathname + url.search }, request, response);
}

/** A stand-in sees the `Host` that a signature covers, unless its URL has a path to tell it the account instead. */
export async function forwardTo(standIn: URL, request: IncomingMessage, response: ServerResponse): Promise<void> {
  checkUrl(standIn, {});
  const folder = standIn.pathname.replace(/\/$/, "");
  const target = { origin: standIn.origin, path: folder + request.url, host: folder ? standIn.host : undefined };
  await passOn(await routeTo(standIn, true), target, request, response);
}
