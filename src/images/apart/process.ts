import { messageOf } from "../../base/errors.js";
import { loadSharp } from "../sharp.js";
import { decodeHeic } from "./heic.js";
import { describePdfPage, drawPdfPage } from "./pdfium.js";
import type { Question, Reply, VectorCalls } from "./protocol.js";

// The entry point of the process that draws SVG and PDF, and decodes HEIC.

const CALLS: VectorCalls = {
  describeSvg: (bytes, options) => loadSharp()(bytes, options).metadata(),

  async drawSvg(bytes, options) {
    const { data, info } = await loadSharp()(bytes, options).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    return { data, width: info.width, height: info.height };
  },

  describePdfPage,
  drawPdfPage,
  decodeHeic,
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
