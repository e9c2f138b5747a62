import { Span } from "../base/span.js";
import { ByteWriter } from "./byte-writer.js";
import type { LinkedFile } from "./linked-files.js";

/** How the relative path begins in an entry's descriptor. Its length in characters follows. */
const PATH_KEY = Buffer.from("\0\0\0\x07relPathTEXT", "latin1");

/** A linked file's entry with another relative path. The date and size that Photoshop recorded stay as they are. */
export function withRelativePath(entry: LinkedFile, relativePath: string): LinkedFile {
  const link = { ...entry.link, relativePath };
  if (!entry.stored) return { ...entry, link };
  const old = Buffer.from(entry.stored.bytes());
  const key = old.indexOf(PATH_KEY);
  if (key < 0) return entry;
  const start = key + PATH_KEY.length;
  const end = start + 4 + 2 * old.readUInt32BE(start);
  const spliced = new ByteWriter().bytes(old.subarray(0, start)).unicode(`${relativePath}\0`).bytes(old.subarray(end));
  return { ...entry, link, stored: Span.of(spliced.toBytes()) };
}
