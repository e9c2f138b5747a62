import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { devNull, homedir } from "node:os";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";

// Files that only save time. Any of them may be deleted, and a disk that refuses them is no error.

/** What `work` on the disk gives, or undefined if it fails. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** A service's user may have none. It then gets a path under which nothing can be found or made. */
export function homeFolder(): string {
  return unlessRefused(homedir) || devNull;
}

export function userCachePath(...segments: string[]): string {
  const root = process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homeFolder(), ".cache");
  return join(root, "psd-composite", ...segments);
}

/** Another process sees the whole file or none of it. `contents` is not called if there is no folder to write in. */
export function writeToUserCache(path: string, contents: () => string | Uint8Array): void {
  const draft = `${path}.${process.pid}-${threadId}`;
  unlessRefused(() => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, contents(), { mode: 0o600 });
    renameSync(draft, path);
  });
}
