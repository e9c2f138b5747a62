import { AsyncLocalStorage } from "node:async_hooks";
import { JobError } from "./errors.js";
import { MemoryMeter } from "./memory-meter.js";

/** What one job may ask of the machine. */
export interface Limits {
  /** Bytes of one input file or download. */
  fileBytes: number;
  /** Pixels along one side of a canvas, layer or mask. */
  side: number;
  /** Bytes of one decoded picture, channel or working buffer. */
  decodedBytes: number;
  /** Bytes of all the pictures, files and working memory that one job holds at a time. */
  jobBytes: number;
  /** Layer records in one document. */
  layers: number;
  /** Groups inside groups. */
  groupDepth: number;
  /** Levels of nesting in a descriptor or in EngineData. */
  dataDepth: number;
  /** Pixels of blur or width in one layer effect. */
  effectSize: number;
  /** UTF-16 units in one text layer that is drawn. */
  textLength: number;
  /** Smart objects inside smart objects that are drawn. */
  smartObjectDepth: number;
  /** Bytes that a workbook unpacks to without its pictures, and again those of each picture. */
  workbookBytes: number;
  /** Cells in a workbook that hold something, and again those of its rows under its header. */
  cells: number;
  /** Bytes of a script's memory, and again of the files that it writes. */
  scriptBytes: number;
  /** Seconds that a script may compute, without the edits that it asks for. */
  scriptSeconds: number;
  /** Seconds that a job may run. */
  jobSeconds: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  fileBytes: 5 * 2 ** 30,
  side: 300_000,
  decodedBytes: 2 ** 32,
  jobBytes: 2 ** 32,
  layers: 16_000,
  groupDepth: 100,
  dataDepth: 200,
  effectSize: 1000,
  textLength: 100_000,
  smartObjectDepth: 16,
  workbookBytes: 2 ** 28,
  cells: 5_000_000,
  scriptBytes: 2 ** 28,
  scriptSeconds: 30,
  jobSeconds: 600,
};

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Budget {
  limits: Readonly<Limits>;
  /** In seconds of the process's uptime. */
  deadline: number;
  memory: MemoryMeter;
  signal?: AbortSignal;
  /** Made when the job first waits for something. */
  alarm?: { signal: AbortSignal; cancel(): void };
}

// Ambient, so that every allocation and loop can be checked without a parameter threaded through each call.
const budgets = new AsyncLocalStorage<Budget>();

export function withLimits<T>(options: { limits?: Partial<Limits>; signal?: AbortSignal }, job: () => T): T {
  const changes = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined);
  const limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(changes) };
  const deadline = process.uptime() + limits.jobSeconds;
  const budget: Budget = { limits, deadline, memory: new MemoryMeter(), signal: options.signal };
  const result = budgets.run(budget, job);
  const cancelAlarm = (): void => budget.alarm?.cancel();
  Promise.resolve(result).then(cancelAlarm, cancelAlarm);
  return result;
}

export function currentLimits(): Readonly<Limits> {
  return budgets.getStore()?.limits ?? DEFAULT_LIMITS;
}

/** Refuses `amount` of `what` if it is over the named limit. Call it before allocating. */
export function enforceLimit(name: keyof Limits, amount: number, what: string): void {
  const limit = currentLimits()[name];
  if (!(amount <= limit))
    throw new JobError("limit_exceeded", `${what} is ${amount}, over the "${name}" limit of ${limit}`);
}

/** Counts `bytes` that are about to be allocated against the job's total. */
export function countMemory(bytes: number, what: string): void {
  const budget = budgets.getStore();
  const total = budget?.memory.totalWith(bytes, budget.limits.jobBytes);
  if (total) enforceLimit("jobBytes", total, `With ${what}, the job's memory in bytes`);
}

/** Refuses a buffer that is too large, by itself or beside what the job holds already. `what` is "a picture". */
export function reserveMemory(bytes: number, what: string): void {
  enforceLimit("decodedBytes", bytes, `The size of ${what}`);
  countMemory(bytes, what);
}

export function timeoutError(seconds: number): JobError {
  return new JobError("JOB_TIMEOUT", `The job ran over the "jobSeconds" limit of ${seconds}`);
}

/** Ends the job if it was aborted or has run out of time. Long loops call it as they go. */
export function checkpoint(): void {
  const budget = budgets.getStore();
  budget?.signal?.throwIfAborted();
  budget?.alarm?.signal.throwIfAborted();
  if (budget && process.uptime() > budget.deadline) throw timeoutError(budget.limits.jobSeconds);
}

export function secondsLeft(): number {
  const budget = budgets.getStore();
  return budget ? Math.max(0, budget.deadline - process.uptime()) : Infinity;
}

// Not AbortSignal.any with AbortSignal.timeout: the collector may take such a timeout before it fires.
function setAlarm({ limits, signal }: Budget): NonNullable<Budget["alarm"]> {
  const controller = new AbortController();
  const delay = Math.min(LONGEST_TIMER_MS, secondsLeft() * 1000);
  const timer = setTimeout(() => controller.abort(timeoutError(limits.jobSeconds)), delay).unref();
  const follow = (): void => controller.abort(signal?.reason);
  if (signal?.aborted) follow();
  signal?.addEventListener("abort", follow);
  const cancel = (): void => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", follow);
  };
  return { signal: controller.signal, cancel };
}

/** A signal that fires when the job is aborted or out of time, for work that waits. Its reason is the job's error. */
export function jobSignal(): AbortSignal | undefined {
  const budget = budgets.getStore();
  if (!budget) return undefined;
  budget.alarm ??= setAlarm(budget);
  return budget.alarm.signal;
}

/** Waits for `work`, but no longer than the job lasts. Then `stop` is called, to end the work too. */
export async function whileJobLasts<T>(work: Promise<T>, stop?: () => void): Promise<T> {
  const signal = jobSignal();
  let giveUp = (): void => {};
  const ended = new Promise<never>((_, reject) => {
    giveUp = () => {
      reject(signal?.reason);
      stop?.();
    };
  });
  if (signal?.aborted) giveUp();
  signal?.addEventListener("abort", giveUp);
  try {
    return await Promise.race([work, ended]);
  } finally {
    signal?.removeEventListener("abort", giveUp);
  }
}
