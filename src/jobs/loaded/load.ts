import { checkOpenable } from "../../storage/sources.js";
import { FILL_OPTIONS } from "../options/fill-options.js";
import { portableOptions } from "../options/job-options.js";
import { optionsIn } from "../options/table.js";
import { checkWorkers, ThreadPool } from "../pool.js";
import type { Runner } from "../task.js";
import { HeldTemplate } from "./held-template.js";
import { LoadedTemplate } from "./loaded-template.js";
import type { Template, TemplateOptions } from "./types.js";

let shared: { pool: ThreadPool; users: number } | undefined;

/** The threads that all templates share. They end when the last one is closed. */
function sharedThreads(): Runner {
  shared ??= { pool: new ThreadPool({}), users: 0 };
  const lease = shared;
  lease.users++;
  const close = async (): Promise<void> => {
    if (--lease.users > 0) return;
    shared = undefined;
    await lease.pool.close();
  };
  return { width: lease.pool.width, run: (task, options) => lease.pool.run(task, options), close };
}

export async function load(source: string | URL | Uint8Array, options: TemplateOptions): Promise<Template> {
  const { workers, fontOptions, signal } = options;
  checkOpenable(source, "loadTemplate");
  checkWorkers(workers);
  const setting = portableOptions(options);
  const held = await HeldTemplate.open(ArrayBuffer.isView(source) ? source : String(source), { ...setting, signal });
  const runner = workers === undefined ? sharedThreads() : new ThreadPool(setting, workers);
  const fill = optionsIn(FILL_OPTIONS, options);
  const template = new LoadedTemplate(held, runner, { setting, fill, fontOptions, signal }, () => runner.close());
  try {
    template.columnsUnder({});
    return template;
  } catch (error) {
    await template.close();
    throw error;
  }
}
