import { createHash, randomBytes } from "node:crypto";
import { readdirSync, readlinkSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { unlessRefused } from "../base/user-cache.js";

// A file is written under a name that says whose it is, so that another process can tell when it has been left behind.

/** Its groups are the machine and the process, which earlier releases did not say. */
export const DRAFT_NAME = /^\.psd-composite-(?:([0-9a-f]{8})-(\d+)-)?[0-9a-f]{12}\.tmp$/;
/** After this long a file counts as left behind, even if its process is on another machine and cannot be asked for. */
const LONGEST_WRITE_MS = 6 * 3600_000;

let machine: string | undefined;

/** The same for processes that see each other's ids. Containers may share a host's name, and still do not. */
function machineId(): string {
  machine ??= createHash("sha1")
    .update(`${hostname()} ${unlessRefused(() => readlinkSync("/proc/self/ns/pid"))}`)
    .digest("hex")
    .slice(0, 8);
  return machine;
}

export function draftName(): string {
  return `.psd-composite-${machineId()}-${process.pid}-${randomBytes(6).toString("hex")}.tmp`;
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Removes the half-written files of processes that were killed, and none that is still being written. */
export function removeLeftovers(folder: string): void {
  for (const name of unlessRefused(() => readdirSync(folder)) ?? []) {
    const [isDraft, owner, pid] = DRAFT_NAME.exec(name) ?? [];
    if (!isDraft) continue;
    const path = join(folder, name);
    unlessRefused(() => {
      const isOwnerGone = owner === undefined || (owner === machineId() && hasEnded(Number(pid)));
      if (isOwnerGone || Date.now() - statSync(path).mtimeMs > LONGEST_WRITE_MS) rmSync(path);
    });
  }
}
