import { JobError } from "../base/errors.js";
import type { Matrix } from "../base/matrix.js";
import { Derived } from "../base/memo.js";
import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";
import type { Descriptor } from "./descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "./descriptor-codec.js";

/** The `TySh` block, which makes a layer editable text. */
export interface TypeBlock {
  /** From the text's own space to the canvas. */
  readonly matrix: Matrix;
  readonly text: Descriptor;
  readonly warp: Descriptor;
  /** The box that the warp bends; all zeros without one. */
  readonly warpBox: Rect;
}

const BLOCK_VERSION = 1;
const TEXT_VERSION = 50;
const WARP_VERSION = 1;

export function readTypeBlock(reader: ByteReader): TypeBlock {
  const versioned = (): Descriptor => {
    reader.skip(2);
    return readVersionedDescriptor(reader);
  };
  reader.skip(2);
  const matrix: Matrix = [reader.f64(), reader.f64(), reader.f64(), reader.f64(), reader.f64(), reader.f64()];
  if (!matrix.every(Number.isFinite)) throw reader.error(`expected a finite transform, got ${matrix.join(", ")}`);
  const [text, warp] = [versioned(), versioned()];
  const [left, top, right, bottom] = [0, 1, 2, 3].map(() => (reader.remaining >= 4 ? reader.f32() : 0));
  return { matrix, text, warp, warpBox: { left, top, right, bottom } };
}

const antiAliasings = new Derived<Span, string | undefined>();

/** The code of a type block's anti-aliasing. Stored pixels are drawn without the block, so damage to it is no error. */
export function typeAntiAliasing(block: Span): string | undefined {
  return antiAliasings.get(block, () => readAntiAliasing(block));
}

function readAntiAliasing(block: Span): string | undefined {
  try {
    return readTypeBlock(new ByteReader(block, "text")).text.enum("AntA");
  } catch (error) {
    if (error instanceof JobError) return undefined;
    throw error;
  }
}

function writeTypeBlock({ matrix, text, warp, warpBox }: TypeBlock): Uint8Array {
  const writer = new ByteWriter().u16(BLOCK_VERSION);
  for (const term of matrix) writer.f64(term);
  writeVersionedDescriptor(writer.u16(TEXT_VERSION), text);
  writeVersionedDescriptor(writer.u16(WARP_VERSION), warp);
  return writer.f32(warpBox.left).f32(warpBox.top).f32(warpBox.right).f32(warpBox.bottom).pad(4).toBytes();
}

/** The block's bytes, which are written only if they are asked for, as by a save. */
export function storeTypeBlock(block: TypeBlock): Span {
  const data = Span.deferred(() => writeTypeBlock(block));
  antiAliasings.set(data, block.text.enum("AntA"));
  return data;
}
