import { areaOf, heightOf, intersect, isEmpty, type Rect, rectAt, roundOut, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement, warpOf } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import type { EditContext } from "../../edit/context.js";
import { contentOfFile, fileOf } from "../../edit/smart-objects/index.js";
import { shownEffects } from "../../effects/index.js";
import { scoped } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { constantField, type Field, planeOf, rectField, samplesField } from "../../raster/field.js";
import { combine, product, totalOf } from "../../raster/plane-math.js";
import { alignToLanes } from "../../raster/surface.js";
import { gatesOf } from "../../render/blending-options.js";
import { paintsOver } from "../colors.js";
import { boxOf, inkOf, maskedInkOf, masksOf, stageOf } from "../coverage.js";

// How much of a layer can be seen, from a few of its rows.

/** Something that hides a part of a layer. Its field is what it lets through. */
interface Veil {
  reason: string;
  field: Field;
}

interface Sight {
  /** Of the layer's ink. */
  share: number;
  /** What hides the most. */
  reason: string;
}

const SAMPLED_ROWS = 12;
const MOST = 0.5;
/** A template may hide much of its own content. New content is worth a warning if it shows this much less of itself. */
const CLEARLY_LESS = 0.75;
/** Under this share, what the template does with its own content is no excuse. */
const SLIVER = 0.1;
const FULL_BOX = 0.97;

/** A layer's own mask, its groups' masks and the edge of the canvas. */
function masksAround(layer: Layer, area: Rect): Veil[] {
  const masks = [layer, ...layer.ancestors()].flatMap((masked) => {
    const reason = masked === layer ? "its mask hides it" : `the mask of the group "${masked.name}" hides it`;
    return masksOf(masked, area).map(({ field }) => ({ reason, field }));
  });
  return [{ reason: "it lies outside the canvas or its artboard", field: rectField(stageOf(layer)) }, ...masks];
}

function isPaintedOver(layer: Layer): boolean {
  return shownEffects(layer).some(({ kind, settings }) => kind.endsWith("Overlay") && paintsOver(settings));
}

/** An overlay keeps a logo's outline, but of a picture without clear parts it leaves a plain box. */
function isPlainBox(layer: Layer): boolean {
  const ink = layer.kind !== "text" && isPaintedOver(layer) ? inkOf(layer, layer.bounds) : undefined;
  return ink !== undefined && totalOf(ink, layer.bounds) > FULL_BOX * areaOf(layer.bounds);
}

function clipping(layer: Layer, area: Rect): Veil[] {
  const base = layer.clipBase;
  if (!base) return [];
  if (isPaintedOver(base) && !base.byteSetting("infx"))
    return [{ reason: `an overlay on "${base.name}", which it is clipped to, covers it`, field: constantField(0) }];
  const field = base.visible ? maskedInkOf(base, area) : constantField(0);
  return field ? [{ reason: `it is clipped to "${base.name}"`, field }] : [];
}

/** What `upper` lets through of a layer below it. Undefined if it only tints that, or lies elsewhere. */
function coverBy(upper: Layer, layer: Layer, area: Rect): Field | undefined {
  if (upper.kind === "group" || upper.kind === "adjustment" || isEmpty(intersect(boxOf(upper), area))) return undefined;
  const shared = new Set(layer.ancestors());
  const groups = [...upper.ancestors()].filter((group) => !shared.has(group));
  const base = upper.clipBase;
  const members = [upper, ...groups];
  const isNormal = members.every(({ blendMode }) => blendMode === "normal" || blendMode === "pass_through");
  // What is clipped to the layer itself is its texture. What is clipped to another lies within that one.
  const isApart = !base || base === layer.clipBase;
  if (!upper.isShown || !isNormal || !isApart || gatesOf(upper)?.length) return undefined;
  const opacity = members.reduce((left, member) => left * member.opacity * member.fillOpacity, 1);
  const ink = opacity > MOST ? maskedInkOf(upper, area, groups) : undefined;
  const within = ink && product(ink, rectField(stageOf(upper)));
  return within && combine([within], (plane) => plane.scaleAndOffset(-opacity, 1));
}

function layersAbove(layer: Layer, area: Rect): Veil[] {
  const layers = layer.document.descendants();
  return layers.slice(0, layers.indexOf(layer)).flatMap((upper) => {
    const field = coverBy(upper, layer, area);
    return field ? [{ reason: `the layer "${upper.name}" covers it`, field }] : [];
  });
}

/** Undefined for a layer without ink. */
function sightOf(layer: Layer, part: Rect = layer.bounds): Sight | undefined {
  const area = intersect(roundOut(part), layer.bounds);
  const ink = isEmpty(area) ? undefined : inkOf(layer, area);
  if (!ink) return undefined;
  const veils = [...masksAround(layer, area), ...clipping(layer, area), ...layersAbove(layer, area)];
  // The ink that is left before each veil, and after the last.
  const left = new Array<number>(veils.length + 1).fill(0);
  const rows = Math.min(SAMPLED_ROWS, heightOf(area));
  for (let i = 0; i < rows; i++) {
    const row = rectAt(area.left, area.top + Math.floor(((i + 0.5) * heightOf(area)) / rows), widthOf(area), 1);
    scoped(() => {
      const plane = planeOf(ink, alignToLanes(row));
      for (let step = 0; step < left.length; step++) {
        if (step > 0) plane.multiply(planeOf(veils[step - 1].field, plane.area));
        left[step] += kernels.total(plane.at(row), plane.stride, widthOf(row), 1);
      }
    });
  }
  const losses = veils.map((_, i) => left[i] - left[i + 1]);
  const { reason } = veils[losses.indexOf(Math.max(...losses))];
  return left[0] > 0 ? { share: left[veils.length] / left[0], reason } : undefined;
}

/** The shares of a wrapped smart object's frame, and of its content's ink, that face the viewer. */
async function facingShares(layer: Layer, context: EditContext): Promise<[frame: number, ink: number]> {
  const placement = layer.kind === "smartObject" ? readPlacement(layer) : undefined;
  const columns = (placement && warpOf(placement)?.columns) ?? [0, 1];
  const [first, last] = [columns[0], columns[columns.length - 1]];
  const entry = placement && last - first < 1 ? findLinkedFile(layer.document, placement.fileId) : undefined;
  const file = entry && (await fileOf(entry, context));
  if (!file) return [1, 1];
  const content = await contentOfFile(file, 1, context);
  const { bounds, alpha } = (await content.picture(content.width, content.height)).raster;
  if (!alpha) return [last - first, last - first];
  const facing = {
    ...bounds,
    left: bounds.left + first * widthOf(bounds),
    right: bounds.left + last * widthOf(bounds),
  };
  const [seen, all] = [roundOut(facing), bounds].map((area) => totalOf(samplesField(alpha, bounds), area));
  return [last - first, all > 0 ? seen / all : 1];
}

export interface NewContent {
  /** Such as "The new picture". */
  subject: string;
  /** The layers that show it. It is hidden only if it is in all of them. */
  layers: readonly Layer[];
  /** Each layer as it was, if it was there. */
  before(layer: Layer): Layer | undefined;
  /** The part of a layer that is new, if not all of it. */
  partOf?(layer: Layer): Rect;
}

async function complaintAbout(layer: Layer, content: NewContent, context: EditContext): Promise<string | undefined> {
  const switchedOff = [layer, ...layer.ancestors()].find(({ visible, opacity }) => !visible || opacity === 0);
  if (switchedOff)
    return `cannot be seen: ${switchedOff === layer ? "the layer" : `the group "${switchedOff.name}"`} is hidden`;
  if (isPlainBox(layer)) return "cannot be seen: an overlay paints all of it over, since it has no clear parts";
  const [facingFrame, facing] = await facingShares(layer, context);
  const sight = sightOf(layer, content.partOf?.(layer)) ?? { share: 1, reason: "" };
  const share = facing * sight.share;
  if (share >= MOST) return undefined;
  const old = content.before(layer);
  const own = facingFrame * ((old && sightOf(old)?.share) ?? 1);
  if (share >= SLIVER && share >= CLEARLY_LESS * own) return undefined;
  const reason = facing < sight.share ? "it lies on the far side of the wrap" : sight.reason;
  const percent = Math.round(share * 100);
  return percent === 0 ? `cannot be seen: ${reason}` : `shows only ${percent}% of itself: ${reason}`;
}

/** Warns if most of a new picture or text cannot be seen. */
export async function checkSeen(content: NewContent, context: EditContext): Promise<void> {
  const complaints: string[] = [];
  for (const layer of content.layers) {
    const complaint = await complaintAbout(layer, content, context);
    if (!complaint) return;
    complaints.push(complaint);
  }
  const shown = Math.max(
    0,
    content.layers.findIndex(({ isShown }) => isShown),
  );
  context.warn("edit_hidden", `${content.subject} ${complaints[shown]}`, content.layers[shown].name);
}
