import { corruptFile, JobError, messageOf } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { rectAt } from "../base/rect.js";
import { colorSpace, type Picture } from "../color/color-space.js";
import { askApart } from "../images/apart/ask.js";
import { NEEDS_PACKAGE, type SuppliedFont, type WantedFont } from "../images/apart/protocol.js";
import { deinterleave } from "../raster/interleave.js";
import { checkRasterSize } from "../raster/raster.js";
import type { FontLibrary } from "../text/fonts/library.js";
import { BOLD_WEIGHT, NORMAL_WIDTH } from "../text/fonts/traits.js";
import type { ArtworkContext } from "./context.js";

// PDF, and Illustrator files saved with PDF compatibility, through an optional package.

export interface PdfArtwork {
  /** In points. */
  width: number;
  height: number;
  /** In sRGB, transparent where nothing is drawn. */
  picture(width: number, height: number): Promise<Picture>;
}

/** A letter of each East Asian character set. The renderer has a font of its own to stand in for the others. */
const LETTER_OF_CHARSET: Record<number, string> = { 128: "あ", 129: "한", 134: "简", 136: "體" };

function refuse(error: unknown): never {
  checkpoint();
  const reason = messageOf(error);
  if (reason === NEEDS_PACKAGE.pdf) throw new JobError("unsupported_file_type", reason);
  throw /password|security/i.test(reason)
    ? new JobError("unsupported_file_type", "The PDF is protected: save it without a password")
    : corruptFile(`Damaged PDF: ${reason}`);
}

function fileFor(wanted: WantedFont, library: FontLibrary, { warn }: ArtworkContext): Uint8Array | undefined {
  const { name, isBold, isItalic, charset } = wanted;
  const lack = `The font ${name}${isBold ? " Bold" : ""}${isItalic ? " Italic" : ""} is not embedded`;
  const found = library.ofFamily(name, { weight: isBold ? 700 : 400, isItalic, width: NORMAL_WIDTH });
  const own = found?.face.plainFile();
  if (found && own) {
    const lacksStyle = (isBold && found.weight < BOLD_WEIGHT) || (isItalic && !found.isItalic);
    if (lacksStyle) warn("font_missing", `${lack} or available; ${found.face.name} is drawn in its place`);
    else if (found.standsIn)
      warn("font_substituted", `${lack}; ${found.face.name} stands in for it, with the same letter widths`);
    return own;
  }
  const letter = LETTER_OF_CHARSET[charset];
  const face = letter ? library.fallback(letter, [letter.charCodeAt(0)], name) : undefined;
  const file = face?.plainFile();
  const outcome = file ? `${face?.name} is drawn in its place` : letter ? "its text is not drawn" : "another is drawn";
  warn("font_missing", `${lack}, nor available as a TTF or OTF file of one style; ${outcome}`);
  return file;
}

/** `page` counts from 1. */
export async function openPdf(bytes: Uint8Array, page: number, context: ArtworkContext): Promise<PdfArtwork> {
  const { width, height, fonts: wantedFonts } = await askApart("describePdfPage", bytes, page).catch(refuse);
  const fonts: SuppliedFont[] = [];
  for (const wanted of wantedFonts) {
    const file = fileFor(wanted, await context.fonts(), context);
    if (file) fonts.push({ wanted, file });
  }
  const picture = async (across: number, down: number): Promise<Picture> => {
    const bounds = rectAt(0, 0, across, down);
    checkRasterSize(bounds, 4, 8);
    const { data } = await askApart("drawPdfPage", bytes, page, [across, down], fonts).catch(refuse);
    const [red, green, blue, alpha] = deinterleave(data, 4);
    return { raster: { bounds, colors: [red, green, blue], alpha }, space: colorSpace("rgb", 8), pixelsPerInch: 72 };
  };
  return { width, height, picture };
}
