import { viewOf } from "../../native-free-codecs/bytes.js";

// What libvips does not tell of a TIFF: which extra channel is transparency, and Lab's samples as they are stored.

const PHOTOMETRIC_TAG = 262;
const EXTRA_SAMPLES_TAG = 338;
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
    const isWanted = tag === PHOTOMETRIC_TAG || tag === EXTRA_SAMPLES_TAG;
    if (!isWanted || view.getUint16(entry + 2, littleEndian) !== SHORT_TYPE || count > 0xffff) continue;
    const first = 2 * count <= wordBytes ? value : word(value);
    tags.set(
      tag,
      Array.from({ length: count }, (_, index) => first + 2 * index),
    );
  }
  return tags;
}

/** Throws a RangeError if the directory lies outside the file. */
export function tiffLayout(bytes: Uint8Array): TiffLayout {
  const view = viewOf(bytes);
  const littleEndian = bytes[0] === "I".charCodeAt(0);
  const tags = shortTags(view, littleEndian);
  const isAlpha = tags.get(EXTRA_SAMPLES_TAG)?.map((at) => view.getUint16(at, littleEndian) !== UNSPECIFIED_SAMPLE);
  const [photometricAt] = tags.get(PHOTOMETRIC_TAG) ?? [];
  const photometric = photometricAt && view.getUint16(photometricAt, littleEndian);
  if (photometric !== Photometric.signedLab && photometric !== Photometric.unsignedLab) return { bytes, isAlpha };
  const relabelled = new Uint8Array(bytes);
  viewOf(relabelled).setUint16(photometricAt, Photometric.rgb, littleEndian);
  return { bytes: relabelled, isAlpha, lab: photometric === Photometric.signedLab ? "signed" : "unsigned" };
}
