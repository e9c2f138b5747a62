import type { Span } from "../base/span.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";

// A layer's `shmd` block: a list of items such as its settings for layer comps, and for frames of an animation.

export interface MetadataItem {
  readonly signature: string;
  readonly key: string;
  /** The first byte says whether a duplicate of the layer gets the item too. */
  readonly flags: number;
  readonly data: Uint8Array;
}

export function readLayerMetadata(block: Span | undefined): MetadataItem[] {
  if (!block) return [];
  const reader = new ByteReader(block, '"shmd" block');
  return Array.from({ length: reader.count(16) }, () => ({
    signature: reader.key(),
    key: reader.key(),
    flags: reader.u32(),
    data: reader.bytes(reader.u32()),
  }));
}

export function writeLayerMetadata(items: readonly MetadataItem[]): Uint8Array {
  const writer = new ByteWriter().u32(items.length);
  for (const { signature, key, flags, data } of items)
    writer.key(signature).key(key).u32(flags).u32(data.length).bytes(data);
  return writer.toBytes();
}
