import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import * as z from "zod";
import type { Warning } from "../base/warnings.js";
import type { StoredJob } from "../jobs/store.js";
import { derivedUuid } from "../jobs/task.js";
import { integer, object } from "../schema/fields.js";
import { OwnRoutes } from "./own-routes.js";

export const fault = object({
  /** The start of a path, such as `/v2/create-composite`, `/v2/status` or `/storage`. */
  route: z.string().startsWith("/"),
  /** How many calls it strikes; 1 by default. */
  times: integer(1).optional(),
  /** Answers with this status, and the cloud's body for it. */
  status: integer(400, 599).optional(),
  /** Seconds, for the Retry-After header beside `status`. */
  retryAfter: integer(0).optional(),
  /** Accepts the job, and fails it so. */
  jobError: object({ errorCode: z.string(), message: z.string().optional() }).optional(),
  delayMs: integer(0, 600_000).optional(),
}).refine(
  ({ status, jobError, delayMs }) => status ?? jobError ?? delayMs,
  "A fault needs a status, a jobError or a delayMs",
);

export type Fault = z.output<typeof fault>;

export interface LoggedRequest {
  method: string;
  /** Without its query. */
  path: string;
  status: number;
  /** The JSON that was posted, if it is under 1 MiB. */
  body?: unknown;
  jobId?: string;
  ms: number;
}

const LOGGED_REQUESTS = 1000;
const LOGGED_BYTES = 16 << 20;
/** The cloud's limits for an organisation, as [method, calls, seconds]. */
const RATE_LIMITS = [
  ["POST", 16, 3],
  ["POST", 320, 60],
  ["GET", 310, 3],
] as const;

/** The state that tests steer the mock with. */
export class Controls {
  /** How many polls of each new job still find it unfinished. */
  heldPolls = 0;
  rateLimits: boolean;
  /** Added to the clock that files, URLs and tokens expire by. */
  clockOffsetMs = 0;
  /** The URL of the mask that cutouts use. */
  subjectMask: string | undefined;
  routes = new OwnRoutes();
  private faults: Fault[] = [];
  private ids = 0;
  private logged = 0;
  private readonly holds = new LRUCache<string, { polls: number; seen: number }>({ max: 10_000 });
  private readonly routeWarnings = new LRUCache<string, Warning[]>({ max: 10_000 });
  private readonly calls = new LRUCache<string, number[]>({ max: 1000 });
  private readonly log = new LRUCache<number, { owner?: string; request: LoggedRequest }>({
    max: LOGGED_REQUESTS,
    maxSize: LOGGED_BYTES,
  });

  constructor(private readonly options: { seed?: string | number; rateLimits?: boolean }) {
    this.rateLimits = options.rateLimits ?? false;
  }

  reset(): void {
    Object.assign(this, {
      heldPolls: 0,
      rateLimits: this.options.rateLimits ?? false,
      clockOffsetMs: 0,
      subjectMask: undefined,
      routes: new OwnRoutes(),
      faults: [],
      ids: 0,
    });
    for (const cache of [this.holds, this.routeWarnings, this.calls, this.log]) cache.clear();
  }

  now(): number {
    return Date.now() + this.clockOffsetMs;
  }

  /** Keeps what was wrong with a call that concerns a job. A repeated warning is kept once. */
  warnOfRoute(jobId: string, warnings: readonly Warning[]): void {
    const earlier = this.warningsOfRoutes(jobId);
    const added = warnings.filter(({ message }) => !earlier.some((other) => other.message === message));
    if (added.length > 0) this.routeWarnings.set(jobId, [...earlier, ...added]);
  }

  warningsOfRoutes(jobId: string): Warning[] {
    return this.routeWarnings.get(jobId) ?? [];
  }

  nextId(): string {
    return this.options.seed === undefined ? randomUUID() : derivedUuid(`${this.options.seed} ${this.ids++}`);
  }

  addFault(added: Fault): void {
    this.faults.push({ times: 1, ...added });
  }

  /** The first fault that waits for this path, which is thereby used once. */
  takeFault(path: string): Fault | undefined {
    const struck = this.faults.find(({ route }) => path.startsWith(route));
    if (struck) struck.times = (struck.times ?? 1) - 1;
    this.faults = this.faults.filter(({ times }) => times);
    return struck;
  }

  hold(jobId: string): void {
    if (this.heldPolls > 0) this.holds.set(jobId, { polls: this.heldPolls, seen: 0 });
  }

  /** The state that a held job shows on this poll: not started on the first of several, and running after that. */
  heldState({ id, ending }: StoredJob): "not_started" | "running" | undefined {
    const hold = this.holds.get(id);
    // A state never goes backwards, even if the job is really still waiting.
    if (!hold || (hold.seen++ >= hold.polls && ending)) return undefined;
    return hold.seen === 1 && hold.polls > 1 ? "not_started" : "running";
  }

  /** Counts a call. If it is over a rate limit, gives the seconds to wait instead. */
  secondsToWait(owner: string, method: string): number | undefined {
    if (!this.rateLimits) return undefined;
    const now = this.now();
    const times = (this.calls.get(method + owner) ?? []).filter((time) => time > now - 60_000);
    for (const [limited, calls, seconds] of RATE_LIMITS) {
      const freeAt = (times.at(-calls) ?? 0) + seconds * 1000;
      if (limited === method && freeAt > now) return Math.ceil((freeAt - now) / 1000);
    }
    this.calls.set(method + owner, [...times, now]);
    return undefined;
  }

  record(request: LoggedRequest, owner: string | undefined, bodyBytes: number): void {
    const keepsBody = bodyBytes < 1 << 20;
    this.log.set(
      this.logged++,
      { owner, request: keepsBody ? request : { ...request, body: undefined } },
      { size: keepsBody ? bodyBytes + 1 : 1 },
    );
  }

  /** Oldest first; with an `owner`, only those of that key. */
  requests(owner?: string): LoggedRequest[] {
    return [...this.log.rvalues()].flatMap((entry) =>
      entry && (owner === undefined || entry.owner === owner) ? entry.request : [],
    );
  }
}
