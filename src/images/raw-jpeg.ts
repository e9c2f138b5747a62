import type { JpegOptions, Sharp } from "sharp";
import type { FlatImage } from "../../native-free-codecs/flat-image.js";
import { whileJobLasts } from "../base/limits.js";
import { giveWork, type SideThread, takeSideThread } from "../base/side-threads.js";
import { isSharpLoaded, rawInput, runPipeline } from "./sharp.js";

/** An opaque picture in grey or RGB, and how to encode it. */
export interface RawJpeg {
  image: FlatImage;
  settings: JpegOptions;
}

export function jpegPipeline({ image, settings }: RawJpeg): Sharp {
  return rawInput(image)
    .toColourspace(image.channels === 1 ? "b-w" : "srgb")
    .jpeg(settings);
}

/** Undefined if the thread fails. */
async function encodeOn(thread: SideThread, work: RawJpeg): Promise<Uint8Array | undefined> {
  try {
    return await whileJobLasts(giveWork<Uint8Array>(thread, work));
  } finally {
    thread.worker.unref();
  }
}

/** Loading sharp takes longer than encoding a small picture, so a thread that has done that already is asked first. */
export async function encodeRawJpeg(work: RawJpeg): Promise<Uint8Array> {
  const thread = isSharpLoaded() ? undefined : takeSideThread("jpeg-thread");
  return (thread && (await encodeOn(thread, work))) ?? (await runPipeline(jpegPipeline(work))).data;
}
