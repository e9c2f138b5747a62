import { viewOf } from "../../native-free-codecs/bytes.js";
import { bufferOf } from "../base/buffers.js";
import type { Value } from "./descriptor.js";

// A descriptor names a file by a path on Windows, and by an alias record on a Mac.

/** A signature, the length of the whole and the number of characters. */
const PATH_HEADER_BYTES = 12;
const ALIAS_NAME_OFFSET = 50;

function nameInAlias(alias: Buffer): string | undefined {
  const isClassic = alias.length > ALIAS_NAME_OFFSET && alias.readUInt16BE(6) === 2;
  if (isClassic) return alias.toString("utf8", ALIAS_NAME_OFFSET + 1, ALIAS_NAME_OFFSET + 1 + alias[ALIAS_NAME_OFFSET]);
  return /[^\p{Cc}\ufffd/:\\]+\.(?:ps[db]|png|jpe?g|tiff?)/iu.exec(alias.toString("utf8"))?.[0];
}

/** The path that a value holds. Of an alias it is only the file's name. */
export function readFilePath(item: Value | undefined): string | undefined {
  if (item?.type === "TEXT") return item.value;
  if (item?.type === "alis") return nameInAlias(bufferOf(item.value));
  if (item?.type !== "Pth ") return undefined;
  return bufferOf(item.value).toString("utf16le", PATH_HEADER_BYTES).split("\0")[0];
}

export function filePathValue(path: string): Value {
  const value = Buffer.concat([Buffer.from("txtu"), Buffer.alloc(8), Buffer.from(`${path}\0`, "utf16le")]);
  viewOf(value).setUint32(4, value.length, true);
  viewOf(value).setUint32(8, path.length + 1, true);
  return { type: "Pth ", value };
}
