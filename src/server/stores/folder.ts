import { randomBytes } from "node:crypto";
import {
  type BigIntStats,
  closeSync,
  createReadStream,
  createWriteStream,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join, sep } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { LRUCache } from "lru-cache";
import { mediaTypeFor } from "../../export/media-types.js";
import { liesUnder } from "../../storage/access.js";
import { DRAFT_NAME } from "../../storage/leftovers.js";
import { type Bytes, Refusal } from "./call.js";
import { type Algorithm, SUMMERS } from "./checksums.js";

/** What a store keeps beside an object's bytes. */
export interface Traits {
  /** Those that a download repeats, such as `content-type`. */
  headers: Record<string, string | undefined>;
  metadata: Record<string, string>;
  /** Of an object that was put together from parts or blocks. */
  parts?: { id: string; size: number }[];
  /** In place of the MD5 of the bytes. */
  etag?: string;
}

export interface StoredObject extends Traits {
  bucket: string;
  key: string;
  path: string;
  size: number;
  modified: Date;
  /** Digits that differ for each writing of the file. */
  version: string;
}

/** A first byte, and the one after the last. */
export type ByteRange = readonly [start: number, end: number];

/** The names for an empty part of a key: a folder's as in `/a`, and a file's as in `a/`. */
const [EMPTY_FOLDER, EMPTY_FILE] = ["_empty_", "_marker_"];
const REMEMBERED_FILES = 100_000;
const CANNOT_BE_A_FILE = ["ENOTDIR", "EISDIR", "EEXIST", "ENOTEMPTY", "ENAMETOOLONG", "ELOOP"];

function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

function versionOf({ mtimeNs, ino, size }: BigIntStats): string {
  // The clock of a file system is coarse, so two writings may share a time.
  return String(mtimeNs / 1000n + ((ino + size) % 1000n));
}

function traitsByName(key: string): Traits {
  try {
    return { headers: { "content-type": mediaTypeFor(key) }, metadata: {} };
  } catch {
    return { headers: { "content-type": "application/octet-stream" }, metadata: {} };
  }
}

/** The folder that holds the buckets. It has nothing but the objects' bytes: their traits are kept in memory. */
export class Folder {
  private readonly traits = new LRUCache<string, Traits>({ max: REMEMBERED_FILES });
  private readonly digests = new LRUCache<string, Buffer>({ max: REMEMBERED_FILES });

  constructor(private readonly root: string) {}

  /** The one place where a name becomes a path. */
  pathOf(bucket: string, key: string = ""): string {
    const parts = [bucket, ...(key === "" ? [] : key.split("/"))];
    const isBad = (part: string): boolean =>
      [".", "..", EMPTY_FOLDER, EMPTY_FILE].includes(part) ||
      part.includes("\0") ||
      part.includes(sep) ||
      DRAFT_NAME.test(part);
    const path = join(this.root, ...parts.map((part, i) => part || (i < parts.length - 1 ? EMPTY_FOLDER : EMPTY_FILE)));
    if (bucket === "" || parts.some(isBad) || !liesUnder(path, this.root))
      throw new Refusal("badName", `${JSON.stringify(parts.join("/"))} names no file inside the storage folder`);
    return path;
  }

  /** When a bucket, or a folder in it, was last changed. Undefined if there is none. */
  folderTime(bucket: string, key?: string): Date | undefined {
    const stats = statsOf(this.pathOf(bucket, key));
    return stats?.isDirectory() ? stats.mtime : undefined;
  }

  needBucket(bucket: string): Date {
    const time = this.folderTime(bucket);
    if (!time) throw new Refusal("noBucket", `There is no folder ${bucket} in the storage folder`);
    return time;
  }

  makeBucket(bucket: string): void {
    if (!mkdirSync(this.pathOf(bucket), { recursive: true }))
      throw new Refusal("bucketExists", `${bucket} already exists`);
  }

  removeFolder(bucket: string, key?: string): void {
    rmSync(this.pathOf(bucket, key), { recursive: true });
  }

  buckets(): string[] {
    return readdirSync(this.root, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
  }

  /** The keys of all files and folders in a bucket, in the order of their UTF-8. */
  entries(bucket: string): { key: string; isFolder: boolean }[] {
    const walk = (path: string, prefix: string): { key: string; isFolder: boolean }[] =>
      readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
        const [inner, key] = [
          join(path, entry.name),
          prefix + ([EMPTY_FOLDER, EMPTY_FILE].includes(entry.name) ? "" : entry.name),
        ];
        if (entry.isDirectory()) return [{ key, isFolder: true }, ...walk(inner, `${key}/`)];
        const isFile = entry.isFile() || (statsOf(inner)?.isFile() && liesUnder(inner, this.root));
        return isFile && key !== "" && !DRAFT_NAME.test(entry.name) ? { key, isFolder: false } : [];
      });
    this.needBucket(bucket);
    return walk(this.pathOf(bucket), "").sort((a, b) => Buffer.compare(Buffer.from(a.key), Buffer.from(b.key)));
  }

  find(bucket: string, key: string): StoredObject | undefined {
    const path = this.pathOf(bucket, key);
    const stats = statsOf(path);
    if (!stats?.isFile()) return undefined;
    const version = versionOf(stats);
    const traits = this.traits.get(`${version} ${path}`) ?? traitsByName(key);
    return { ...traits, bucket, key, path, size: Number(stats.size), modified: stats.mtime, version };
  }

  need(bucket: string, key: string): StoredObject {
    this.needBucket(bucket);
    const found = this.find(bucket, key);
    if (!found) throw new Refusal("noObject", `There is no file ${bucket}/${key} in the storage folder`);
    return found;
  }

  read({ path, size, version }: StoredObject, [start, end]: ByteRange = [0, size]): Readable {
    if (start >= end) return Readable.from([]);
    const fd = openSync(path, "r");
    if (versionOf(fstatSync(fd, { bigint: true })) === version)
      return createReadStream(path, { fd, start, end: end - 1, highWaterMark: 1 << 20 });
    closeSync(fd);
    throw new Refusal("internal", "The file was replaced during the call. Please try again");
  }

  /** As `read`, but the file is opened only once its bytes are wanted. */
  async *bytes(object: StoredObject, range?: ByteRange): Bytes {
    yield* this.read(object, range);
  }

  async digest(object: StoredObject, algorithm: Algorithm): Promise<Buffer> {
    const name = `${algorithm} ${object.version} ${object.path}`;
    const known = this.digests.get(name);
    if (known) return known;
    const summer = SUMMERS[algorithm]();
    for await (const chunk of this.read(object)) summer.update(chunk);
    const digest = summer.digest();
    this.digests.set(name, digest);
    return digest;
  }

  /** Writes whole or not at all, and makes a missing bucket. `admit` sees what would be replaced, and may refuse. */
  async write(
    bucket: string,
    key: string,
    bytes: Bytes,
    traits: Traits = traitsByName(key),
    admit?: (old: StoredObject | undefined) => void,
  ): Promise<StoredObject> {
    const path = this.pathOf(bucket, key);
    const staged = join(this.root, `.psd-composite-${randomBytes(6).toString("hex")}.tmp`);
    try {
      await pipeline(bytes, createWriteStream(staged, { fd: openSync(staged, "wx") }));
      admit?.(this.find(bucket, key));
      mkdirSync(dirname(path), { recursive: true });
      renameSync(staged, path);
    } catch (error) {
      rmSync(staged, { force: true });
      if (!CANNOT_BE_A_FILE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      throw new Refusal("badName", `${bucket}/${key} cannot be a file: it is too long, a folder, or inside a file`);
    }
    const written = this.need(bucket, key);
    for (const algorithm of Object.keys(SUMMERS)) this.digests.delete(`${algorithm} ${written.version} ${path}`);
    return this.describe(written, traits);
  }

  /** Gives an object other traits. */
  describe(object: StoredObject, { headers, metadata, parts, etag }: Traits): StoredObject {
    this.traits.set(`${object.version} ${object.path}`, { headers, metadata, parts, etag });
    return { ...object, headers, metadata, parts, etag };
  }

  /** Folders that this empties go too, since a store has none, and their names may be wanted for files. */
  remove({ bucket, path }: StoredObject): void {
    rmSync(path, { force: true });
    const top = this.pathOf(bucket);
    const isEmptyFolder = (folder: string): boolean => readdirSync(folder).length === 0;
    for (let folder = dirname(path); folder !== top && isEmptyFolder(folder); folder = dirname(folder))
      rmdirSync(folder);
  }
}
