import { checkpoint } from "../base/limits.js";
import { boundsOfPoints, compose, cornersOf, determinant, type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { areaOf, EMPTY_RECT, heightOf, isEmpty, type Rect, translate, unionOf, widthOf } from "../base/rect.js";
import type { ColorSpace } from "../color/color-space.js";
import { type Color, colorIn } from "../color/convert.js";
import type { Polygon } from "../raster/polygon-fill.js";
import { alphaOf, checkRasterSize, cropRaster, inkBounds, type Raster } from "../raster/raster.js";
import { changeDepth, createSamples, fullScale, type PlacedBytes, type Samples } from "../raster/samples.js";
import { patchPoint, presetPatch } from "../raster/warp-styles.js";
import { colorImage } from "./color-image.js";
import { embolden } from "./embolden.js";
import { cover, type GlyphLook, glyphImage, glyphShape, pixelsPerEm } from "./glyph-image.js";
import type { TextLayout } from "./layout.js";
import type { TextModel } from "./model.js";
import type { PlacedGlyph } from "./page.js";

interface Ink {
  readonly color: Color;
  readonly alpha: number;
}

/** A shape to paint, `at` being where its bounds count from. */
interface Mark extends Ink {
  readonly coverage: PlacedBytes;
  readonly at: Point;
  /** The colour of each pixel, for a colour glyph. */
  readonly planes?: readonly Samples[];
}

type Bend = (point: Point) => Point;

const ORIGIN: Point = { x: 0, y: 0 };
/** A warp bends straight edges too, so they are cut into pieces of about this many pixels. */
const WARP_STEP = 4;
/** Photoshop fills warped letters as paths, inking every quarter pixel that they touch. */
const WARP_SPREAD = 1 / 8;
const MOST_WARP_STEPS = 256;

/** From the text's own space to the canvas, if a warp is on the way. */
function bendOf({ warp, matrix }: TextModel, { bounds }: TextLayout): Bend | undefined {
  if (!warp || isEmpty(bounds)) return undefined;
  const patch = presetPatch(warp, bounds);
  const [width, height] = [widthOf(bounds), heightOf(bounds)];
  return ({ x, y }) => mapPoint(matrix, patchPoint(patch, (x - bounds.left) / width, (y - bounds.top) / height));
}

function bendPolygon(polygon: Polygon, bend: Bend, scale: number): Polygon {
  return polygon.flatMap((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const steps = Math.min(MOST_WARP_STEPS, Math.ceil((Math.hypot(to.x - from.x, to.y - from.y) * scale) / WARP_STEP));
    return Array.from({ length: steps }, (_, step) =>
      bend({ x: from.x + ((to.x - from.x) * step) / steps, y: from.y + ((to.y - from.y) * step) / steps }),
    );
  });
}

/** The fill and the stroke of a glyph, bottom first. */
function coatsOf({ outline, style, matrix }: PlacedGlyph, { antiAliasing }: TextModel): (GlyphLook & Ink)[] {
  const look = { outline, fauxBold: style.fauxBold, antiAliasing };
  if (outline.color) return [];
  const fill = style.filled ? [{ ...look, color: style.color, alpha: style.alpha }] : [];
  if (!style.stroked || !(style.strokeWidth > 0)) return fill;
  const strokeWidth = style.strokeWidth / pixelsPerEm(matrix);
  const stroke = { ...look, strokeWidth, color: style.strokeColor, alpha: style.strokeAlpha };
  return style.fillFirst ? [...fill, stroke] : [stroke, ...fill];
}

function marksOf(text: TextModel, layout: TextLayout): Mark[] {
  const bend = bendOf(text, layout);
  const toCanvas = (polygon: Polygon, matrix?: Matrix): Polygon => {
    const placed = matrix ? polygon.map((point) => mapPoint(matrix, point)) : polygon;
    return bend ? bendPolygon(placed, bend, pixelsPerEm(text.matrix)) : placed.map((p) => mapPoint(text.matrix, p));
  };
  const rules = layout.rules.map(({ shape, style: { color, alpha } }) => {
    return { coverage: cover([toCanvas(shape)], [], text.antiAliasing), at: ORIGIN, color, alpha };
  });
  const glyphs = layout.glyphs.flatMap((glyph) => {
    checkpoint();
    const matrix = compose(glyph.matrix, text.matrix);
    if (!(Math.abs(determinant(matrix)) > 0)) return [];
    return coatsOf(glyph, text).map(({ color, alpha, ...look }) => {
      if (!bend) return { ...glyphImage(look, matrix), color, alpha };
      const [shape, hole] = glyphShape(look, pixelsPerEm(matrix)).map((polygons) =>
        polygons.map((polygon) => toCanvas(polygon, glyph.matrix)),
      );
      return { coverage: cover(embolden(shape, WARP_SPREAD), hole, text.antiAliasing), at: ORIGIN, color, alpha };
    });
  });
  return [...rules, ...glyphs].filter(({ coverage }) => !isEmpty(coverage.bounds));
}

/** Under a warp, a colour glyph is not bent, but turned and stretched as its baseline is there. */
function canvasMatrix({ matrix }: PlacedGlyph, text: TextModel, bend: Bend | undefined): Matrix {
  if (!bend) return compose(matrix, text.matrix);
  const [origin, across, up] = [ORIGIN, { x: 1, y: 0 }, { x: 0, y: -1 }].map((point) => bend(mapPoint(matrix, point)));
  return [across.x - origin.x, across.y - origin.y, origin.x - up.x, origin.y - up.y, origin.x, origin.y];
}

async function colorMarksOf(text: TextModel, layout: TextLayout, space: ColorSpace): Promise<Mark[]> {
  const [marks, bend]: [Mark[], Bend | undefined] = [[], bendOf(text, layout)];
  for (const glyph of layout.glyphs) {
    const { outline, style } = glyph;
    const image =
      outline.color &&
      (await colorImage(outline.key, outline.color, canvasMatrix(glyph, text, bend), style.color, space));
    if (!image) continue;
    const coverage = { bounds: image.bounds, samples: changeDepth(alphaOf(image), 8) as Uint8Array };
    marks.push({ coverage, at: ORIGIN, color: style.color, alpha: style.alpha, planes: image.colors });
  }
  return marks;
}

/** Lays a mark over the raster. Without a `color`, the raster has the mark's already. */
function paint({ bounds, colors, alpha }: Required<Raster>, mark: Mark, full: number, color?: readonly number[]): void {
  const { samples } = mark.coverage;
  const area = translate(mark.coverage.bounds, mark.at.x - bounds.left, mark.at.y - bounds.top);
  const [width, stride, strength] = [widthOf(area), widthOf(bounds), mark.alpha / 255];
  const rounding = full === 1 ? 0 : 0.5;
  for (let y = area.top, from = 0; y < area.bottom; y++) {
    for (let to = y * stride + area.left, end = to + width; to < end; to++, from++) {
      if (samples[from] === 0) continue;
      const added = samples[from] * strength;
      const total = alpha[to] + (full - alpha[to]) * added;
      alpha[to] = total + rounding;
      if (!color || total === 0) continue;
      const share = (added * full) / total;
      for (let c = 0; c < color.length; c++) {
        const value = mark.planes ? mark.planes[c][from] : color[c] * full;
        colors[c][to] += (value - colors[c][to]) * share + rounding;
      }
    }
  }
}

/** The pixels of laid-out text on the canvas. Throws `DamagedFont` for a colour glyph that cannot be drawn. */
export async function drawText(text: TextModel, layout: TextLayout, space: ColorSpace): Promise<Raster> {
  const colored = await colorMarksOf(text, layout, space);
  const marks = [...marksOf(text, layout), ...colored];
  const bounds = unionOf(marks.map(({ coverage, at }) => translate(coverage.bounds, at.x, at.y)));
  checkRasterSize(bounds, space.channels + 1, space.depth);
  const base = marks[0]?.color ?? text.characters[0].style.color;
  const inks = new Map([...new Set([base, ...marks.map(({ color }) => color)])].map((c) => [c, colorIn(c, space)]));
  const isPlain = colored.length === 0 && new Set([...inks.values()].map(String)).size === 1;
  const colors = colorIn(base, space).map((value) => createSamples(space.depth, areaOf(bounds), value));
  const raster = { bounds, colors, alpha: createSamples(space.depth, areaOf(bounds)) };
  for (const mark of marks) paint(raster, mark, fullScale(space.depth), isPlain ? undefined : inks.get(mark.color));
  return cropRaster(raster, inkBounds(raster));
}

/** A box on the canvas around each letter and rule that `drawText` would draw, not rounded to pixels. */
export function boxesOnCanvas(text: TextModel, layout: TextLayout): Rect[] {
  const toCanvas = bendOf(text, layout) ?? ((point: Point): Point => mapPoint(text.matrix, point));
  const letters = layout.glyphs.map(({ outline, matrix }) =>
    cornersOf(outline.bounds).map((corner) => mapPoint(matrix, corner)),
  );
  return [...letters, ...layout.rules.map(({ shape }) => shape)].map((points) => boundsOfPoints(points.map(toCanvas)));
}

export function inkOnCanvas(text: TextModel, layout: TextLayout): Rect {
  const corners = boxesOnCanvas(text, layout).flatMap(cornersOf);
  return corners.length > 0 ? boundsOfPoints(corners) : EMPTY_RECT;
}
