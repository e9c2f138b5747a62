import { bufferOf } from "../base/buffers.js";
import { namedProfile } from "../color/named-profiles.js";
import { notTaken } from "./formats.js";

// What libvips does not tell of HEIC and AVIF. They may state their colours by the code numbers of video (ITU-T H.273).

/** BT.709, unstated, and the two of old television, which are close to it. */
const SRGB_PRIMARIES = [1, 2, 5, 6];
const P3_PRIMARIES = 12;
/** Those that viewers show on sRGB's curve. */
const ORDINARY_CURVES = [1, 2, 4, 6, 13, 14, 15];

export function isHeifSequence(bytes: Uint8Array): boolean {
  return /^(avis|hev.)$/.test(bufferOf(bytes).toString("latin1", 8, 12));
}

/** Undefined for sRGB. Colours that would come out wrong are refused. */
export function heifProfile(bytes: Uint8Array): Uint8Array | undefined {
  const file = bufferOf(bytes);
  const meta = file.indexOf("meta", 4);
  const boxes = meta < 0 ? Buffer.alloc(0) : file.subarray(meta, meta + file.readUInt32BE(meta - 4));
  // The main picture's comes first.
  const at = boxes.indexOf("colrnclx");
  if (at < 0 || at + 12 > boxes.length) return undefined;
  const [primaries, curve] = [boxes.readUInt16BE(at + 8), boxes.readUInt16BE(at + 10)];
  if (!ORDINARY_CURVES.includes(curve) || ![...SRGB_PRIMARIES, P3_PRIMARIES].includes(primaries))
    throw notTaken("A HEIC or AVIF in HDR or Rec. 2020 colours", "export it in sRGB or Display P3");
  return primaries === P3_PRIMARIES ? namedProfile("Display P3") : undefined;
}
