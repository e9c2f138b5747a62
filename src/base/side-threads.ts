import { Worker } from "node:worker_threads";
import { assetPath } from "./assets.js";

// Threads that do one piece of a job beside the main one. The command may start them before it has loaded the engine.

export interface SideThread {
  /** That of its file in src/launch/. */
  name: "render-helper" | "jpeg-thread";
  worker: Worker;
  exited: Promise<undefined>;
}

/** It waits for a message, and does not keep the process alive. The main thread does whatever it fails at. */
export function startSideThread(name: SideThread["name"]): SideThread {
  const worker = new Worker(assetPath("dist", `${name}.cjs`), { execArgv: [] }).on("error", () => {});
  worker.unref();
  return { name, worker, exited: new Promise((resolve) => worker.once("exit", () => resolve(undefined))) };
}

const waiting = new Map<SideThread["name"], SideThread>();

export function offerSideThread(thread: SideThread): void {
  waiting.set(thread.name, thread);
}

/** The one that has had a head start, if there is one. */
export function takeSideThread(name: SideThread["name"]): SideThread | undefined {
  const thread = waiting.get(name);
  waiting.delete(name);
  return thread;
}

/** Gives the thread's answer, or undefined if it ends without one. */
export function giveWork<Answer>({ worker, exited }: SideThread, work: unknown): Promise<Answer | undefined> {
  const answer = new Promise<Answer>((resolve) => worker.once("message", resolve));
  worker.ref();
  worker.postMessage(work);
  return Promise.race([answer, exited]);
}
