import { areaOf, contains, grow, heightOf, intersect, isEmpty, type Rect, roundOut, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { type Field, sampleField } from "../../raster/field.js";
import { boxOf, maskedInkOf, masksOf, stageOf } from "../coverage.js";

// How far point text can grow from where the designer put it, before it looks wrong.

export const SIDES = ["left", "top", "right", "bottom"] as const;
export type Side = (typeof SIDES)[number];

/** Where one side of the room ends. */
export interface Wall {
  at: number;
  /** What text that passes it does, such as `runs into "Icon"`. */
  fault: string;
}

export interface Room {
  walls: Record<Side, Wall>;
  /** Whether the text lies halfway up a panel that is not much taller. */
  isButton: boolean;
}

/** Of the shorter side of the canvas. */
const MARGIN = 0.02;
/** In ems: what is kept free beside a neighbour, or inside a panel's edge. */
const GAP = 0.5;
/** In ems: how far the letters of another word may rise above, or hang below, the template's. */
const LETTER_REACH = 0.35;
/** A fainter layer is decoration, and stands in no text's way. */
const LEAST_OPACITY = 0.3;
/** Of 255: a panel may be faint, as long as it has an edge. */
const LEAST_PANEL_ALPHA = 12;

/** 1 where outwards is the way that coordinates grow. */
function outwards(side: Side): number {
  return side === "right" || side === "bottom" ? 1 : -1;
}

/** The ends of the unbroken stretch of a row or column that holds its `middle`. */
function stretchIn(ink: Field, line: Rect, middle: number): [number, number] | undefined {
  const samples = sampleField(ink, line, 8);
  const least = Math.max(LEAST_PANEL_ALPHA, samples[middle] / 2);
  if (!(samples[middle] >= least)) return undefined;
  const end = samples.subarray(middle).findIndex((alpha) => alpha < least);
  return [
    samples.subarray(0, middle).findLastIndex((alpha) => alpha < least) + 1,
    end < 0 ? samples.length : middle + end,
  ];
}

/** The part of a layer that lies behind all of `ink`. One layer may hold several buttons, or a round one. */
function panelIn(layer: Layer, ink: Rect, stage: Rect): Rect | undefined {
  const box = intersect(roundOut(boxOf(layer)), stage);
  const [x, y] = [(ink.left + ink.right) >> 1, (ink.top + ink.bottom) >> 1];
  const field = contains(grow(box, 1), ink) ? maskedInkOf(layer, box) : undefined;
  const across = field && stretchIn(field, { ...box, top: y, bottom: y + 1 }, x - box.left);
  const down = field && stretchIn(field, { ...box, left: x, right: x + 1 }, y - box.top);
  // A shape with nothing behind the text is a button's outline.
  if (!across || !down) return field && layer.kind === "fill" && layer.block("vstk") ? box : undefined;
  const [left, right] = across.map((end) => box.left + end);
  const [top, bottom] = down.map((end) => box.top + end);
  return contains(grow({ left, top, right, bottom }, 1), ink) ? { left, top, right, bottom } : undefined;
}

/** The side of `ink` that a box lies on, in line with it. */
function sideOf(box: Rect, ink: Rect): Side | undefined {
  const sharedWidth = Math.min(box.right, ink.right) - Math.max(box.left, ink.left);
  const sharedHeight = Math.min(box.bottom, ink.bottom) - Math.max(box.top, ink.top);
  const isLevel = sharedHeight > Math.min(heightOf(box), heightOf(ink)) / 3;
  const isInColumn = sharedWidth > Math.min(widthOf(box), widthOf(ink)) / 3;
  if (isLevel && sharedWidth < 2) return box.left < ink.left ? "left" : "right";
  if (isInColumn && sharedHeight < 2) return box.top < ink.top ? "top" : "bottom";
  return undefined;
}

const OPPOSITE: Record<Side, Side> = { left: "right", top: "bottom", right: "left", bottom: "top" };

/** A hairline or a speck beside the text counts, but not a wide picture's clear corner. */
function hasInkInLine(layer: Layer, box: Rect, ink: Rect, side: Side): boolean {
  if (layer.kind === "text" || side === "top" || side === "bottom") return true;
  const band = intersect(box, { ...box, top: ink.top, bottom: ink.bottom });
  const y = (band.top + band.bottom) >> 1;
  const field = maskedInkOf(layer, box);
  return field !== undefined && sampleField(field, { ...band, top: y, bottom: y + 1 }, 8).some((alpha) => alpha > 64);
}

/** The room around `ink`, which is where the layer's words were. `em` is their size on the canvas. */
export function roomOf(layer: Layer, ink: Rect, em: number, hasFrame: boolean): Room {
  const stage = stageOf(layer);
  const edge = [...layer.ancestors()].some(({ isArtboard }) => isArtboard) ? "artboard" : "canvas";
  const walls = Object.fromEntries(
    SIDES.map((side) => [side, { at: stage[side], fault: `leaves the ${edge}` }]),
  ) as Room["walls"];
  /** No wall takes away what the designer's own words use. */
  const narrow = (side: Side, limit: number, gap: number, fault: string): void => {
    const way = outwards(side);
    const needed = ink[side] * way + (side === "top" || side === "bottom" ? LETTER_REACH * em : 0);
    const at = Math.max(needed, limit * way - gap);
    if (at < walls[side].at * way) walls[side] = { at: at * way, fault };
  };
  const enclose = (box: Rect, gap: number, fault: string): void => {
    for (const side of SIDES) narrow(side, box[side], gap, fault);
  };
  enclose(stage, MARGIN * Math.min(widthOf(stage), heightOf(stage)), `runs into the edge of the ${edge}`);
  if (hasFrame) return { walls, isButton: false };
  for (const masked of [layer, ...layer.ancestors()]) {
    for (const { bounds } of masksOf(masked, stage))
      if (bounds && contains(bounds, ink)) enclose(bounds, 0, `is cut by the mask of "${masked.name}"`);
  }

  const others = layer.document.descendants();
  const own = others.indexOf(layer);
  const seen = intersect(roundOut(ink), stage);
  let isButton = false;
  for (const [index, other] of isEmpty(seen) ? [] : others.entries()) {
    if (other === layer || other.kind === "group" || other.kind === "adjustment" || !other.isShown) continue;
    const isBehind = index > own && other.kind !== "text" && !other.clipBase;
    const panel = isBehind ? panelIn(other, seen, stage) : undefined;
    if (panel && areaOf(panel) < areaOf(stage)) {
      enclose(panel, GAP * em, `leaves "${other.name}", which lies behind it`);
      const offCentre = Math.abs(panel.top + panel.bottom - ink.top - ink.bottom) / 2;
      isButton ||= offCentre < GAP * em && heightOf(panel) < heightOf(ink) + 4 * em;
    }
    // Whatever lies further down is covered, or outside the room.
    if (panel && other.opacity * other.fillOpacity > 0.9 && other.blendMode === "normal") break;
    const box = intersect(roundOut(boxOf(other)), stage);
    const side = isEmpty(box) || other.opacity < LEAST_OPACITY || other.clipped ? undefined : sideOf(box, ink);
    const isNearer = side && (box[OPPOSITE[side]] - walls[side].at) * outwards(side) < GAP * em;
    if (side && isNearer && hasInkInLine(other, box, seen, side))
      narrow(side, box[OPPOSITE[side]], GAP * em, `runs into "${other.name}"`);
  }
  return { walls, isButton };
}

/** The wall that `ink` passes farthest, and by how much. Undefined if it fits. */
export function breachOf({ walls }: Room, ink: Rect, slack: number = 0): (Wall & { by: number }) | undefined {
  const breaches = SIDES.map((side) => ({ ...walls[side], by: (ink[side] - walls[side].at) * outwards(side) }));
  const [worst] = breaches.sort((a, b) => b.by - a.by);
  return !isEmpty(ink) && worst.by > slack ? worst : undefined;
}
