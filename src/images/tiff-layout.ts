import { viewOf } from "../../native-free-codecs/bytes.js";
import { notTaken } from "./formats.js";

// What libvips does not tell of a TIFF: which extra channel is transparency, and Lab's samples as they are stored.

const BITS_TAG = 258;
const PHOTOMETRIC_TAG = 262;
const EXTRA_SAMPLES_TAG = 338;
const SAMPLE_FORMAT_TAG = 339;
const WANTED_TAGS = [BITS_TAG, PHOTOMETRIC_TAG, EXTRA_SAMPLES_TAG, SAMPLE_FORMAT_TAG];
/** By sample format: what it is called, and the sizes that are decoded rightly. */
const SAMPLE_KINDS: Record<number, [name: string, bits: number[]]> = {
  1: ["whole", [1, 2, 4, 8, 16]],
  2: ["signed", []],
  3: ["floating-point", [16, 32]],
};
const SHORT_TYPE = 3;
const BIG_TIFF = 43;
const Photometric = { rgb: 2, signedLab: 8, unsignedLab: 9 };
const UNSPECIFIED_SAMPLE = 0;

export interface TiffLayout {
  /** The file to decode. A Lab file is relabelled as RGB, so that its samples come through unconverted. */
  bytes: Uint8Array;
  lab?: "signed" | "unsigned";
  /** For each channel after the colours, whether it is transparency. Undefined if the file does not say. */
  isAlpha?: boolean[];
}

/** Where the values of each tag of type SHORT lie in the first directory, of a classic TIFF or a BigTIFF. */
function shortTags(view: DataView, littleEndian: boolean): Map<number, number[]> {
  const isBig = view.getUint16(2, littleEndian) === BIG_TIFF;
  const wordBytes = isBig ? 8 : 4;
  const word = (at: number): number =>
    isBig ? Number(view.getBigUint64(at, littleEndian)) : view.getUint32(at, littleEndian);
  const directory = word(wordBytes);
  const entries = isBig ? word(directory) : view.getUint16(directory, littleEndian);
  const tags = new Map<number, number[]>();
  for (let i = 0; i < entries; i++) {
    const entry = directory + (isBig ? 8 : 2) + i * (4 + 2 * wordBytes);
    const [tag, count, value] = [view.getUint16(entry, littleEndian), word(entry + 4), entry + 4 + wordBytes];
    if (!WANTED_TAGS.includes(tag) || view.getUint16(entry + 2, littleEndian) !== SHORT_TYPE || count > 0xffff)
      continue;
    const first = 2 * count <= wordBytes ? value : word(value);
    tags.set(
      tag,
      Array.from({ length: count }, (_, index) => first + 2 * index),
    );
  }
  return tags;
}

function checkSamples([format = 1]: number[], sizes: number[]): void {
  const [name, taken] = SAMPLE_KINDS[format] ?? ["complex or untyped", []];
  if (sizes.every((bits) => bits === sizes[0] && taken.includes(bits))) return;
  const kind = `A TIFF of ${name} numbers of ${[...new Set(sizes)].join(" and ")} bits`;
  throw notTaken(kind, "save it with 8 or 16 bits, or with 32-bit floating-point samples");
}

/** Throws a RangeError if the directory lies outside the file. */
export function tiffLayout(bytes: Uint8Array): TiffLayout {
  const view = viewOf(bytes);
  const littleEndian = bytes[0] === "I".charCodeAt(0);
  const tags = shortTags(view, littleEndian);
  const valuesOf = (tag: number): number[] | undefined => tags.get(tag)?.map((at) => view.getUint16(at, littleEndian));
  checkSamples(valuesOf(SAMPLE_FORMAT_TAG) ?? [], valuesOf(BITS_TAG) ?? [1]);
  const isAlpha = valuesOf(EXTRA_SAMPLES_TAG)?.map((kind) => kind !== UNSPECIFIED_SAMPLE);
  const [photometricAt] = tags.get(PHOTOMETRIC_TAG) ?? [];
  const photometric = photometricAt && view.getUint16(photometricAt, littleEndian);
  if (photometric !== Photometric.signedLab && photometric !== Photometric.unsignedLab) return { bytes, isAlpha };
  const relabelled = new Uint8Array(bytes);
  viewOf(relabelled).setUint16(photometricAt, Photometric.rgb, littleEndian);
  return { bytes: relabelled, isAlpha, lab: photometric === Photometric.signedLab ? "signed" : "unsigned" };
}
