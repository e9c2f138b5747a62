import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { TLSSocket } from "node:tls";
import { invalidParameters, JobError, messageOf } from "../../base/errors.js";
import type { Access } from "../../storage/access.js";
import { hostnameOf, type Role } from "../../storage/stand-ins.js";
import { asStatusText, type StandInHosts } from "../stand-in-hosts.js";
import { makeAuthority } from "./authority.js";
import { type ProxyDetails, prepareEnvironment } from "./environment.js";
import { answeredDomains } from "./names.js";
import { connectTo, sendOn } from "./other-hosts.js";

export interface RunningProxy {
  details: ProxyDetails;
  close(): Promise<void>;
}

const ESTABLISHED = "HTTP/1.1 200 Connection Established\r\n\r\n";
/** The first byte of a TLS connection. */
const HANDSHAKE = 0x16;

function refusalOf(error: unknown): [status: number, reason: string] {
  return [error instanceof JobError ? 403 : 502, asStatusText(error)];
}

/** Waits for a client's first bytes, and leaves them to be read. */
async function speaksTls(client: Duplex): Promise<boolean> {
  await once(client, "readable");
  const start: Buffer | null = client.read();
  if (start) client.unshift(start);
  return start?.[0] === HANDSHAKE;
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

/** A proxy on loopback. It hands `hosts` the requests that it has a role for, and passes all others on as `access` allows. */
export async function startProxy(port: number, access: Access, hosts: StandInHosts): Promise<RunningProxy> {
  const authority = await makeAuthority(answeredDomains(hosts.standIns));
  const tunnels = new WeakMap<Duplex, { role: Role; url: URL }>();
  const inTunnels = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    const tunnel = tunnels.get(request.socket);
    if (tunnel) void hosts.answer(tunnel.role, tunnel.url, request, response);
  });

  async function answerInTunnel(role: Role, target: string, client: Duplex, head: Buffer): Promise<void> {
    const url = new URL(`https://${target}`);
    if (role === "refused")
      throw new JobError("url_not_allowed", hosts.refuse(new URL(`https://${target.replace(/:80$/, "")}`)));
    const secureContext = authority.contextFor(hostnameOf(url));
    client.write(ESTABLISHED);
    client.unshift(head);
    const isSecure = await speaksTls(client);
    const socket = isSecure ? new TLSSocket(client as Socket, { isServer: true, secureContext }) : client;
    tunnels.set(socket, { role, url: isSecure ? url : new URL(`http://${target}`) });
    inTunnels.emit("connection", socket);
  }

  async function tunnel({ url: target = "" }: IncomingMessage, client: Duplex, head: Buffer): Promise<void> {
    try {
      const url = new URL(`https://${target}`);
      const role = hosts.roleOf(url);
      if (role) return await answerInTunnel(role, target, client, head);
      const host = await connectTo(url, access);
      client.write(ESTABLISHED);
      client.unshift(head);
      splice(client, host);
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
      const role = hosts.roleOf(url);
      if (!role) return await sendOn(url, request, response, access);
      await hosts.answer(role, url, Object.assign(request, { url: url.pathname + url.search }), response);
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
      authority.certificate,
      folder,
      hosts.standIns,
    ),
    async close(): Promise<void> {
      for (const client of clients) client.destroy();
      await once(server.close(), "close");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
