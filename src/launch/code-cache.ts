import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { unlessRefused, userCachePath, writeToUserCache } from "../base/user-cache.js";

// V8's bytecode from earlier runs. It is code, and V8 checks next to nothing about it, so it is checked here.

const KEPT_FILES = 24;
const DIGEST_BYTES = 20;
const WRITABLE_BY_OTHERS = 0o022;

const folder = (): string => userCachePath("code");

export function digestOf(data: string | Uint8Array): Buffer {
  return createHash("sha1").update(data).digest();
}

function isOursAlone(path: string): boolean {
  const { uid, mode } = statSync(path);
  return process.getuid === undefined || (uid === process.getuid() && (mode & WRITABLE_BY_OTHERS) === 0);
}

/** Undefined if there is none, or none to be trusted. */
export function readCode(key: string): Uint8Array | undefined {
  return unlessRefused(() => {
    const path = join(folder(), key);
    if (!isOursAlone(path)) return undefined;
    const file = readFileSync(path);
    const code = file.subarray(0, -DIGEST_BYTES);
    return digestOf(code).equals(file.subarray(-DIGEST_BYTES)) ? code : undefined;
  });
}

function dropOldest(): void {
  const files = readdirSync(folder()).map((name) => join(folder(), name));
  const newestFirst = files.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
  for (const { path } of newestFirst.slice(KEPT_FILES)) rmSync(path);
}

export function writeCode(key: string, compiled: () => Uint8Array): void {
  unlessRefused(() => {
    writeToUserCache(join(folder(), key), () => {
      const code = compiled();
      return Buffer.concat([code, digestOf(code)]);
    });
    dropOldest();
  });
}
