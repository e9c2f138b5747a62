import type { Point } from "../../base/matrix.js";
import { boundsOfPoints, mapRect, scaling } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import {
  areaOf,
  contains,
  EMPTY_RECT,
  grow,
  heightOf,
  intersect,
  isEmpty,
  rectAt,
  roundOut,
  sameRect,
  translate,
  union,
  widthOf,
} from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement } from "../../document/placement.js";
import { pictureFrameOf, WHOLE } from "../../edit/pictures/index.js";
import { boxWithin, contentToCanvas, designersFrame, sharersOf } from "../../edit/smart-objects/index.js";
import { constantField, rectField } from "../../raster/field.js";
import { flooded } from "../../raster/flood.js";
import type { Region } from "../../raster/regions.js";
import { above, allBut, bytesOver, fieldOf, levelAtRank, Tally, withGapsClosed } from "../../raster/regions.js";
import type { PlacedBytes } from "../../raster/samples.js";
import { idOf } from "../../render/reuse/parts.js";
import { cellsOf, skimmedField } from "../sight/cells.js";
import { stageOf } from "../sight/coverage.js";
import type { Design, Peephole } from "../sight/design.js";
import { showingOf } from "../sight/showing.js";

/** The part of a frame that shows in the finished picture. Its boxes count the frame's sides as 1. */
export interface Window {
  /** Around all that shows, however faintly. */
  readonly extent: Rect;
  /** Where a picture shows clearly, if that is not the whole frame. */
  readonly opening?: Opening;
  readonly bytes: number;
}

export interface Opening {
  readonly box: Rect;
  /** The cells of the box that are hidden. They count from its corner. */
  readonly hidden: Tally;
  /** Whether much of it is one plain area. Letters, splashes or a ring have no place for a whole picture. */
  readonly isSolid: boolean;
}

export const WHOLE_WINDOW: Window = { extent: WHOLE, bytes: 0 };

/** In cells: the canvas's longer side as it is looked at, and each side of the frame. */
const [CANVAS_CELLS, FRAME_CELLS] = [512, 256];
/** Shares of the most that shows anywhere. */
const [FAINT, CLEAR] = [0.06, 0.4];
/** Of 255: less than this is not seen at all. */
const LEAST_PEAK = 8;
/** In cells: a line that is twice as thick may cross a picture. */
const HAIRLINE = 3;
/** Things that lie on a picture, away from its edge, may take up this share of it. */
const MOST_ISLANDS = 0.35;
/** Of a solid window, one box takes up this share. */
const LEAST_PLAIN_SHARE = 0.25;
/** A point on the very edge of a window is in it. */
const EDGE = 2 / FRAME_CELLS;
const OUTLINE_STEPS = 8;
/** More copies of one picture add nothing to its window, as a rule. */
const MOST_SHARERS = 6;

/** From 0 to 255: how much shows at a point of the frame. */
type Sight = (u: number, v: number) => number;
type ToCanvas = (u: number, v: number) => Point | undefined;

function frameToCanvas(layer: Layer): ToCanvas {
  const isSmart = layer.kind === "smartObject";
  const frame = isSmart ? designersFrame(layer) : pictureFrameOf(layer);
  const place: ToCanvas = isSmart ? contentToCanvas(readPlacement(layer)) : (x, y) => ({ x, y });
  return (u, v) => place(frame.left + u * widthOf(frame), frame.top + v * heightOf(frame));
}

function outlineOf(toCanvas: ToCanvas): (Point | undefined)[] {
  const shares = Array.from({ length: OUTLINE_STEPS + 1 }, (_, step) => step / OUTLINE_STEPS);
  return shares.flatMap((v) => shares.map((u) => toCanvas(u, v)));
}

/** Undefined if all of the frame is in plain view. */
function sightOf(layer: Layer, outer?: Peephole): Sight | undefined {
  const [toCanvas, stage] = [frameToCanvas(layer), stageOf(layer)];
  const outline = outlineOf(toCanvas);
  const box = union(boundsOfPoints(outline.filter((point) => point !== undefined)), layer.bounds);
  const area = intersect(roundOut(box), stage);
  if (isEmpty(area)) return () => 0;
  const showing = showingOf(layer, area);
  if (!showing && !outer && contains(grow(stage, 1), box) && !outline.includes(undefined)) return undefined;
  const cell = Math.ceil(Math.max(widthOf(area), heightOf(area)) / CANVAS_CELLS);
  const { bounds, samples } = skimmedField(showing ?? rectField(stage), cellsOf(area, cell), cell);
  const width = widthOf(bounds);
  // The cells at the area's edge lie partly beyond it.
  const inset = Math.min(cell, widthOf(area) / 2, heightOf(area) / 2);
  const inner = grow(area, -inset);
  return (u, v) => {
    const { x, y } = toCanvas(u, v) ?? { x: Number.NaN, y: Number.NaN };
    if (!(x >= area.left && x < area.right && y >= area.top && y < area.bottom) || outer?.shows({ x, y }) === false)
      return 0;
    const column = Math.floor(Math.max(inner.left, Math.min(inner.right, x)) / cell);
    const row = Math.floor(Math.max(inner.top, Math.min(inner.bottom, y)) / cell);
    return samples[(row - bounds.top) * width + column - bounds.left];
  };
}

const GRID = rectAt(0, 0, FRAME_CELLS, FRAME_CELLS);

function looked(sights: readonly Sight[], box: Rect): PlacedBytes {
  const samples = new Uint8Array(areaOf(GRID));
  const [across, down] = [widthOf(box) / FRAME_CELLS, heightOf(box) / FRAME_CELLS];
  for (const sight of sights) {
    for (let i = 0; i < samples.length; i++) {
      const [u, v] = [
        box.left + ((i % FRAME_CELLS) + 0.5) * across,
        box.top + (Math.floor(i / FRAME_CELLS) + 0.5) * down,
      ];
      samples[i] = Math.max(samples[i], sight(u, v));
    }
  }
  return { bounds: GRID, samples };
}

/** The part of the frame that some cells of the grid over `box` stand for. */
function partOf(box: Rect, cells: Rect): Rect {
  return intersect(boxWithin(box, mapRect(scaling(1 / FRAME_CELLS, 1 / FRAME_CELLS), cells)), WHOLE);
}

/** A designer expects any picture to run under a hairline, or under a badge that lies well inside it. */
function withoutTrimmings(clear: Region): Region {
  const padded = bytesOver(fieldOf(clear), grow(GRID, HAIRLINE + 1));
  const whole = withGapsClosed(padded, HAIRLINE);
  const filled = allBut(flooded(fieldOf(allBut(whole)), whole.bounds, [0]));
  const [open, all] = [whole, filled].map((region) => new Tally(region).total);
  return all - open <= MOST_ISLANDS * all ? filled : whole;
}

function hasPlainArea(hidden: Tally): boolean {
  const { right, bottom } = hidden.bounds;
  const share = (LEAST_PLAIN_SHARE * (right * bottom - hidden.total)) / (right * bottom);
  return [1, 2, 1 / 2, 4, 1 / 4, 8, 1 / 8].some((flatness) => {
    const [across, down] = [Math.sqrt(share * flatness), Math.sqrt(share / flatness)];
    return hidden.nearestFreeBox(rectAt(0, 0, Math.max(1, across * right), Math.max(1, down * bottom))) !== undefined;
  });
}

function openingIn(clear: Region, box: Rect): Opening | undefined {
  const open = withoutTrimmings(clear);
  const extent = new Tally(open).extent();
  const hidden = new Tally({
    ...allBut(bytesOver(fieldOf(open), extent)),
    bounds: translate(extent, -extent.left, -extent.top),
  });
  // The cells at the edge are partly hidden by any mask that ends with the frame.
  const isPlain = hidden.countIn(grow(hidden.bounds, -1)) === 0;
  const own = partOf(box, extent);
  if (isPlain && contains(grow(own, 1.5 / FRAME_CELLS), WHOLE)) return undefined;
  return {
    box: own,
    hidden: isPlain ? new Tally(bytesOver(constantField(0), hidden.bounds)) : hidden,
    isSolid: isPlain || hasPlainArea(hidden),
  };
}

function findWindow(layers: readonly Layer[], outer?: Peephole): Window {
  const sights: Sight[] = [];
  for (const layer of layers) {
    const sight = sightOf(layer, outer);
    if (!sight) return WHOLE_WINDOW;
    sights.push(sight);
  }
  const rough = looked(sights, WHOLE);
  const peak = levelAtRank(rough, above(rough, 0), 0.98);
  // Nothing is gained by fitting to a window that is shut. The checks say that the picture cannot be seen.
  if (peak < LEAST_PEAK) return WHOLE_WINDOW;
  const faintExtent = (levels: PlacedBytes, box: Rect): Rect =>
    partOf(box, grow(new Tally(above(levels, FAINT * peak)).extent(), 1));
  const box = faintExtent(rough, WHOLE);
  const fine = sameRect(box, WHOLE) ? rough : looked(sights, box);
  const opening = openingIn(above(fine, CLEAR * peak), box);
  return { extent: faintExtent(fine, box), opening, bytes: opening?.hidden.bytes ?? 0 };
}

/** The window of a picture's layer. Of smart objects that share their contents, it is what any of them shows. */
export function windowOf(present: Layer, design: Design): Window {
  const layer = design.before(present) ?? present;
  return design.remembered(layer, "window", () => {
    const shown = sharersOf(layer).filter(({ isShown }) => isShown);
    return findWindow(shown.length > 0 ? shown.slice(0, MOST_SHARERS) : [layer], design.seenThrough);
  });
}

/** Whether a point of the frame, whose sides count as 1, shows clearly. */
export function isInView({ opening }: Window, { x, y }: Point): boolean {
  const box = opening?.box ?? WHOLE;
  const [across, down] = [(x - box.left) / widthOf(box), (y - box.top) / heightOf(box)];
  if (!(Math.min(across, down) >= -EDGE && Math.max(across, down) <= 1 + EDGE)) return false;
  const { right, bottom } = opening?.hidden.bounds ?? EMPTY_RECT;
  return !opening?.hidden.countIn(rectAt(Math.floor(across * right), Math.floor(down * bottom), 1, 1));
}

/** What a smart object shows of the `canvas` of its contents. Undefined if that is all of it. */
export function peepholeOf(holder: Layer, canvas: Rect, design: Design): Peephole | undefined {
  const window = windowOf(holder, design);
  if (!window.opening) return undefined;
  const frame = boxWithin(canvas, designersFrame(design.before(holder) ?? holder));
  const shows = ({ x, y }: Point): boolean =>
    isInView(window, { x: (x - frame.left) / widthOf(frame), y: (y - frame.top) / heightOf(frame) });
  return { key: String(idOf(window)), box: boxWithin(frame, window.opening.box), shows };
}
