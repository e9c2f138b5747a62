import type { Point } from "../../base/matrix.js";
import { Memo } from "../../base/memo.js";
import type { Rect } from "../../base/rect.js";
import {
  contains,
  grow,
  grownBy,
  heightOf,
  intersect,
  isEmpty,
  roundOut,
  union,
  unionOf,
  widthOf,
} from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { emOf, textOf } from "../../edit/text/index.js";
import { rectField } from "../../raster/field.js";
import type { Tally } from "../../raster/regions.js";
import type { TextModel } from "../../text/model.js";
import { pixelsOfCells } from "../sight/cells.js";
import { inkOf, stageOf } from "../sight/coverage.js";
import type { Design } from "../sight/design.js";
import { faultAt } from "./fault.js";
import { Neighbours } from "./neighbours.js";
import type { TextSurface, Words } from "./surface.js";
import { surfaceOf } from "./surface.js";

// How far text can grow from where the designer put it, before it looks wrong.

export const SIDES = ["left", "top", "right", "bottom"] as const;
export type Side = (typeof SIDES)[number];

export interface Breach {
  /** What the text does, such as `runs into "Icon"`. */
  fault: string;
  /** In pixels. */
  by: number;
}

/** Of the shorter side of the canvas. */
const MARGIN = 0.02;
/** In ems: what is kept free along a line, and above and below it. */
const [GAP, LINE_GAP] = [0.5, 0.04];
/** In ems: how far the letters of another word may rise above, or hang below, the template's. */
const LETTER_REACH = 0.35;
/** In ems: how far around the designer's words the surface is looked at first, across and down. */
const [NEAR_ACROSS, NEAR_DOWN] = [10, 2.5];
/** In pixels: anti-aliasing reaches this far past an outline. */
export const FRINGE = 1;
/** In square ems: letters' boxes have empty corners, so this much of something else may lie in them. */
const SPECK = 0.02;

/** 1 where outwards is the way that coordinates grow. */
function outwards(side: Side): number {
  return side === "right" || side === "bottom" ? 1 : -1;
}

/** How many cells of a wall have their middle in the box. */
function wallsIn(walls: Tally, cell: number, box: Rect): number {
  const [left, top, right, bottom] = SIDES.map((side) => Math.round(box[side] / cell));
  return walls.countIn({ left, top, right: Math.max(right, left + 1), bottom: Math.max(bottom, top + 1) });
}

/** The ways that a text's lines run, and follow one another, on the canvas. */
export function directionsOf({ matrix: [xx, xy, yx, yy], vertical }: TextModel): { along: Point; onward: Point } {
  const unit = (x: number, y: number): Point => ({ x: x / (Math.hypot(x, y) || 1), y: y / (Math.hypot(x, y) || 1) });
  return vertical ? { along: unit(yx, yy), onward: unit(-xx, -xy) } : { along: unit(xx, xy), onward: unit(yx, yy) };
}

function gapOf(text: TextModel): Point {
  const { x, y } = directionsOf(text).along;
  const side = (share: number): number => emOf(text) * Math.max(LINE_GAP, GAP * Math.abs(share));
  return { x: side(x), y: side(y) };
}

/** The room of one text layer: its surface, within its stage, less what other text and new pictures take up. */
export class Room {
  private readonly words: Words;
  readonly stage: Rect;
  /** The stage less its margin. */
  private readonly limits: Rect;
  private readonly neighbours: Neighbours;
  private readonly surfaces = new Memo<TextSurface>(Infinity);

  /** `bounds` is where the designer's words are, which a layer without pixels does not tell. */
  constructor(
    private readonly present: Layer,
    private readonly design: Design,
    bounds: Rect,
  ) {
    const layer = design.before(present) ?? present;
    const text = textOf(layer);
    const ink = (!isEmpty(layer.bounds) && inkOf(layer, bounds)) || rectField(roundOut(bounds));
    this.words = { layer, ink, bounds: roundOut(bounds), em: emOf(text), gap: gapOf(text) };
    const shown = design.seenThrough && roundOut(design.seenThrough.box);
    this.stage = shown && contains(shown, bounds) ? intersect(stageOf(layer), shown) : stageOf(layer);
    const margin = MARGIN * Math.min(widthOf(this.stage), heightOf(this.stage));
    const used = isEmpty(bounds) ? bounds : grownBy(bounds, { x: 0, y: LETTER_REACH * this.words.em });
    this.limits = intersect(union(grow(this.stage, -margin), intersect(used, this.stage)), this.stage);
    this.neighbours = new Neighbours(present, this.words, design);
  }

  /** Where the designer's words are. */
  get own(): Rect {
    return this.words.bounds;
  }

  /** Whether letters in these boxes look right: on the surface, and a gap away from all else. `spacing` scales the gap. */
  holds(boxes: readonly Rect[], spacing: number = 1): boolean {
    const ink = unionOf(boxes);
    if (isEmpty(ink)) return true;
    // Hinting may move a letter's edge by a pixel.
    if (!contains(this.limits, ink) || !contains(this.stage, grow(ink, FRINGE))) return false;
    const gap = { x: this.words.gap.x * spacing, y: this.words.gap.y * spacing };
    const surface = this.surfaceFor(ink);
    const keepsClear = (box: Rect): boolean =>
      !surface ||
      (wallsIn(surface.farWalls, surface.cell, grownBy(box, gap)) === 0 &&
        wallsIn(surface.walls, surface.cell, box) === 0);
    const spaced = boxes.map((box) => (contains(this.own, box) ? box : grownBy(box, gap)));
    return boxes.every(keepsClear) && !this.neighbours.firstIn(spaced, this.speck, surface?.groundId);
  }

  /** What is wrong with letters in these boxes, if they really leave the room. */
  breachOf(boxes: readonly Rect[]): Breach | undefined {
    const ink = unionOf(boxes);
    if (isEmpty(ink)) return undefined;
    const surface = this.surfaceFor(ink);
    const inner = boxes.map((box) => grow(box, -FRINGE)).filter((box) => !isEmpty(box));
    const extentOf = (strays: readonly Rect[]): number => {
      const { x, y } = this.words.gap;
      return (x >= y ? widthOf : heightOf)(unionOf(strays));
    };
    const walled = surface ? inner.map((box) => wallsIn(surface.walls, surface.cell, box) * surface.cell ** 2) : [];
    if (surface && walled.reduce((sum, area) => sum + area, 0) > this.speck) {
      const strays = inner.filter((_, i) => walled[i] > 0);
      return { fault: faultAt(strays, this.words, surface), by: extentOf(strays) };
    }
    const met = this.neighbours.firstIn(inner, this.speck, surface?.groundId);
    return met ? { fault: `runs into "${met.layer.name}"`, by: extentOf(met.boxes) } : this.breachOfStage(ink);
  }

  /** How far the designer's words could move each way, and which of those ways end at the edge of their surface. */
  freeAround(isFar: boolean): { box: Rect; walled: Side[] } {
    const { own, limits } = this;
    const surface = isEmpty(intersect(own, this.stage))
      ? undefined
      : this.surfaceIn(isFar ? this.stage : this.areas()[0]);
    const [box, walled] = [{ ...limits }, [] as Side[]];
    if (!surface) return { box, walled };
    const { cell, walls } = surface;
    const looked = pixelsOfCells(walls.bounds, cell);
    for (const side of SIDES) {
      const way = outwards(side);
      const stripAt = (at: number): Rect => ({
        ...own,
        [side]: at + way * cell,
        [SIDES[(SIDES.indexOf(side) + 2) % 4]]: at,
      });
      const end = way * Math.min(way * limits[side], way * looked[side]);
      const isWall = (at: number): boolean => wallsIn(walls, cell, stripAt(at)) > 0;
      let at = own[side];
      while (
        way * at < way * end &&
        !isWall(at) &&
        !(isFar && this.neighbours.firstIn([stripAt(at)], 0, surface.groundId))
      )
        at += way * cell;
      box[side] = way * Math.min(way * at, way * end);
      if (way * at < way * end && isWall(at)) walled.push(side);
    }
    return { box, walled };
  }

  /** Whether another text starts, or ends, where the designer's words do. */
  sharesEdge(side: "left" | "right"): boolean {
    return this.neighbours.sharesEdge(side);
  }

  /** A layer under or over the designer's words that has the same, as for an outline, and that the row leaves. */
  staleTwin(): Layer | undefined {
    return this.neighbours.staleTwin();
  }

  private get speck(): number {
    return SPECK * this.words.em ** 2;
  }

  private breachOfStage(ink: Rect): Breach | undefined {
    const edge = [...this.present.ancestors()].some(({ isArtboard }) => isArtboard) ? "artboard" : "canvas";
    const past = (side: Side): number => (ink[side] - this.limits[side]) * outwards(side);
    const worst = SIDES.reduce((most, side) => (past(side) > past(most) ? side : most));
    if (past(worst) <= FRINGE) return undefined;
    const hasMargin = this.limits[worst] !== this.stage[worst];
    return { fault: hasMargin ? `runs into the edge of the ${edge}` : `leaves the ${edge}`, by: past(worst) };
  }

  /** Ever larger parts of the stage. Most words stay near the designer's, and then no more need be drawn. */
  private areas(): Rect[] {
    const { own, stage } = this;
    const { em } = this.words;
    const near = grownBy(own, { x: Math.max(NEAR_ACROSS * em, widthOf(own)), y: NEAR_DOWN * em });
    const band = { ...near, left: stage.left, right: stage.right };
    return [near, band, stage].map((area) => intersect(roundOut(area), stage));
  }

  /** Undefined if the designer's words lie off the stage, and so on no surface. */
  private surfaceFor(ink: Rect): TextSurface | undefined {
    if (isEmpty(intersect(this.own, this.stage))) return undefined;
    const needed = intersect(grownBy(ink, this.words.gap), this.stage);
    return this.surfaceIn(this.areas().find((area) => contains(area, needed)) ?? this.stage);
  }

  private surfaceIn(area: Rect): TextSurface {
    const name = `surface ${Object.values(area)} ${Object.values(this.own)}`;
    return this.surfaces.get(name, () =>
      this.design.remembered(this.words.layer, name, () => surfaceOf(this.words, area)),
    );
  }
}
