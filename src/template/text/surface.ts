import type { Point } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { areaOf, contains, grow, intersect } from "../../base/rect.js";
import { colorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import type { Field } from "../../raster/field.js";
import { flatten, rectField } from "../../raster/field.js";
import type { Raster } from "../../raster/raster.js";
import type { Region } from "../../raster/regions.js";
import {
  above,
  allBut,
  both,
  bytesOver,
  coloredLike,
  either,
  joinedTo,
  levelAtRank,
  stepsIn,
  Tally,
  widened,
  withGapsClosed,
} from "../../raster/regions.js";
import { alignToLanes } from "../../raster/surface.js";
import { finishedPaint } from "../../render/compositor.js";
import { averagedField, averagedPaint, cellsOf, pixelsOfCells, skimmedField } from "../sight/cells.js";
import { boxOf, shownInkOf, stageOf } from "../sight/coverage.js";
import { isLooseText } from "../sight/design.js";
import { reaches, sceneOf, showingOf } from "../sight/showing.js";

// The surface that a designer's words lie on, found in the pixels of the picture without its text.

/** The designer's words. */
export interface Words {
  layer: Layer;
  ink: Field;
  bounds: Rect;
  /** Their size on the canvas. */
  em: number;
  /** What is kept free beside them, across and down the canvas. */
  gap: Point;
}

export interface TextSurface {
  /** The side of a cell, in pixels. */
  readonly cell: number;
  /** The cells that are no part of it. */
  readonly walls: Tally;
  /** The same, less those that the designer's words come as near to as new ones may. */
  readonly farWalls: Tally;
  /** The ids of the topmost layer behind all of the words, and of the topmost that is opaque too. */
  readonly panelId?: number;
  readonly groundId?: number;
  readonly bytes: number;
}

const CELLS_PER_EM = 12;
const MOST_CELLS = 600_000;
/** Of 255, between a cell's neighbours: the least step that is an edge, and the least where a panel is known to end. */
const [EDGE_STEP, PANEL_EDGE_STEP] = [18, 4];
/** Under the words, so many cells in a hundred may be at an edge that the designer let them cross. */
const TEXTURE_RANK = 0.8;
/** A step at that rank which makes a surface a texture, and how much larger an edge in it must be. */
const [TEXTURED_STEP, TEXTURE_MARGIN] = [6, 2.5];
/** In ems: in a texture, half the width of the thinnest thing that is more than grain. */
const GRAIN = 0.2;
/** A colour under less than this share of the words is one that they only graze. */
const LEAST_COLOR_SHARE = 0.04;
/** Of 255: a panel may be faint, as long as it has an edge. */
const LEAST_PANEL_ALPHA = 12;
const [COVERING_SHARE, OPAQUE] = [0.95, 0.9];
/** A fainter layer is decoration, and stands in no text's way. */
export const LEAST_OPACITY = 0.3;
/** Unlike any paper, so that where a picture is clear is another surface than where it is white. */
const BEHIND_ALL = [0.6, 0.4, 0.8];

/** The layers of the scenery that show and have ink, top first. */
export function sceneryOf({ document }: Layer): Layer[] {
  return document
    .descendants()
    .filter((each) => each.isShown && each.kind !== "group" && each.kind !== "adjustment" && !isLooseText(each));
}

/** The layers that lie behind all of the words, down to the first opaque one, with where each is. */
function layersBehind(
  { layer, bounds }: Words,
  own: Region,
  cell: number,
): { layer: Layer; region: Region; isOpaque: boolean }[] {
  const order = layer.document.descendants();
  const below = sceneryOf(layer).filter((each) => order.indexOf(each) > order.indexOf(layer));
  const [found, count] = [[] as ReturnType<typeof layersBehind>, new Tally(own).total];
  const seen = grow(intersect(bounds, stageOf(layer)), -1);
  for (const each of below.filter((each) => contains(boxOf(each), seen))) {
    const ink = shownInkOf(each, pixelsOfCells(own.bounds, cell));
    if (!ink) continue;
    const alpha = skimmedField(ink, own.bounds, cell);
    const usual = levelAtRank(alpha, own, 0.5);
    const region = above(alpha, Math.max(LEAST_PANEL_ALPHA, usual / 2));
    if (new Tally(both(region, own)).total < COVERING_SHARE * count) continue;
    const isOpaque = (usual / 255) * each.opacity * each.fillOpacity > OPAQUE && each.blendMode === "normal";
    found.push({ layer: each, region, isOpaque });
    if (isOpaque) break;
  }
  return found;
}

function backdropOf({ document }: Layer, cells: Rect, cell: number): Raster {
  const area = pixelsOfCells(alignToLanes(cells), cell);
  const scene = sceneOf(document, area, (each) => each.visible && !isLooseText(each) && reaches(each, area));
  const averaged = averagedPaint(finishedPaint(scene), document.space, cells, cell);
  return flatten(convertRaster(averaged, document.space, colorSpace("rgb", 8)), BEHIND_ALL, 8);
}

/** In a texture an edge tells little, so the layers that lie on it are asked where they are. */
function layersOnTexture({ layer }: Words, own: Region, ground: Layer | undefined, cell: number): Region[] {
  const area = pixelsOfCells(own.bounds, cell);
  const scenery = sceneryOf(layer);
  const upper = scenery.slice(0, ground ? scenery.indexOf(ground) : 0);
  return upper
    .filter((each) => each.opacity >= LEAST_OPACITY && each.blendMode === "normal" && reaches(each, area))
    .flatMap((each) => shownInkOf(each, area) ?? [])
    .map((ink) => above(averagedField(ink, own.bounds, cell), 255 * LEAST_OPACITY))
    .filter((region) => new Tally(both(region, own)).total === 0);
}

/** Where the words' masks, or the layers above them, would hide much more than they do of the designer's. */
function hiddenFrom({ layer }: Words, own: Region, cell: number): Region[] {
  const showing = showingOf(layer, pixelsOfCells(own.bounds, cell));
  if (!showing) return [];
  const shown = averagedField(showing, own.bounds, cell);
  // Words that the designer hid, or faded out, are not helped by being made smaller.
  const usual = levelAtRank(shown, own, 0.1);
  return usual > LEAST_PANEL_ALPHA ? [allBut(above(shown, usual / 2))] : [];
}

/** The surface under the words, as far as it lies in `area`. */
export function surfaceOf(words: Words, area: Rect): TextSurface {
  const { layer, em, gap, bounds } = words;
  const cell = Math.max(1, Math.round(em / CELLS_PER_EM), Math.ceil(Math.sqrt(areaOf(area) / MOST_CELLS)));
  const cells = cellsOf(area, cell);
  const inkLevels = averagedField(words.ink, cells, cell);
  const touched = above(inkLevels, 8);
  const own = above(inkLevels, levelAtRank(inkLevels, touched, 0.9) / 3);
  const behind = layersBehind(words, own, cell);
  const ground = behind.find(({ isOpaque }) => isOpaque);

  const backdrop = backdropOf(layer, cells, cell);
  const steps = stepsIn(backdrop);
  const texture = levelAtRank(steps, own, TEXTURE_RANK);
  const edgesOver = (step: number): Region => above(steps, step + TEXTURE_MARGIN * texture);
  const alike = coloredLike(backdrop, own, Math.max(1, LEAST_COLOR_SHARE * new Tally(own).total));
  const isTextured = texture >= TEXTURED_STEP;
  const passable = either(allBut(edgesOver(EDGE_STEP)), alike);
  // A faint edge may be sharpest just inside the panel.
  const flat = allBut(widened(edgesOver(PANEL_EDGE_STEP), 1));
  const panels = behind.map(({ region }) => either(region, flat));
  const reached = joinedTo(panels.reduce(both, passable), isTextured ? own : both(own, alike));

  const open = isTextured ? withGapsClosed(reached, Math.ceil((GRAIN * em) / cell)) : reached;
  const obstacles = isTextured ? layersOnTexture(words, own, ground?.layer, cell) : [];
  const offGround = isTextured && ground ? [allBut(ground.region)] : [];
  const blocked = [...obstacles, ...offGround, ...hiddenFrom(words, own, cell)].reduce(either, allBut(open));

  // No wall takes away what the designer's own words use.
  const near = widened(touched, Math.ceil(gap.x / cell) + 1, Math.ceil(gap.y / cell) + 1);
  const used = both(near, bytesOver(rectField(grow(cellsOf(bounds, cell), 1)), cells));
  const [walls, farWalls] = [used, near].map((spared) => new Tally(both(blocked, allBut(spared))));
  return {
    cell,
    walls,
    farWalls,
    panelId: behind[0]?.layer.id,
    groundId: ground?.layer.id,
    bytes: walls.bytes + farWalls.bytes,
  };
}
