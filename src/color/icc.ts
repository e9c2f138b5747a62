import { concatBytes, latin1Bytes, viewOf } from "../../native-free-codecs/bytes.js";
import type { ColorModel } from "./color-space.js";

// Just enough of the ICC format to name a profile, swap its curves and write simple ones. Little CMS does the rest.

export type Xyz = readonly [number, number, number];
/** A plain gamma, or a function from the encoded value to linear light. */
export type Curve = number | ((value: number) => number);

const HEADER_BYTES = 128;
const D50: Xyz = [0.9642, 1, 0.8249];
const MODELS: Record<string, ColorModel> = { "RGB ": "rgb", GRAY: "grayscale", CMYK: "cmyk", "Lab ": "lab" };
const COLORANTS = ["rXYZ", "gXYZ", "bXYZ"];

function text(bytes: Uint8Array, start: number, length: number): string {
  return Buffer.from(bytes.subarray(start, start + length)).toString("latin1");
}

/** The colour model that a profile describes; undefined if it is no profile, or for something else. */
export function profileModel(profile: Uint8Array): ColorModel | undefined {
  return profile.length > HEADER_BYTES + 4 && text(profile, 36, 4) === "acsp"
    ? MODELS[text(profile, 16, 4)]
    : undefined;
}

function findTag(profile: Uint8Array, signature: string): Uint8Array | undefined {
  if (profile.length <= HEADER_BYTES + 4) return undefined;
  const view = viewOf(profile);
  const end = Math.min(profile.length - 11, HEADER_BYTES + 4 + view.getUint32(HEADER_BYTES) * 12);
  for (let at = HEADER_BYTES + 4; at < end; at += 12) {
    if (text(profile, at, 4) === signature)
      return profile.subarray(view.getUint32(at + 4), view.getUint32(at + 4) + view.getUint32(at + 8));
  }
  return undefined;
}

export function profileName(profile: Uint8Array): string | undefined {
  const tag = findTag(profile, "desc");
  if (!tag || tag.length < 28) return undefined;
  const view = viewOf(tag);
  if (text(tag, 0, 4) !== "mluc") return text(tag, 12, view.getUint32(8)).replace(/\0.*/s, "");
  const start = view.getUint32(24);
  return new TextDecoder("utf-16be").decode(tag.subarray(start, start + view.getUint32(20))).replace(/\0.*/s, "");
}

/** The exponent of an RGB profile whose tone curve is a plain power. */
export function profileGamma(profile: Uint8Array): number | undefined {
  const tag = findTag(profile, "rTRC");
  if (!tag || tag.length < 14) return undefined;
  const [type, view] = [text(tag, 0, 4), viewOf(tag)];
  if (type === "curv" && view.getUint32(8) === 1) return view.getUint16(12) / 256;
  return type === "para" && tag.length >= 16 && view.getUint16(8) === 0 ? view.getInt32(12) / 65536 : undefined;
}

/** The D50 colorants of a matrix profile. */
export function profilePrimaries(profile: Uint8Array): Xyz[] | undefined {
  const primaries = COLORANTS.flatMap((signature): Xyz[] => {
    const tag = findTag(profile, signature);
    const fixed = (at: number): number => (tag ? viewOf(tag).getInt32(at) / 65536 : 0);
    return tag && tag.length >= 20 ? [[fixed(8), fixed(12), fixed(16)]] : [];
  });
  return primaries.length === 3 ? primaries : undefined;
}

/** For a device link or an abstract profile: the model that it keeps to, and the points along a side of its table. */
export function linkShape(profile: Uint8Array): { model: "rgb" | "lab"; gridSize: number } | undefined {
  const [from, to] = [text(profile, 16, 4), text(profile, 20, 4)];
  const tag = findTag(profile, "A2B0");
  if (!tag || tag.length < 32 || from !== to || (from !== "RGB " && from !== "Lab ")) return undefined;
  const gridSize = tag[text(tag, 0, 4) === "mAB " ? viewOf(tag).getUint32(24) : 10] ?? 0;
  return from === "RGB " ? { model: "rgb", gridSize } : { model: "lab", gridSize: 33 };
}

function integers(size: 2 | 4, values: readonly number[]): Uint8Array {
  const bytes = Buffer.alloc(values.length * size);
  for (const [i, value] of values.entries()) bytes.writeUIntBE(Math.round(value) >>> 0, i * size, size);
  return bytes;
}

function tagOf(type: string, ...content: Uint8Array[]): Uint8Array {
  return concatBytes([latin1Bytes(`${type}\0\0\0\0`), ...content]);
}

function fixedPoint(xyz: Xyz): Uint8Array {
  return integers(
    4,
    xyz.map((value) => value * 65536),
  );
}

function curveTag(curve: Curve): Uint8Array {
  const points =
    typeof curve === "number" ? [curve * 256] : Array.from({ length: 1024 }, (_, i) => curve(i / 1023) * 65535);
  return tagOf("curv", integers(4, [points.length]), integers(2, points));
}

/** A version 2 display profile: RGB with `primaries`, grey without. */
export function buildProfile(name: string, curve: Curve, primaries?: readonly Xyz[]): Uint8Array {
  const tags: [signatures: string[], data: Uint8Array][] = [
    [["desc"], tagOf("desc", integers(4, [name.length + 1]), latin1Bytes(`${name}\0`), new Uint8Array(78))],
    [["cprt"], tagOf("text", latin1Bytes("No copyright, use freely\0"))],
    [["wtpt"], tagOf("XYZ ", fixedPoint(D50))],
    [primaries ? ["rTRC", "gTRC", "bTRC"] : ["kTRC"], curveTag(curve)],
    ...(primaries ?? []).map((xyz, i): [string[], Uint8Array] => [[COLORANTS[i]], tagOf("XYZ ", fixedPoint(xyz))]),
  ];
  const count = tags.flatMap(([signatures]) => signatures).length;
  const [table, contents]: Uint8Array[][] = [[], []];
  let size = HEADER_BYTES + 4 + count * 12;
  for (const [signatures, data] of tags) {
    for (const signature of signatures) table.push(latin1Bytes(signature), integers(4, [size, data.length]));
    contents.push(data, new Uint8Array(-data.length & 3));
    size += data.length + (-data.length & 3);
  }
  const header = new Uint8Array(HEADER_BYTES);
  header.set(integers(4, [size, 0, 0x02100000]));
  header.set(latin1Bytes(`mntr${primaries ? "RGB " : "GRAY"}XYZ `), 12);
  header.set(integers(2, [2026, 1, 1]), 24);
  header.set(latin1Bytes("acsp"), 36);
  header.set(fixedPoint(D50), 68);
  return concatBytes([header, integers(4, [count]), ...table, ...contents]);
}
