import { Derived, Memo } from "../../base/memo.js";
import type { Rect } from "../../base/rect.js";
import {
  areaOf,
  contains,
  EMPTY_RECT,
  grow,
  heightOf,
  intersect,
  isEmpty,
  union,
  unionOf,
  widthOf,
} from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf } from "../../document/pixels.js";
import { textOf } from "../../edit/text/index.js";
import { constantField } from "../../raster/field.js";
import { product, totalOf } from "../../raster/plane-math.js";
import { above, Tally } from "../../raster/regions.js";
import { hasSoundText } from "../../text/stored-text.js";
import { averagedField, cellsOf } from "../sight/cells.js";
import { inkOf } from "../sight/coverage.js";
import type { Design } from "../sight/design.js";
import { isLooseText } from "../sight/design.js";
import type { Words } from "./surface.js";
import { LEAST_OPACITY } from "./surface.js";

// What a row can put in a text's way: other text, as it is now, and a picture that has outgrown the designer's.

/** A neighbour is looked at in about so many cells along its longer side. */
const CELLS = 400;
/** If the designer's words share more than this of their ink with a layer, they are meant to lie on it. */
const MOST_SHARED = 0.05;

/** In ems: how far apart two edges that line up may be, and two texts that belong together. */
const [SAME_EDGE, NEARBY] = [0.2, 3];

/** For the channels of a layer. Whether it is shown changes its record, but not those. */
const inks = new Derived<object, { cell: number; tally: Tally }>();

function inkCellsOf(layer: Layer): { cell: number; tally: Tally } {
  return inks.get(layer.record.channels, () => {
    const { bounds } = layer;
    const cell = Math.ceil(Math.min(Math.max(widthOf(bounds), heightOf(bounds)) / CELLS, heightOf(bounds) / 16));
    const ink = inkOf(layer, bounds) ?? constantField(0);
    return { cell, tally: new Tally(above(averagedField(ink, cellsOf(bounds, cell), cell), 64)) };
  });
}

export class Neighbours {
  private readonly areUnder = new Memo<boolean>(Infinity);
  private readonly layers: Layer[];

  constructor(
    present: Layer,
    private readonly words: Words,
    private readonly design: Design,
  ) {
    this.layers = present.document.descendants().filter((layer) => layer.isShown && layer !== present);
  }

  /** The first neighbour with more than `speck` square pixels in the boxes, and those boxes. None under the ground counts. */
  firstIn(boxes: readonly Rect[], speck: number, groundId?: number): { layer: Layer; boxes: Rect[] } | undefined {
    const around = unionOf(boxes);
    for (const layer of this.layers) {
      if (layer.id === groundId) return undefined;
      const reach = intersect(around, this.placeOf(layer));
      if (isEmpty(reach) || this.isUnderWords(layer)) continue;
      const { cell, tally } = inkCellsOf(layer);
      const areas = boxes.map((box) => tally.countIn(cellsOf(intersect(box, reach), cell)) * cell ** 2);
      if (areas.reduce((sum, area) => sum + area, 0) > speck)
        return { layer, boxes: boxes.filter((_, i) => areas[i] > 0) };
    }
    return undefined;
  }

  sharesEdge(side: "left" | "right"): boolean {
    const { bounds, em } = this.words;
    const others = this.layers
      .filter(({ kind }) => kind === "text")
      .map((layer) => (this.design.before(layer) ?? layer).bounds);
    const isNear = (box: Rect, edge: "left" | "right"): boolean => Math.abs(box[edge] - bounds[edge]) < SAME_EDGE * em;
    // One of the same length tells nothing, and one far away belongs to something else.
    const isBeside = (box: Rect): boolean => !isEmpty(intersect(box, grow(bounds, NEARBY * em)));
    return others.some((box) => isBeside(box) && isNear(box, side) && !isNear(box, side === "left" ? "right" : "left"));
  }

  staleTwin(): Layer | undefined {
    const { layer: own, bounds } = this.words;
    const overlaps = (layer: Layer): boolean =>
      areaOf(intersect(layer.bounds, bounds)) > areaOf(union(layer.bounds, bounds)) / 2;
    const hasOwnWords = (layer: Layer): boolean => hasSoundText(layer) && textOf(layer).content === textOf(own).content;
    return this.layers.find((layer) => overlaps(layer) && hasOwnWords(layer) && this.isUnderWords(layer));
  }

  /** Empty for a layer that is no neighbour. */
  private placeOf(layer: Layer): Rect {
    if (layer.kind === "text") return layer.opacity >= LEAST_OPACITY && isLooseText(layer) ? layer.bounds : EMPTY_RECT;
    const old = this.design.before(layer);
    const isPicture = layer.kind === "pixel" || layer.kind === "smartObject";
    // What a mask or a clipping base lets through was there before.
    const hasGrown =
      isPicture && old && !contains(grow(old.bounds, 1), layer.bounds) && !layer.clipped && !pixelMaskOf(layer);
    return hasGrown ? layer.bounds : EMPTY_RECT;
  }

  /** Such as a copy of the words for a shadow, or a huge faint figure behind them. */
  private isUnderWords(layer: Layer): boolean {
    return this.areUnder.get(String(layer.id), () => {
      const { ink, bounds } = this.words;
      const old = this.design.before(layer) ?? layer;
      const common = intersect(bounds, old.bounds);
      const theirs = !isEmpty(common) && inkOf(old, common);
      if (!theirs) return false;
      const lesser = Math.min(totalOf(ink, bounds), totalOf(theirs, old.bounds));
      return totalOf(product(ink, theirs), common) > MOST_SHARED * lesser;
    });
  }
}
