import type { PDFiumLibrary, PDFiumPage } from "@hyzyla/pdfium";
import { FontSource } from "./pdfium-fonts.js";
import { NEEDS_PACKAGE, type PdfPage, type RgbaPixels, type SuppliedFont } from "./protocol.js";

let loaded: Promise<{ library: PDFiumLibrary; source: FontSource }> | undefined;

async function load(): NonNullable<typeof loaded> {
  const module = await import("@hyzyla/pdfium").catch(() => {
    throw new Error(NEEDS_PACKAGE.pdf);
  });
  const library = await module.PDFiumLibrary.init();
  return { library, source: new FontSource(library) };
}

async function onPage<T>(
  bytes: Uint8Array,
  number: number,
  fonts: readonly SuppliedFont[],
  work: (page: PDFiumPage, source: FontSource) => Promise<T>,
): Promise<T> {
  loaded ??= load();
  const { library, source } = await loaded;
  source.offer(fonts);
  const document = await library.loadDocument(bytes);
  try {
    if (number < 1 || number > document.getPageCount()) throw new Error(`it has no page ${number}`);
    return await work(document.getPage(number - 1), source);
  } finally {
    document.destroy();
  }
}

/** Loading a page makes the library ask for its fonts. */
export function describePdfPage(bytes: Uint8Array, number: number): Promise<PdfPage> {
  return onPage(bytes, number, [], async (page, source) => {
    const { originalWidth: width, originalHeight: height } = page.getOriginalSize();
    if (!(width > 0 && height > 0)) throw new Error("its page has no size");
    const own = [...source.asked];
    // Drawing loads the fonts of annotations, and closes the page. It also tries Helvetica for any glyph that is lacking.
    await page.render({ width: 1, height: 1, render: "bitmap" });
    return { width, height, fonts: source.asked.filter((font) => own.includes(font) || font.name !== "Helvetica") };
  });
}

export function drawPdfPage(
  bytes: Uint8Array,
  number: number,
  [width, height]: [number, number],
  fonts: readonly SuppliedFont[],
): Promise<RgbaPixels> {
  return onPage(bytes, number, fonts, async (page) => {
    const { data } = await page.render({ width, height, transparent: true, render: "bitmap" });
    return { data, width, height };
  });
}
