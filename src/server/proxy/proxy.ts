import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type RequestListener } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { ADOBE_HOSTS } from "../../base/adobe-hosts.js";
import { invalidParameters, JobError, messageOf } from "../../base/errors.js";
import { withoutSecrets } from "../../base/secrets.js";
import type { Access } from "../../storage/access.js";
import { makeCredentials } from "./authority.js";
import { type ProxyDetails, prepareEnvironment } from "./environment.js";
import { connectTo, forward } from "./other-hosts.js";

export interface RunningProxy {
  details: ProxyDetails;
  close(): Promise<void>;
}

const ESTABLISHED = "HTTP/1.1 200 Connection Established\r\n\r\n";

function isAdobes({ hostname }: URL): boolean {
  return ADOBE_HOSTS.includes(hostname.replace(/\.$/, ""));
}

/** A status, and words that fit a status line. */
function refusalOf(error: unknown): [status: number, reason: string] {
  return [error instanceof JobError ? 403 : 502, withoutSecrets(messageOf(error)).replace(/[^ -~]/g, " ")];
}

function splice(a: Duplex, b: Duplex): void {
  for (const [from, to] of [
    [a, b],
    [b, a],
  ]) {
    from.pipe(to);
    from.on("error", () => to.destroy());
  }
  a.on("close", () => b.destroy());
}

/** A proxy on loopback. It hands requests for Adobe's hosts to `answer`, and passes all others on as `access` allows. */
export async function startProxy(port: number, access: Access, answer: RequestListener): Promise<RunningProxy> {
  const { authority, certificate, key } = await makeCredentials();
  const adobe = createSecureServer({ cert: certificate, key }, answer);

  async function tunnel({ url: target }: IncomingMessage, client: Duplex, head: Buffer): Promise<void> {
    try {
      const url = new URL(`https://${target}`);
      const host = isAdobes(url) ? undefined : await connectTo(url, access);
      client.write(ESTABLISHED);
      client.unshift(head);
      if (host) splice(client, host);
      else adobe.emit("connection", client);
    } catch (error) {
      client.end(`HTTP/1.1 ${refusalOf(error).join(" ")}\r\ncontent-length: 0\r\n\r\n`);
    }
  }

  // Some clients, such as older versions of axios, send an https URL in the clear instead of asking for a tunnel.
  const server = createServer(async (request, response) => {
    if (!/^https?:/i.test(request.url ?? ""))
      return void response.writeHead(400).end("This is the mock's proxy, not its API\n");
    try {
      const url = new URL(String(request.url));
      if (!isAdobes(url)) return await forward(url, request, response, access);
      request.headers.host = url.host;
      answer(Object.assign(request, { url: url.pathname + url.search }), response);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else response.writeHead(...refusalOf(error)).end();
    }
  });
  const clients = new Set<Duplex>();
  server.on("connect", tunnel).on("connection", (client) => {
    clients.add(client);
    client.on("error", () => {}).on("close", () => clients.delete(client));
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error) => {
    throw invalidParameters(`The proxy cannot listen on port ${port}: ${messageOf(error)}`);
  });

  const folder = mkdtempSync(join(tmpdir(), "psd-composite-proxy-"));
  return {
    details: prepareEnvironment(
      new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
      authority,
      folder,
    ),
    async close(): Promise<void> {
      for (const client of clients) client.destroy();
      await once(server.close(), "close");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
