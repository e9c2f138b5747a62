import type { AddressInfo } from "node:net";
import { dataUrlOf } from "../base/buffers.js";
import { invalidParameters, messageOf } from "../base/errors.js";
import type { Warning } from "../base/warnings.js";
import { MemoryStore } from "../jobs/memory-store.js";
import { ThreadPool } from "../jobs/pool.js";
import type { JobStore, StoredJob, StoreOptions } from "../jobs/store.js";
import type { PortableSetting } from "../jobs/task.js";
import { validate } from "../schema/validate.js";
import { createApp } from "./app.js";
import { Controls, type Fault, fault, type LoggedRequest } from "./controls.js";
import { jsonLog } from "./log.js";
import { applySettings, recentJobs, warningsOf } from "./mock-routes.js";
import { checkExposure, reachOf, type ServerOptions } from "./options.js";
import type { RouteAnswer, RouteHandler } from "./own-routes.js";
import { Previews } from "./previews.js";
import type { ProxyDetails } from "./proxy/environment.js";
import type { RunningProxy } from "./proxy/proxy.js";
import { relayFetch, routeFetch } from "./route-fetch.js";
import { RELAY_PATH, type Site, storageTokenOf } from "./site.js";
import { StandInHosts } from "./stand-in-hosts.js";
import { type JobSummary, stateOf } from "./statuses.js";
import { Storage } from "./storage.js";
import { addTemplateRoutes } from "./templates/routes.js";
import { Shelf } from "./templates/shelf.js";
import { announce, challenge } from "./webhooks.js";

export interface MockServer {
  /** The base URL to give a client. */
  url: string;
  /** Sends calls for Adobe's hosts, the stand-in stores and forwarded hosts here, and fails on any other address but this server's. */
  fetch: typeof fetch;
  /** With the `proxy` option: its URL, the PEM file of its authority, and the variables that point a program at it. */
  proxy?: ProxyDetails;
  /** The built-in bucket. A name's `url` serves as a source and as a destination. */
  storage: {
    url(name: string): string;
    /** Gives the file's URL. */
    put(name: string, bytes: Uint8Array, mediaType?: string): string;
    get(name: string): Uint8Array | undefined;
  };
  /** The last 1,000 calls to the emulated routes, oldest first. */
  requests(): LoggedRequest[];
  /** Newest first. */
  jobs(): Promise<JobSummary[]>;
  /** Those of all remembered jobs, oldest first. */
  warnings(): Promise<(Warning & { jobId: string })[]>;
  /** With `offline`: the hosts that were tried, and refused. */
  refusedHosts(): string[];
  /** Makes the next calls of a route go wrong. */
  addFault(fault: Fault): void;
  /** Each job from now on looks unfinished to its first `polls` status calls. */
  holdJobs(polls: number): void;
  setRateLimits(on: boolean): void;
  /** Cutouts from now on use this picture, white on the subject. Without one they look for the subject again. */
  setSubjectMask(picture?: Uint8Array): void;
  /** Answers a route in place of us, or one that is not emulated, such as `"POST /lrService/autoTone"` or `"/lrService/status/*"`. */
  addRoute(route: string, answer: RouteAnswer | RouteHandler): void;
  /** Moves on the clock that hosted files, signed URLs and tokens expire by, and that rate limits count by. */
  advanceClock(seconds: number): void;
  /** Forgets jobs, files, faults, settings and the log. The files in `storageDir` stay. */
  reset(): Promise<void>;
  /** Lets running jobs finish, fails those that still wait after `graceSeconds`, and frees the port. */
  close(): Promise<void>;
}

const DEFAULT_JOBS = 1000;
const DEFAULT_STORAGE_BYTES = 2 ** 30;

async function openStore(
  { queue, threads }: ServerOptions,
  setting: PortableSetting,
  options: StoreOptions,
): Promise<JobStore> {
  return queue !== undefined
    ? (await import("../jobs/queue/store.js")).QueueStore.open(queue, setting, options)
    : new MemoryStore(new ThreadPool(setting, threads), options);
}

async function openProxy(
  { options: { proxy = false }, origins, hosts }: Site,
  setting: PortableSetting,
): Promise<RunningProxy | undefined> {
  if (proxy === false) return undefined;
  const access = {
    allowedHosts: setting.allowedHosts,
    ownStorage: { urls: origins.map((origin) => `${origin}/storage/`) },
  };
  return (await import("./proxy/proxy.js")).startProxy(proxy === true ? 0 : proxy, access, hosts);
}

/** What the cells of a template's caller may reach: no host unless it is listed or has a stand-in, not even this one. */
function cellsReachOf({ options, relay }: Site): PortableSetting {
  const [key] = options.apiKeys ?? [];
  const ownStorage = { urls: [], relay, token: key && storageTokenOf(key) };
  return { ...reachOf(options), allowedHosts: options.allowedHosts ?? [], ownStorage };
}

function urlOf({ address, family, port }: AddressInfo): string {
  const host = address === "0.0.0.0" || address === "::" ? "127.0.0.1" : family === "IPv6" ? `[${address}]` : address;
  return `http://${host}:${port}`;
}

export async function openServer(options: ServerOptions): Promise<MockServer> {
  checkExposure(options);
  const {
    port = 0,
    host = "127.0.0.1",
    webhookUrl,
    maxQueuedJobs = DEFAULT_JOBS,
    maxRetainedJobs = DEFAULT_JOBS,
  } = options;
  const log = jsonLog(options.log);
  const setting = reachOf(options);
  // Ids in a queue outlive the server, so there they must not repeat.
  const controls = new Controls({ ...options, seed: options.queue ? undefined : options.seed });
  const hosts = await StandInHosts.open(options, () => controls.now(), log);
  let url = "";
  const onEnd = async (job: StoredJob): Promise<void> => {
    log({
      level: "info",
      msg: "job",
      jobId: job.id,
      status: stateOf(job),
      error: job.ending?.error,
      warnings: job.ending?.result?.warnings,
    });
    if (webhookUrl) await announce(job, webhookUrl, url, log);
  };
  const store = await openStore(options, setting, {
    maxQueuedJobs,
    maxRetainedJobs,
    graceSeconds: options.graceSeconds ?? 0,
    warn: (msg) => log({ level: "warn", msg }),
    announces: webhookUrl !== undefined,
    onEnd,
  });
  const storage = new Storage(options.maxStorageBytes ?? DEFAULT_STORAGE_BYTES);
  const reset = async (): Promise<void> => {
    controls.reset();
    storage.clear();
    hosts.reset();
    await store.reset();
  };
  const previews = new Previews(setting);
  const site: Site = { options, store, controls, storage, previews, hosts, origins: [], proxied: new WeakSet(), reset };
  const app = createApp(site, log);
  const { templates, threads } = options;
  const shelf = templates === undefined ? undefined : new Shelf(templates, threads, () => cellsReachOf(site), log);
  if (shelf) addTemplateRoutes(app, site, shelf);
  try {
    await app.listen({ port, host });
  } catch (error) {
    await Promise.all([store.close(), shelf?.close()]);
    throw invalidParameters(`Cannot listen on ${host}:${port}: ${messageOf(error)}`);
  }
  const own = new URL(urlOf(app.server.address() as AddressInfo));
  url = options.publicUrl?.replace(/\/+$/, "") ?? own.origin;
  site.origins = [url, own.origin, `http://localhost:${own.port}`];
  const ownHosts = [own.host, `localhost:${own.port}`, new URL(url).host];
  setting.allowedHosts &&= [...setting.allowedHosts, ...ownHosts];
  hosts.spare(ownHosts);
  hosts.answerAsAdobe = (request, response) => {
    site.proxied.add(request);
    app.routing(request, response);
  };
  const relay = { ...hosts.standIns, url: own.origin + RELAY_PATH };
  // A queue's workers may be on other machines.
  if (hosts.isInUse) site.relay = options.queue ? { ...relay, url: url + RELAY_PATH } : relay;
  const proxy = await openProxy(site, setting).catch(async (error) => {
    await Promise.all([store.close(), shelf?.close(), app.close()]);
    throw error;
  });
  const challenged = webhookUrl && challenge(webhookUrl, log);

  const key = options.apiKeys?.[0];
  const storageUrl = (name: string): string =>
    `${url}/storage/${name.split("/").map(encodeURIComponent).join("/")}${key ? `?key=${encodeURIComponent(key)}` : ""}`;
  let closing: Promise<void> | undefined;
  // Running jobs may still need the built-in storage, so the port closes last.
  const close = async (): Promise<void> => {
    await Promise.all([challenged, store.close(), previews.close(), shelf?.close()]);
    await Promise.all([app.close(), proxy?.close()]);
    hosts.close();
  };
  return {
    url,
    fetch: routeFetch(url, relayFetch(relay, key && storageTokenOf(key))),
    proxy: proxy?.details,
    storage: {
      url: storageUrl,
      put(name: string, bytes: Uint8Array, mediaType: string = "application/octet-stream"): string {
        storage.put(name, { bytes, mediaType });
        return storageUrl(name);
      },
      get: (name) => storage.get(name)?.bytes,
    },
    requests: () => controls.requests(),
    jobs: () => recentJobs(site, maxQueuedJobs + maxRetainedJobs),
    warnings: async () => warningsOf(await recentJobs(site, maxQueuedJobs + maxRetainedJobs)),
    refusedHosts: () => [...hosts.refused],
    addFault: (added) => controls.addFault(validate(fault, added, {})),
    holdJobs: (holdPolls) => applySettings(site, { holdPolls }),
    setRateLimits: (rateLimits) => applySettings(site, { rateLimits }),
    setSubjectMask: (bytes) =>
      applySettings(site, {
        subjectMask: bytes ? dataUrlOf(bytes) : "",
      }),
    addRoute: (route, answer) => controls.routes.add(route, answer),
    advanceClock: (advanceClockSeconds) => applySettings(site, { advanceClockSeconds }),
    reset,
    close(): Promise<void> {
      closing ??= close();
      return closing;
    },
  };
}
