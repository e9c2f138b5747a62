import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { JobError } from "../../base/errors.js";
import { TEMPLATE_FILE } from "../../jobs/batch/folders.js";
import { HeldTemplate } from "../../jobs/loaded/held-template.js";
import { LoadedTemplate } from "../../jobs/loaded/loaded-template.js";
import { ThreadPool } from "../../jobs/pool.js";
import type { PortableSetting } from "../../jobs/task.js";
import { liesUnder } from "../../storage/access.js";
import { stampOf } from "../../storage/file-cache.js";
import type { Log } from "../log.js";
import { limitsFor } from "./limits.js";

const MOST_TEMPLATES = 32;
const MOST_BYTES = 256 << 20;

/** The template that a file last gave. */
interface Entry {
  template?: LoadedTemplate;
  /** Why there is none. */
  failure?: JobError;
  /** Of the file when it was last read. */
  version?: string;
  /** Whether the file was old enough then for its times to show any later change. */
  isSettled?: boolean;
  /** Ends when the calls so far have been given their template. */
  turn: Promise<unknown>;
  calls: number;
}

function versionOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
}

/** The templates of a folder. Those used last stay loaded, and all share one set of threads. */
export class Shelf {
  private readonly folder: string;
  /** By file name, the least recently used first. */
  private readonly entries = new Map<string, Entry>();
  private readonly closing = new Set<Promise<void>>();
  private readonly pool: ThreadPool;

  /** `settingOf` is asked late, since the server's own addresses are known only once it listens. */
  constructor(
    folder: string,
    threads: number | undefined,
    private readonly settingOf: () => PortableSetting,
    private readonly log: Log,
  ) {
    this.folder = resolve(folder);
    this.pool = new ThreadPool({}, threads);
  }

  /** File names by template name. A name is only ever looked up here, so none can lead out of the folder. */
  files(): Map<string, string> {
    const found = readdirSync(this.folder, { withFileTypes: true })
      .filter(({ name }) => TEMPLATE_FILE.test(name) && !name.startsWith("."))
      .filter(
        (file) => file.isFile() || (file.isSymbolicLink() && liesUnder(join(this.folder, file.name), this.folder)),
      )
      .map(({ name }) => name)
      .sort();
    return new Map(found.map((file) => [file.replace(TEMPLATE_FILE, "").normalize(), file]));
  }

  /**
   * Gives `use` the template as it is saved now, or the last whole one. It may be closed once `use` has returned, which
   * lets a render that has begun finish.
   */
  async with<T>(file: string, use: (template: LoadedTemplate) => T | Promise<T>): Promise<T> {
    const entry = this.entries.get(file) ?? { turn: Promise.resolve(), calls: 0 };
    this.entries.delete(file);
    this.entries.set(file, entry);
    entry.calls++;
    const begun = entry.turn.then(async () => {
      try {
        await this.refresh(file, entry);
        if (!entry.template) throw new UnreadableTemplate(`The template cannot be read: ${entry.failure?.message}`);
        return { result: use(entry.template) };
      } finally {
        entry.calls--;
        this.makeRoom();
      }
    });
    entry.turn = begun.catch(() => {});
    return (await begun).result;
  }

  private async refresh(file: string, entry: Entry): Promise<void> {
    const path = join(this.folder, file);
    // Some systems sweep their temporary folder.
    if (entry.template && !existsSync(entry.template.held.path)) this.unload(entry);
    const [version, isSettled] = [versionOf(path), stampOf(path) !== undefined];
    // A file that was read while it was new is read once more, in case it changed within the same tick of the clock.
    if (version === entry.version && isSettled === entry.isSettled) return;
    Object.assign(entry, { version, isSettled });
    const setting = this.settingOf();
    try {
      const held = await HeldTemplate.open(path, { ...setting, template: path }, file);
      const good = entry.template?.held;
      if (held.digest === good?.digest) return held.remove();
      if (held.isDamaged && good?.isDamaged === false) {
        held.remove();
        throw new JobError("FILE_CORRUPTED", "It is damaged or half written");
      }
      if (entry.template) this.retire(entry.template);
      const limits = limitsFor(held, setting.limits);
      entry.template = new LoadedTemplate(held, this.pool, { setting: { ...setting, limits } });
    } catch (error) {
      if (!(error instanceof JobError)) throw error;
      entry.failure = new JobError(error.errorCode, error.message.replaceAll(path, file));
      this.log({ level: "warn", msg: `The template ${file} was not loaded: ${entry.failure.message}` });
    }
  }

  private retire(template: LoadedTemplate): void {
    const closed = template.close().finally(() => this.closing.delete(closed));
    this.closing.add(closed);
  }

  private unload(entry: Entry): void {
    if (entry.template) this.retire(entry.template);
    Object.assign(entry, { template: undefined, version: undefined });
  }

  private makeRoom(): void {
    let [count, bytes] = [0, 0];
    for (const [file, entry] of [...this.entries].reverse()) {
      count++;
      bytes += entry.template?.held.bytes ?? 0;
      if (count === 1 || entry.calls > 0 || (count <= MOST_TEMPLATES && bytes <= MOST_BYTES)) continue;
      this.unload(entry);
      this.entries.delete(file);
    }
  }

  async close(): Promise<void> {
    for (const entry of [...this.entries.values()]) await entry.turn.then(() => this.unload(entry));
    await Promise.all(this.closing);
    await this.pool.close();
  }
}

/** The server's own file is at fault, and not the call. */
export class UnreadableTemplate extends Error {}
