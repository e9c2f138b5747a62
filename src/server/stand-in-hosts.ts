import { mkdirSync } from "node:fs";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { resolve } from "node:path";
import { invalidParameters, messageOf } from "../base/errors.js";
import { isLoopback } from "../base/loopback.js";
import { shownUrl, withoutSecrets } from "../base/secrets.js";
import { hostnameOf, matchesHost, offlineReason, type Role, roleOf, type StandIns } from "../storage/stand-ins.js";
import type { Log } from "./log.js";
import type { ServerOptions } from "./options.js";
import { forwardTo } from "./proxy/other-hosts.js";
import type { Stores } from "./stores/stores.js";

const HOST_PATTERN = /^(\*\.)?[a-z\d_-]+(\.[a-z\d_-]+)*(:\d+)?$/i;
const MOST_REFUSED_HOSTS = 1000;

function forwardsOf({ forward = {} }: ServerOptions): Map<string, URL> {
  const entries = Object.entries(forward).map(([host, url]): [string, URL] => {
    if (!HOST_PATTERN.test(host))
      throw invalidParameters(`forward: expected a host as name, name:port or *.domain, got "${host}"`);
    if (!/^https?:/i.test(url) || !URL.canParse(url))
      throw invalidParameters(`forward: expected an http(s) URL for ${host}, got "${shownUrl(String(url))}"`);
    return [host, new URL(url)];
  });
  return new Map(entries);
}

function storageFolderOf(storageDir: string): string {
  try {
    mkdirSync(storageDir, { recursive: true });
    return resolve(storageDir);
  } catch (error) {
    throw invalidParameters(`The storage folder ${storageDir} cannot be used: ${messageOf(error)}`);
  }
}

/** A status line can hold only ASCII. */
export function asStatusText(error: unknown): string {
  return withoutSecrets(messageOf(error)).replace(/[^ -~]/g, " ");
}

/** What answers the calls for other hosts, once the proxy or the relay has brought them here. */
export class StandInHosts {
  readonly standIns: StandIns;
  /** Those that were tried while offline. */
  readonly refused = new Set<string>();
  /** Is set once the server has its routes. */
  answerAsAdobe: RequestListener = () => {};

  private constructor(
    options: ServerOptions,
    private readonly forwards: Map<string, URL>,
    private readonly stores: Stores | undefined,
    private readonly now: () => number,
    private readonly log: Log,
  ) {
    const { proxy = false, cloudHosts = false, offline, allowedHosts = [] } = options;
    this.standIns = {
      adobe: proxy !== false || cloudHosts || Boolean(offline),
      stores: stores !== undefined,
      forwarded: [...forwards.keys()],
      offlineBut: offline ? allowedHosts.filter((host) => isLoopback(host.replace(/:\d+$/, ""))) : undefined,
    };
  }

  static async open(options: ServerOptions, now: () => number, log: Log): Promise<StandInHosts> {
    const forwards = forwardsOf(options);
    const root = options.storageDir === undefined ? undefined : storageFolderOf(options.storageDir);
    const stores = root === undefined ? undefined : new (await import("./stores/stores.js")).Stores(root);
    return new StandInHosts(options, forwards, stores, now, log);
  }

  get isInUse(): boolean {
    const { adobe, stores, forwarded } = this.standIns;
    return adobe || stores || forwarded.length > 0;
  }

  /** The server's own hosts can be called while it is offline. */
  spare(hosts: readonly string[]): void {
    this.standIns.offlineBut &&= [...this.standIns.offlineBut, ...hosts];
  }

  roleOf(url: URL): Role | undefined {
    return roleOf(url, this.standIns);
  }

  /** Notes a call that is refused while offline, and gives the reason. */
  refuse(url: URL): string {
    if (this.refused.size < MOST_REFUSED_HOSTS) this.refused.add(url.host);
    this.log({ level: "warn", msg: offlineReason(url) });
    return offlineReason(url);
  }

  /** `request.url` is the path and the query on the host of `url`. */
  async answer(role: Role, url: URL, request: IncomingMessage, response: ServerResponse): Promise<void> {
    request.headers.host = url.host;
    if (role === "adobe") return this.answerAsAdobe(request, response);
    if (role === "refused") {
      const reason = this.refuse(url);
      return void response.writeHead(403, reason).end(`${reason}\n`);
    }
    try {
      const target = [...this.forwards].find(([host]) => matchesHost(url, host))?.[1];
      if (role !== "forwarded") await this.stores?.answer(role, hostnameOf(url), this.now(), request, response);
      else if (target) await forwardTo(target, request, response);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else response.writeHead(502, asStatusText(error)).end(`${asStatusText(error)}\n`);
    }
    const address = shownUrl(url.origin + request.url);
    this.log({ level: "info", msg: role, method: request.method, url: address, status: response.statusCode });
  }

  reset(): void {
    this.refused.clear();
    this.stores?.reset();
  }

  /** Removes the parts of unfinished uploads. */
  close(): void {
    this.stores?.reset();
  }
}
