import { areaOf, intersect, isEmpty, type Rect, roundOut, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement, warpOf } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import type { EditContext } from "../../edit/context.js";
import { contentOfFile, fileOf } from "../../edit/smart-objects/index.js";
import { shownEffects } from "../../effects/index.js";
import { constantField, type Field, rectField, samplesField } from "../../raster/field.js";
import { combine, product, totalOf } from "../../raster/plane-math.js";
import { gatesOf } from "../../render/blending-options.js";
import type { Scene } from "../../render/scene.js";
import { paintsOver } from "../colors.js";
import { isArtwork } from "../pictures/inspect.js";
import type { Placed } from "../pictures/place.js";
import { boxOf, inkOf, maskedInkOf, masksOf, stageOf } from "../sight/coverage.js";
import type { Design } from "../sight/design.js";
import { roughlyWithout, sceneOver, sketchOf, totalsBehind, traceOf } from "../sight/trace.js";

// How much of a layer can be seen, and what hides the rest, from a few of its rows.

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

const [GLANCED_ROWS, SAMPLED_ROWS] = [3, 12];
/** What is plainly seen, at a glance: of any content, and of a picture that is meant to be cut by its window. */
const [NEARLY_ALL, A_WINDOWFUL] = [0.8, 0.1];
/** Of 255: a change that is noticed, and one that is there at all, for a designer's watermark. */
const [NOTICED_LEVELS, FAINTEST_LEVELS] = [10, 2];
/** The share that must leave a trace. Much of a logo, and nearly all of a packshot, may have the colour of the page. */
const LEAST_TRACE = { text: 0.5, artwork: 0.2, photo: 0.01 };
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
  const veils = veilsOf(layer, area);
  const left = totalsBehind(
    ink,
    veils.map(({ field }) => field),
    area,
    SAMPLED_ROWS,
  );
  const losses = veils.map((_, i) => left[i] - left[i + 1]);
  const { reason } = veils[losses.indexOf(Math.max(...losses))];
  return left[0] > 0 ? { share: left[veils.length] / left[0], reason } : undefined;
}

function veilsOf(layer: Layer, area: Rect): Veil[] {
  return [...masksAround(layer, area), ...clipping(layer, area), ...layersAbove(layer, area)];
}

/** Of the ink that nothing hides, the share that changes the finished picture by `levels` or more. */
function tracedShare(layer: Layer, levels: number, part: Rect = layer.bounds): number {
  const area = intersect(roundOut(part), layer.bounds);
  const ink = isEmpty(area) ? undefined : inkOf(layer, area);
  if (!ink) return 1;
  const fields = [
    ...veilsOf(layer, area).map(({ field }) => field),
    traceOf(ink, sceneOver(layer.document, [area]), sceneOver(layer.document, [area], layer), levels),
  ];
  const [open, traced] = totalsBehind(ink, fields, area, SAMPLED_ROWS).slice(-2);
  return open > 0 ? traced / open : 1;
}

/** Whether the `least` share of a layer changes the finished picture. It is quick, and most rows need no more. */
function isPlainlySeen(layer: Layer, part: Rect | undefined, least: number, sketch: Scene): boolean {
  const area = intersect(roundOut(part ?? layer.bounds), layer.bounds);
  const ink = isEmpty(area) ? undefined : inkOf(layer, area);
  if (!ink) return false;
  const fields = [rectField(stageOf(layer)), traceOf(ink, sketch, roughlyWithout(sketch, layer), NOTICED_LEVELS)];
  const [all, , traced] = totalsBehind(ink, fields, area, GLANCED_ROWS);
  return all > 0 && traced >= least * all;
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
  /** If it is a picture that a column placed. */
  picture?: Placed;
  /** The part of a layer that is new, if not all of it. */
  partOf?(layer: Layer): Rect;
}

function shortfall(share: number, reason: string): string {
  const percent = Math.round(share * 100);
  return percent === 0 ? `cannot be seen: ${reason}` : `shows only ${percent}% of itself: ${reason}`;
}

async function traceComplaint(
  layer: Layer,
  { picture, partOf }: NewContent,
  old: Layer | undefined,
): Promise<string | undefined> {
  const isClear = picture !== undefined && (await isArtwork(picture.content));
  const least = LEAST_TRACE[layer.kind === "text" ? "text" : isClear ? "artwork" : "photo"];
  const share = tracedShare(layer, NOTICED_LEVELS, partOf?.(layer));
  if (share >= least) return undefined;
  const wasAsFaint = old !== undefined && tracedShare(old, NOTICED_LEVELS) < Math.max(least, share / CLEARLY_LESS);
  if (wasAsFaint && tracedShare(layer, FAINTEST_LEVELS, partOf?.(layer)) >= least * CLEARLY_LESS) return undefined;
  const blender = [layer, ...layer.ancestors()].find(
    ({ blendMode }) => blendMode !== "normal" && blendMode !== "pass_through",
  );
  return shortfall(
    share,
    blender ? `it leaves no trace in ${blender.blendMode} mode` : "it has the colour of what lies behind it",
  );
}

async function complaintAbout(
  layer: Layer,
  content: NewContent,
  design: Design,
  sketch: Scene,
  context: EditContext,
): Promise<string | undefined> {
  const switchedOff = [layer, ...layer.ancestors()].find(({ visible, opacity }) => !visible || opacity === 0);
  if (switchedOff)
    return `cannot be seen: ${switchedOff === layer ? "the layer" : `the group "${switchedOff.name}"`} is hidden`;
  if (isPlainBox(layer)) return "cannot be seen: an overlay paints all of it over, since it has no clear parts";
  const { fittedAs } = content.picture ?? {};
  const isInWindow = fittedAs === "cover";
  const [facingFrame, facing] = fittedAs ? [1, 1] : await facingShares(layer, context);
  const part = content.partOf?.(layer);
  if (facing === 1 && isPlainlySeen(layer, part, isInWindow ? A_WINDOWFUL : NEARLY_ALL, sketch)) return undefined;
  const sight = sightOf(layer, part) ?? { share: 1, reason: "" };
  const share = facing * sight.share;
  const old = design.before(layer);
  const isAsDesigned = (): boolean =>
    fittedAs !== "contain" &&
    share >= SLIVER &&
    share >= CLEARLY_LESS * facingFrame * ((old && sightOf(old)?.share) ?? 1);
  if (share >= MOST || (isInWindow && share > 0) || isAsDesigned()) return traceComplaint(layer, content, old);
  return shortfall(share, facing < sight.share ? "it lies on the far side of the wrap" : sight.reason);
}

async function checkOne(content: NewContent, design: Design, sketch: Scene, context: EditContext): Promise<void> {
  const complaints: string[] = [];
  for (const layer of content.layers) {
    const complaint = await complaintAbout(layer, content, design, sketch, context);
    if (!complaint) return;
    complaints.push(complaint);
  }
  const shown = Math.max(
    0,
    content.layers.findIndex(({ isShown }) => isShown),
  );
  context.warn("edit_hidden", `${content.subject} ${complaints[shown]}`, content.layers[shown].name);
}

/** Warns of each new picture or text of a document, if most of it cannot be seen in the finished picture. */
export async function checkSeen(contents: readonly NewContent[], design: Design, context: EditContext): Promise<void> {
  const layers = contents.flatMap((content) => content.layers);
  if (layers.length === 0) return;
  const sketch = sketchOf(
    sceneOver(
      layers[0].document,
      layers.map(({ bounds }) => bounds),
    ),
  );
  for (const content of contents) await checkOne(content, design, sketch, context);
}
