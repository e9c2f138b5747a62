import { viewOf } from "../../native-free-codecs/bytes.js";
import { bufferOf } from "../base/buffers.js";
import { rectAt } from "../base/rect.js";
import { deinterleave } from "../raster/interleave.js";
import { checkRasterSize, type Raster } from "../raster/raster.js";

const INCHES_PER_METRE = 39.37;

/** From the header. A negative height means that the rows run from the top. */
export function describeBmp(bytes: Uint8Array): { width: number; height: number; pixelsPerInch: number } {
  const header = viewOf(bytes);
  const pixelsPerInch = Math.round(header.getUint32(38, true) / INCHES_PER_METRE) || 72;
  return { width: header.getInt32(18, true), height: Math.abs(header.getInt32(22, true)), pixelsPerInch };
}

export async function decodeBmp(bytes: Uint8Array): Promise<Raster> {
  const { width, height } = describeBmp(bytes);
  const bounds = rectAt(0, 0, width, height);
  checkRasterSize(bounds, 4, 8);
  const { decode } = await import("bmp-ts");
  const [alpha, blue, green, red] = deinterleave(decode(bufferOf(bytes)).data, 4);
  // Most files have no alpha, and leave zeros in its place.
  return { bounds, colors: [red, green, blue], alpha: alpha.some((sample) => sample > 0) ? alpha : undefined };
}
