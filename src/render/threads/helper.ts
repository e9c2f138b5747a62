import { parentPort } from "node:worker_threads";
import { type Limits, withLimits } from "../../base/limits.js";
import { loadColorEngine } from "../../color/engine.js";
import { resolveScene } from "../render.js";
import { drawBands, type SharedPicture } from "./bands.js";
import { unpackDocument } from "./packing.js";

// What a thread runs to help with one picture. Warnings and errors are the main thread's to find.

export interface HelperData {
  packed: unknown;
  picture: SharedPicture;
  /** The bands in the order that this thread tries them. */
  order: number[];
  textGamma?: number;
  limits: Limits;
}

/** `onWarm` is called after the first band, since the thread may be stopped at any time. */
export async function help(onWarm: () => void): Promise<void> {
  const message = new Promise<HelperData>((resolve) => parentPort?.once("message", resolve));
  await loadColorEngine();
  const { packed, picture, order, textGamma, limits } = await message;
  withLimits({ limits }, () => {
    const scene = resolveScene(unpackDocument(packed), { warn: () => {}, area: picture.raster.bounds, textGamma });
    drawBands(scene, picture, order.slice(0, 1));
    onWarm();
    drawBands(scene, picture, order);
  });
  parentPort?.postMessage("done");
}
