import type { MessagePort } from "node:worker_threads";

// A script runs in QuickJS on a thread of its own. That thread waits while the job's thread answers each call, so
// the script sees plain synchronous functions, and the job can end it at any time.

export interface ScriptJob {
  source: string;
  memoryBytes: number;
  /** Answers arrive here, and `signal` turns 1 when one has. */
  answers: MessagePort;
  signal: Int32Array;
}

/** All that a script can ask of the job. `text` is a path, a line or JSON. */
export type CallName =
  | "play"
  | "batchPlay"
  | "documents"
  | "children"
  | "place"
  | "refuse"
  | "lack"
  | "read"
  | "readText"
  | "write"
  | "remove"
  | "list"
  | "log";

export type ScriptMessage =
  { kind: "call"; name: CallName; text: string; data?: string | Uint8Array } | { kind: "end"; failure?: string };

export interface Answer {
  value?: string | Uint8Array;
  error?: string;
}

/** The one function that leads out of QuickJS. */
export type Host = (name: CallName, text: string, data?: string | ArrayBuffer) => string | ArrayBuffer;

/** What the parts of the script's world share. */
export interface Runtime {
  host: Host;
  /** Runs `work` now, and gives its outcome as a promise whose rejection fails the job unless the script handles it. */
  promised<T>(work: () => T | PromiseLike<T>): Promise<T>;
  /** The same object. The job is told when a member that it lacks is read. */
  watched<T extends object>(name: string, members: T): T;
  /** Adds modules for `require`. */
  provide(modules: Record<string, object>): void;
  /** Watches the promises of the script's global async functions. */
  watchGlobals(): void;
  /** Runs the next timer, and tells whether there was one. */
  runTimer(): boolean;
  /** The first rejection that nothing handled, or that the script has not finished. Asked when nothing is left to run. */
  failure(): string | undefined;
}
