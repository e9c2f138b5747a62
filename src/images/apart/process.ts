import type { PDFiumLibrary, PDFiumPage } from "@hyzyla/pdfium";
import { messageOf } from "../../base/errors.js";
import { loadSharp } from "../sharp.js";
import { NO_PDF_RENDERER, type Question, type Reply, type VectorCalls } from "./protocol.js";

// The entry point of the process that draws SVG and PDF.

let pdfium: Promise<PDFiumLibrary> | undefined;

async function loadPdfium(): Promise<PDFiumLibrary> {
  const module = await import("@hyzyla/pdfium").catch(() => {
    throw new Error(NO_PDF_RENDERER);
  });
  return module.PDFiumLibrary.init();
}

async function onPage<T>(bytes: Uint8Array, number: number, work: (page: PDFiumPage) => T | Promise<T>): Promise<T> {
  pdfium ??= loadPdfium();
  const document = await (await pdfium).loadDocument(bytes);
  try {
    if (number < 1 || number > document.getPageCount()) throw new Error(`it has no page ${number}`);
    return await work(document.getPage(number - 1));
  } finally {
    document.destroy();
  }
}

const CALLS: VectorCalls = {
  describeSvg: (bytes, options) => loadSharp()(bytes, options).metadata(),

  async drawSvg(bytes, options) {
    const { data, info } = await loadSharp()(bytes, options).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    return { data, width: info.width, height: info.height };
  },

  pdfPageSize: (bytes, number) =>
    onPage(bytes, number, (page): [number, number] => {
      const { originalWidth, originalHeight } = page.getOriginalSize();
      if (!(originalWidth > 0 && originalHeight > 0)) throw new Error("its page has no size");
      return [originalWidth, originalHeight];
    }),

  drawPdfPage: (bytes, number, width, height) =>
    onPage(bytes, number, async (page) => {
      const { data } = await page.render({ width, height, transparent: true, render: "bitmap" });
      return { data, width, height };
    }),
};

async function answer({ name, parameters }: Question): Promise<Reply> {
  try {
    return { value: await Reflect.apply(CALLS[name], undefined, parameters) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

process.on("message", async (question: Question) => process.send?.(await answer(question)));
// An ordinary exit would wait for the drawing to end.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
// Ctrl-C reaches the whole process group, but a server still finishes its running jobs.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
