import { Worker } from "node:worker_threads";
import { assetPath } from "../../base/assets.js";

/** A thread that waits for its `HelperData`. Until then it does not keep the process alive. */
export interface Helper {
  worker: Worker;
  exited: Promise<unknown>;
}

export function startHelper(): Helper {
  // What a helper fails on is drawn by the main thread.
  const worker = new Worker(assetPath("dist", "render-helper.cjs"), { execArgv: [] }).on("error", () => {});
  worker.unref();
  return { worker, exited: new Promise((resolve) => worker.once("exit", resolve)) };
}
