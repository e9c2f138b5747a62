import { availableParallelism } from "node:os";
import { currentLimits } from "../../base/limits.js";
import { areaOf, heightOf, intersect, type Rect } from "../../base/rect.js";
import { giveWork, startSideThread, takeSideThread } from "../../base/side-threads.js";
import type { Picture } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import { checkRasterSize, type Raster } from "../../raster/raster.js";
import { fullScale, sharedSamples } from "../../raster/samples.js";
import { drawScene } from "../compositor.js";
import type { RenderOptions } from "../context.js";
import { resolveScene } from "../render.js";
import type { Scene, SceneNode } from "../scene.js";
import { BAND_ROWS, BandState, bandOf, drawBands } from "./bands.js";
import type { HelperData } from "./helper.js";
import { packDocument } from "./packing.js";

/** A thread takes as long to start as blending this many pixels does. */
const PIXELS_PER_THREAD = 20e6;
const MOST_THREADS = 8;
/** Effects and adjustments cost about this many plain layers. */
const COSTLY = 3;

function workOf(nodes: readonly SceneNode[], area: Rect): number {
  return nodes.reduce((sum, node) => {
    const own =
      areaOf(intersect(node.bounds, area)) *
      (node.style || node.kind === "adjustment" ? COSTLY : Number(node.kind === "paint"));
    return sum + own + workOf(node.kind === "group" ? [...node.children, ...node.clipped] : node.clipped, area);
  }, 0);
}

async function drawTogether(
  scene: Scene,
  area: Rect,
  threads: number,
  data: Pick<HelperData, "packed" | "textGamma">,
  meanwhile?: () => void,
): Promise<Raster> {
  const { channels, depth } = scene.space;
  checkRasterSize(area, channels + 1, depth);
  const [alpha, ...colors] = Array.from({ length: channels + 1 }, () => sharedSamples(depth, areaOf(area)));
  const bands = new Int32Array(new SharedArrayBuffer(4 * Math.ceil(heightOf(area) / BAND_ROWS)));
  const picture = { raster: { bounds: area, colors, alpha }, bands };
  const helpers = Array.from({ length: threads - 1 }, (_, i) => {
    // Each works upwards from a place of its own, and so keeps to neighbouring bands.
    const start = Math.floor(((i + 2) * bands.length) / threads);
    const order = Array.from(bands, (_, step) => (start - 1 - step + bands.length) % bands.length);
    const helper = takeSideThread("render-helper") ?? startSideThread("render-helper");
    const answered = giveWork(helper, { ...data, picture, order, limits: currentLimits() } satisfies HelperData);
    return { worker: helper.worker, answered };
  });
  try {
    meanwhile?.();
    drawBands(scene, picture, bands.keys());
    if (bands.includes(BandState.taken)) await Promise.all(helpers.map(({ answered }) => answered));
  } finally {
    // None has a band left to write to, or the picture is given up.
    for (const { worker } of helpers) void worker.terminate();
  }
  // A band that a helper failed on is drawn here, so that its error is this job's.
  drawBands(scene, picture, bands.keys(), BandState.taken);
  if (!bands.includes(BandState.translucent)) return { bounds: area, colors };
  for (const [index, state] of bands.entries())
    if (state === BandState.opaque) bandOf(picture.raster, index).alpha.fill(fullScale(depth));
  return picture.raster;
}

/**
 * As `renderDocument`, on several cores when the picture is worth it. The pixels are the same. `meanwhile` is work that
 * only this thread can do and that would come next anyway. It is done early if other threads can draw in that time.
 */
export async function renderOnThreads(
  document: PsdDocument,
  options: Omit<RenderOptions, "shows">,
  meanwhile?: () => void,
): Promise<Picture> {
  const { area = document.canvas, textGamma } = options;
  const scene = resolveScene(document, options);
  const work = workOf(scene.nodes, area);
  const threads = Math.min(
    availableParallelism(),
    MOST_THREADS,
    Math.floor(work / PIXELS_PER_THREAD),
    Math.floor(heightOf(area) / BAND_ROWS),
  );
  const { packed, copiedBytes = Infinity } = threads > 1 ? packDocument(document) : {};
  // Copying a byte to a thread costs about as much as blending a pixel.
  const isWorthIt = copiedBytes * threads < work / 2;
  const raster = isWorthIt
    ? await drawTogether(scene, area, threads, { packed, textGamma }, meanwhile)
    : drawScene(scene, area);
  return { raster, space: document.space, pixelsPerInch: document.pixelsPerInch };
}
