import type { ByteReader } from "./byte-reader.js";
import type { ByteWriter } from "./byte-writer.js";
import type { TaggedBlock } from "./records.js";

const SIGNATURES = new Set(["8BIM", "8B64", "8ELE"]);
// In a PSB these have 64-bit lengths. Photoshop's list is longer than the specification's.
const LONG_KEYS = new Set(
  "LMsk Lr16 Lr32 Layr Mt16 Mt32 Mtrn Alph FMsk lnk2 lnk3 lnkE FEid FXid FELS PxSD pths extd extn cinf artd".split(" "),
);
/** Of those, Photoshop also marks these by their signature. */
const SIGNED_AS_LONG = new Set(["FMsk", "cinf", "lnkE"]);
const HEADER_BYTES = 12;

/** A layer's blocks count their padding in their length; the document's are padded to 4 outside it. */
export type BlockScope = "layer" | "document";

function hasLongLength(signature: string, key: string, large: boolean): boolean {
  return large && (LONG_KEYS.has(key) || signature === "8B64");
}

export function readTaggedBlocks(reader: ByteReader, scope: BlockScope, large: boolean): TaggedBlock[] {
  const blocks: TaggedBlock[] = [];
  while (reader.remaining >= HEADER_BYTES) {
    const signature = reader.peekKey();
    // Writers disagree about padding, so zeros between blocks are stepped over rather than counted.
    if (signature.startsWith("\0")) {
      reader.skip(1);
      continue;
    }
    if (!SIGNATURES.has(signature))
      throw reader.error(`expected a tagged block in the ${scope}, got ${JSON.stringify(signature)}`);
    reader.skip(4);
    const key = reader.key();
    blocks.push({ signature, key, data: reader.slice(reader.length(hasLongLength(signature, key, large))) });
  }
  return blocks;
}

export function writeTaggedBlocks(
  writer: ByteWriter,
  blocks: readonly TaggedBlock[],
  scope: BlockScope,
  large: boolean,
): void {
  for (const { signature, key, data } of blocks) {
    const length = scope === "layer" ? data.length + (data.length % 2) : data.length;
    writer
      .key(large && SIGNED_AS_LONG.has(key) ? "8B64" : signature)
      .key(key)
      .length(length, hasLongLength(signature, key, large))
      .bytes(data);
    writer.pad(scope === "layer" ? 2 : 4, data.length);
  }
}
