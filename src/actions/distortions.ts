import { cornersOf, type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { heightOf, isEmpty, type Rect, widthOf } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import type { Warp } from "../edit/transform/index.js";
import { readWarpPreset } from "../psd/warp-descriptor.js";
import { isAffine, type Quad, rectToParallelogram } from "../raster/perspective.js";
import { isWarpStyle, type Patch } from "../raster/warp-styles.js";
import { recordAt } from "../schema/json.js";
import { FieldsDescriptor } from "./descriptors.js";
import { Fields, unsupported } from "./fields.js";
import { rectOf } from "./geometry.js";
import { pointOf } from "./text-commands.js";

// The keys of Free Transform that no matrix can stand for.

/** A matrix; or where the corners of a frame go; or a warp, and then a matrix. */
export type Reshaping = { matrix: Matrix; warp?: Warp } | { frame: Rect; quad: Quad };

/** A list of numbers or of lengths, which may also be one unit with a `list`. */
function lengthsAt(fields: Fields, key: string, count: number, { pixelsPerInch }: PsdDocument): number[] {
  const given = fields.raw(key);
  const { _unit, list } = recordAt(given);
  const items = Array.isArray(list) ? list.map((_value) => ({ _unit, _value })) : given;
  if (!Array.isArray(items) || items.length !== count) throw fields.invalid(key, `a list of ${count} lengths`);
  return items.map((item) => {
    const holder = new Fields({ [key]: item });
    return holder.needs(key, holder.pixels(key, pixelsPerInch));
  });
}

/** Scripts give a `rectangle`, by default the layer's frame, and the `quadrilateral` that it is to become. */
function cornersIn(step: Fields, layerFrame: Rect, document: PsdDocument): { frame: Rect; quad: Quad } {
  const numbers = lengthsAt(step, "quadrilateral", 8, document);
  const quad = [0, 2, 4, 6].map((i) => ({ x: numbers[i], y: numbers[i + 1] }));
  if (!step.has("rectangle")) return { frame: layerFrame, quad };
  const [left, top, right, bottom] = lengthsAt(step, "rectangle", 4, document);
  if (!(right > left && bottom > top)) throw step.invalid("rectangle", "left, top, right and bottom of a box");
  return { frame: { left, top, right, bottom }, quad };
}

/** A recording has under `using` how fast the picture recedes: in percent for each pixel from the pivot. */
function recededCorners(step: Fields, using: Fields, frame: Rect, pivot: Point): Quad {
  const [across, down] = ["horizontal", "vertical"].map((key) => (using.number(key) ?? 0) / 100);
  return cornersOf(frame).map(({ x, y }) => {
    const distance = 1 + across * (x - pivot.x) + down * (y - pivot.y);
    if (distance <= 0) throw step.invalid("using", "a perspective that keeps the whole layer in front of the viewer");
    return { x: pivot.x + (x - pivot.x) / distance, y: pivot.y + (y - pivot.y) / distance };
  });
}

/** A list of points, or as in a file one list for each axis. */
function meshPointsIn(envelope: Fields, count: number, document: PsdDocument): Point[] {
  const lists = Array.isArray(envelope.json.meshPoints) ? undefined : envelope.object("meshPoints");
  if (lists) {
    const [xs, ys] = ["horizontal", "vertical"].map((key) => lengthsAt(lists, key, count, document));
    return xs.map((x, i) => ({ x, y: ys[i] }));
  }
  const points = envelope.objects("meshPoints").map((point) => pointOf(point, { document }));
  if (points.length !== count) throw envelope.invalid("meshPoints", `${count} points`);
  return points;
}

/** The control points are in the space of `bounds`, which stands for the layer's frame. */
function patchIn(warp: Fields, frame: Rect, document: PsdDocument): Patch {
  const [columns, rows] = ["uOrder", "vOrder"].map((key) => Math.round(warp.number(key, 2, 4) ?? 4));
  const bounds = warp.object("bounds");
  const box = bounds ? rectOf(bounds, document) : frame;
  if (isEmpty(box)) throw warp.invalid("bounds", "a box that is not empty");
  const envelope = warp.needs("customEnvelopeWarp", warp.object("customEnvelopeWarp"));
  const shares = meshPointsIn(envelope, columns * rows, document).map(({ x, y }) => ({
    x: (x - box.left) / widthOf(box),
    y: (y - box.top) / heightOf(box),
  }));
  return Array.from({ length: rows }, (_, row) => shares.slice(row * columns, (row + 1) * columns));
}

function warpIn(step: Fields, frame: Rect, document: PsdDocument): Warp | undefined {
  const warp = step.object("warp");
  if (!warp) return undefined;
  const style = warp.string("warpStyle") ?? "warpNone";
  if (style !== "warpNone" && style !== "warpCustom" && !isWarpStyle(style)) throw unsupported(`The warp ${style}`);
  const result: Warp =
    style === "warpCustom"
      ? { points: patchIn(warp, frame, document) }
      : { preset: readWarpPreset(new FieldsDescriptor(warp)) };
  // A recording has the settings of both kinds.
  for (const key of [
    "warpValue",
    "warpPerspective",
    "warpPerspectiveOther",
    "warpRotate",
    "bounds",
    "uOrder",
    "vOrder",
  ])
    warp.acceptWhole(key);
  return style === "warpNone" ? undefined : result;
}

/** What a step does to `frame`. `matrix` is the step's scale, turn and shift about `pivot`, and comes last. */
export function reshapingIn(step: Fields, frame: Rect, pivot: Point, matrix: Matrix, document: PsdDocument): Reshaping {
  step.refuse("quiltWarp");
  const [warp, using] = [warpIn(step, frame, document), step.object("using")];
  const corners = step.has("quadrilateral")
    ? cornersIn(step, frame, document)
    : using && { frame, quad: recededCorners(step, using, frame, pivot) };
  if (!corners) return { matrix, warp };
  const quad = corners.quad.map((corner) => mapPoint(matrix, corner));
  if (isAffine(quad)) return { matrix: rectToParallelogram(corners.frame, quad), warp };
  if (warp) throw unsupported("A warp and a perspective in one step");
  return { frame: corners.frame, quad };
}
