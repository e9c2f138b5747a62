import { Kept } from "../../base/kept.js";
import { areaOf, frameAround, intersect, type Rect } from "../../base/rect.js";
import type { Warn } from "../../base/warnings.js";
import type { PsdDocument } from "../../document/document.js";
import { scoped } from "../../kernels/arena.js";
import type { PsdFile } from "../../psd/records.js";
import type { Paint } from "../../raster/field.js";
import { paintColorsInto } from "../../raster/field.js";
import { type Raster, rasterBytes, withoutOpaqueAlpha } from "../../raster/raster.js";
import { alignToLanes, stripsOf } from "../../raster/surface.js";
import { drawScene, finishedPaint } from "../compositor.js";
import { opaqueCoreOf } from "../covering.js";
import type { Scene } from "../scene.js";
import { differingAreas, documentKey, type Footprint, leavesOf, partsOf } from "./parts.js";
import { SteadyParts } from "./steady-parts.js";

// When jobs edit one template again and again, each starts from the picture of the last, and draws it again only
// where the two scenes differ.

const LARGEST_CANVAS = 40e6;
/** Beyond this share of the canvas, drawing all of it is quicker than patching. */
const LARGEST_PATCHED_SHARE = 0.9;

interface History {
  /** Names all that the pictures depend on besides their layers. */
  key: string;
  steady: SteadyParts;
  last?: { picture: Raster; footprints: Footprint[] };
  /** That of the job which is being drawn. Kept nodes come from earlier jobs. */
  warn?: Warn;
}

const histories = new Kept<PsdFile, History>();

/** Knockout looks through to other layers, and floats are not rounded, so neither comes out the same in parts. */
function canReuse(document: PsdDocument): boolean {
  return (
    document.header.depth !== 32 &&
    areaOf(document.canvas) <= LARGEST_CANVAS &&
    !document.descendants().some((layer) => layer.byteSetting("knko"))
  );
}

/** False if the strip has clear parts, and the picture no alpha. */
function drawInto({ bounds, colors, alpha }: Raster, strip: Rect, paint: Paint): boolean {
  const surface = paintColorsInto({ bounds, colors }, strip, paint);
  if (alpha) surface.alpha.storeInto(alpha, bounds);
  return alpha !== undefined || surface.alpha.isConstant(1, intersect(strip, bounds));
}

/** A patch with the inside of a new photograph apart from the rest, since there nothing under it need be drawn. */
function cutAroundCore(patch: Rect, { nodes, space }: Scene): Rect[] {
  // The first node is the ground, which has nothing under it.
  for (const node of nodes.slice(1).reverse()) {
    const core = opaqueCoreOf(node, patch, space);
    if (core) return [core, ...frameAround(core, patch)];
  }
  return [patch];
}

/** Draws `patches` of the scene into `picture`. Undefined if that cannot give the scene's picture. */
function patched(picture: Raster, patches: readonly Rect[], scene: Scene): Raster | undefined {
  const area = patches.reduce((sum, patch) => sum + areaOf(patch), 0);
  if (area > LARGEST_PATCHED_SHARE * areaOf(picture.bounds)) return undefined;
  const paint = finishedPaint(scene);
  const pieces = patches.flatMap((patch) => cutAroundCore(alignToLanes(patch), scene));
  for (const strip of pieces.flatMap((piece) => [...stripsOf(piece)]))
    if (!scoped(() => drawInto(picture, strip, paint))) return undefined;
  return picture;
}

/**
 * Draws the whole canvas of the scene that `resolve` gives. `settings` names whatever else the scene depends on. The
 * picture lasts until the next job draws this template.
 */
export function drawTemplate(
  document: PsdDocument,
  resolve: (document: PsdDocument, warn: Warn) => Scene,
  settings: string,
  warn: Warn,
): Raster {
  const { opened, canvas } = document;
  if (!opened || !canReuse(document)) return drawScene(resolve(document, warn), canvas);
  const key = `${settings} ${documentKey(document)}`;
  const earlier = histories.get(opened.file);
  const history: History = earlier?.key === key ? earlier : { key, steady: new SteadyParts(document.space) };
  // It is put back only once the picture is whole.
  histories.delete(opened.file);

  history.warn = warn;
  // Nodes read their layers late, so they get a copy that no later edit can reach.
  const scene = resolve(document.clone(), (...warning) => history.warn?.(...warning));
  let warnsWhileDrawing = false;
  history.warn = (...warning) => {
    warnsWhileDrawing = true;
    warn(...warning);
  };

  const parts = partsOf(scene.nodes, canvas);
  const footprints = leavesOf(parts).map(({ key, reach }) => ({ key, reach }));
  const quick = { ...scene, nodes: history.steady.quickNodes(parts) };
  const { last } = history;
  const picture =
    (last && patched(last.picture, differingAreas(last.footprints, footprints), quick)) ?? drawScene(quick, canvas);

  // A template that is drawn only once is not worth the memory of its picture.
  history.last = history === earlier ? { picture, footprints } : undefined;
  const bytes = history.steady.bytes + (history.last ? rasterBytes(picture) : 0);
  // The next job would miss such a warning, since it draws less.
  if (!warnsWhileDrawing) histories.set(opened.file, history, bytes);
  return withoutOpaqueAlpha(picture);
}
