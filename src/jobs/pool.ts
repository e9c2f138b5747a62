import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { Piscina } from "piscina";
import { assetPath } from "../base/assets.js";
import { invalidParameters } from "../base/errors.js";
import { DEFAULT_LIMITS, LONGEST_TIMER_MS, timeoutError } from "../base/limits.js";
import {
  type Assignment,
  failedOutcome,
  failureOf,
  type Outcome,
  type PortableSetting,
  type Runner,
  type RunnerOptions,
  type Task,
} from "./task.js";

/** A job ends itself at its time limit. A thread that has not answered this much later is stopped. */
const GRACE_MS = 3000;

export interface RunOptions extends RunnerOptions {
  /** Called when the task leaves the line; if it gives `false`, the task is dropped. */
  onStart?: () => boolean;
}

export function checkWorkers(workers: number | undefined): void {
  if (workers !== undefined && !(Number.isInteger(workers) && workers > 0))
    throw invalidParameters(`workers: expected a whole number, 1 or more, got ${workers}`);
}

/** Runs tasks on threads of this process, first come first served. */
export class ThreadPool implements Runner {
  private readonly threads: Piscina;
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    private readonly setting: PortableSetting,
    readonly width: number = availableParallelism(),
  ) {
    // Threads are kept, since each holds the templates and fonts that it has opened. The host's flags are not theirs.
    this.threads = new Piscina({
      filename: assetPath("dist", "thread.cjs"),
      name: "runTask",
      minThreads: 1,
      maxThreads: width,
      idleTimeout: 600_000,
      atomics: "disabled",
      execArgv: [],
    });
  }

  async run(task: Task, { onStart, setting = this.setting, signal, template }: RunOptions = {}): Promise<Outcome> {
    // The line is kept here so that the time limit counts from the start of the work.
    if (this.busy < this.width) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    const startedAt = Date.now();
    const seconds = setting.limits?.jobSeconds ?? DEFAULT_LIMITS.jobSeconds;
    const stopper = new AbortController();
    const timer = setTimeout(() => stopper.abort(), Math.min(LONGEST_TIMER_MS, seconds * 1000 + GRACE_MS));
    const aborts = signal && new MessageChannel();
    const passOnAbort = (): void => aborts?.port1.postMessage("abort");
    signal?.addEventListener("abort", passOnAbort);
    try {
      if (signal?.aborted || onStart?.() === false) throw new Error("The job was dropped before it began");
      const assignment: Assignment = { task, setting: { ...setting, template }, aborts: aborts?.port2 };
      // Piscina's type for the list predates Node's present typings.
      const transferList = (aborts ? [aborts.port2] : []) as never;
      return await this.threads.run(assignment, { signal: stopper.signal, transferList });
    } catch (error) {
      return failedOutcome(failureOf(stopper.signal.aborted ? timeoutError(seconds) : error), startedAt);
    } finally {
      signal?.removeEventListener("abort", passOnAbort);
      aborts?.port1.close();
      clearTimeout(timer);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** Lets the tasks that are running finish. */
  close(): Promise<void> {
    return this.threads.close({ force: true });
  }
}
