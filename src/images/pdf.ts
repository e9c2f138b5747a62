import { corruptFile, JobError, messageOf } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { rectAt } from "../base/rect.js";
import { colorSpace, type Picture } from "../color/color-space.js";
import { deinterleave } from "../raster/interleave.js";
import { checkRasterSize } from "../raster/raster.js";
import { askApart } from "./apart/ask.js";
import { NO_PDF_RENDERER } from "./apart/protocol.js";

// PDF, and Illustrator files saved with PDF compatibility, through an optional package.

function refuse(error: unknown): never {
  checkpoint();
  const reason = messageOf(error);
  throw reason === NO_PDF_RENDERER
    ? new JobError("unsupported_file_type", reason)
    : corruptFile(`Damaged PDF: ${reason}`);
}

/** The width and height of a page, counted from 1, in points. */
export function pdfPageSize(bytes: Uint8Array, number: number): Promise<[number, number]> {
  return askApart("pdfPageSize", bytes, number).catch(refuse);
}

/** A page in sRGB, transparent where nothing is drawn. */
export async function renderPdfPage(
  bytes: Uint8Array,
  number: number,
  width: number,
  height: number,
): Promise<Picture> {
  const bounds = rectAt(0, 0, width, height);
  checkRasterSize(bounds, 4, 8);
  const { data } = await askApart("drawPdfPage", bytes, number, width, height).catch(refuse);
  const [red, green, blue, alpha] = deinterleave(data, 4);
  return { raster: { bounds, colors: [red, green, blue], alpha }, space: colorSpace("rgb", 8), pixelsPerInch: 72 };
}
