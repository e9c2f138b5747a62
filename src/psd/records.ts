import type { Rect } from "../base/rect.js";
import type { Span } from "../base/span.js";
import type { Samples } from "../raster/samples.js";

// Records are never modified: an edit makes a new one. So copies of a document share whatever they have not
// edited, and a record's identity says whether anything worked out from it still holds.

export const FILE_MODES = {
  bitmap: 0,
  grayscale: 1,
  indexed: 2,
  rgb: 3,
  cmyk: 4,
  multichannel: 7,
  duotone: 8,
  lab: 9,
} as const;
export type FileMode = keyof typeof FILE_MODES;

/** Above this many pixels a side, a file must be a PSB. */
export const MAX_PSD_SIDE = 30_000;

export interface Header {
  /** PSB rather than PSD. */
  readonly large: boolean;
  /** Planes in the merged image: colour, then transparency, alpha and spot channels. */
  readonly channels: number;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly mode: FileMode;
}

export interface ImageResource {
  readonly signature: string;
  readonly id: number;
  readonly name: string;
  readonly data: Span;
}

export interface TaggedBlock {
  readonly signature: string;
  readonly key: string;
  readonly data: Span;
}

export const ChannelId = { transparency: -1, mask: -2, realMask: -3 } as const;

export interface Channel {
  /** A colour plane from 0 up, or a `ChannelId`. */
  readonly id: number;
  /** As stored, compression code first; or the samples of an edit, which are compressed on saving. */
  readonly data: Span | Samples;
}

export const LayerFlag = { transparencyLocked: 1, hidden: 2, modern: 8, pixelsIrrelevant: 16 } as const;

export interface LayerRecord {
  readonly bounds: Rect;
  readonly channels: readonly Channel[];
  readonly blendKey: string;
  /** 0 to 255. */
  readonly opacity: number;
  readonly clipping: number;
  readonly flags: number;
  readonly maskData: Uint8Array;
  readonly blendRanges: Uint8Array;
  /** The name in a legacy code page, a character per byte. The `luni` block has the real one. */
  readonly legacyName: string;
  readonly blocks: readonly TaggedBlock[];
  readonly notes?: LayerNotes;
}

/** What edits know of a layer that a file has no place for. It goes wherever the record goes, and is never written. */
export interface LayerNotes {
  /** The frame that a pixel layer's picture was fitted to. It holds while the layer has these `bounds`. */
  readonly pixelFrame?: { readonly frame: Rect; readonly bounds: Rect };
  /** The frame that a smart object's content was fitted to, with the content's own sides as 1. */
  readonly contentFrame?: Rect;
  /** The notes of the layers inside a smart object, by their ids. */
  readonly inside?: Readonly<Record<number, LayerNotes>>;
  /** The id of the shape whose picture this layer holds. */
  readonly pictureOf?: number;
  /** The record of a text layer that came without pixels, and has them only to be shown. */
  readonly undrawn?: LayerRecord;
}

export interface PsdFile {
  readonly header: Header;
  readonly colorModeData: Uint8Array;
  readonly resources: readonly ImageResource[];
  /** Bottom first, groups spelled out between their divider and their own record. */
  readonly layers: readonly LayerRecord[];
  /** Whether the plane after the merged image's colours is its transparency. */
  readonly mergedHasAlpha: boolean;
  /** Whether only an `Mt16` or `Mt32` block says so, and not the layer count too, as older versions write it. */
  readonly alphaByBlockOnly?: boolean;
  readonly globalMask: Uint8Array;
  /** Document-wide blocks, without the one that holds 16- or 32-bit layers. */
  readonly blocks: readonly TaggedBlock[];
  /** The merged image, compression code first. */
  readonly merged: Span;
}

export function findBlock(blocks: readonly TaggedBlock[], key: string): TaggedBlock | undefined {
  return blocks.find((block) => block.key === key);
}

/** `blocks` with the one under `key` replaced in place, appended, or removed if `data` is undefined. */
export function withBlock(blocks: readonly TaggedBlock[], key: string, data: Span | undefined): TaggedBlock[] {
  if (!data) return blocks.filter((block) => block.key !== key);
  const old = findBlock(blocks, key);
  return old
    ? blocks.map((block) => (block === old ? { ...old, data } : block))
    : [...blocks, { signature: "8BIM", key, data }];
}
