import { locate } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import type { Rect } from "../../base/rect.js";
import { heightOf, rectAt, sameRect, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { EditContext } from "../../edit/context.js";
import type { Framing, Spot } from "../../edit/pictures/index.js";
import { pictureFrameOf, putPicture, WHOLE } from "../../edit/pictures/index.js";
import type { Content, Sizing } from "../../edit/smart-objects/index.js";
import { contentOfFile, frameSizeOf, replaceContent } from "../../edit/smart-objects/index.js";
import { ALIGNMENTS } from "../../edit/transform/index.js";
import type { Source } from "../../schema/locations.js";
import type { Changes } from "../changes.js";
import { checkResolution, contentFrameOf, enlargementIn, enlargementOf } from "../checks/resolution.js";
import type { Design } from "../sight/design.js";
import { isArtwork, subjectIn, trimmedPart } from "./inspect.js";
import type { Arrangement, Layout } from "./layout.js";
import { layOutPicture } from "./layout.js";
import type { Window } from "./window.js";
import { WHOLE_WINDOW, windowOf } from "./window.js";

export interface Placed {
  /** The layer that shows the picture. */
  layer: Layer;
  /** If it was fitted to a window that is not the whole frame: whether that is meant to cut it, or to show it all. */
  fittedAs?: "cover" | "contain";
  content: Content;
}

const MODES = { contain: "fit", cover: "fill", auto: "fill" } as const;
/** A picture whose proportions are within this share of a frame's was made for it. */
const SAME_SHAPE = 0.01;
const LEAST_SHOWN = 0.5;
const ADJUSTMENTS = ["focus", "zoom", "rotate", "trim"] as const;

/** The columns that say how a picture is placed, and that this row has. */
export function adjustmentsIn(changes: Changes): string[] {
  return ADJUSTMENTS.filter((name) => changes[name] !== undefined);
}

function frameSize(layer: Layer, units: "content" | "canvas"): Rect {
  if (layer.kind === "smartObject") return frameSizeOf(layer, units);
  const frame = pictureFrameOf(layer);
  return rectAt(0, 0, widthOf(frame), heightOf(frame));
}

function hasShapeOf({ width, height }: Content, frame: Rect): boolean {
  return Math.abs((width * heightOf(frame)) / (height * widthOf(frame)) - 1) <= SAME_SHAPE;
}

function sharesOf({ align }: Changes): { across: number; down: number } {
  const [across, down] = [align?.horizontal, align?.vertical].map((side = "center") => ALIGNMENTS[side]);
  return { across, down };
}

async function arrangementOf(content: Content, changes: Changes, fit: Arrangement["fit"]): Promise<Arrangement> {
  const { focus, trim, zoom = 1, rotate = 0 } = changes;
  const { across, down } = sharesOf(changes);
  const part = trim ? await trimmedPart(content) : undefined;
  return {
    fit,
    across,
    down,
    part,
    zoom,
    degrees: rotate % 360,
    focus: focus === "auto" ? await subjectIn(content) : focus && { point: focus },
  };
}

/** What `auto` comes to for this picture. The row's own cells come first. */
async function automatic(content: Content, changes: Changes): Promise<Arrangement> {
  if (await isArtwork(content)) return arrangementOf(content, { trim: true, ...changes }, "contain");
  return arrangementOf(content, { focus: changes.align ? undefined : "auto", ...changes }, "cover");
}

async function intoWholeFrame(layer: Layer, file: LoadedFile, framing: Framing, context: EditContext): Promise<Layer> {
  if (layer.kind !== "smartObject") return putPicture(layer, file, framing, context);
  const { mode, across, down } = framing;
  const isCentred = mode === "fit" && across === 0.5 && down === 0.5;
  const sizing: Sizing = mode === "native" ? mode : isCentred ? "within" : { mode, across, down };
  await replaceContent(layer, file, { sizing, linked: false, isCompact: true }, context);
  return layer;
}

async function intoSpot(layer: Layer, file: LoadedFile, spot: Spot, context: EditContext): Promise<Layer> {
  if (layer.kind !== "smartObject") return putPicture(layer, file, spot, context);
  await replaceContent(layer, file, { sizing: spot, linked: false, isCompact: true }, context);
  return layer;
}

function checkCrop(
  layer: Layer,
  { shown, keepsFocus }: Layout,
  { fit, focus }: Arrangement,
  { warn }: EditContext,
): void {
  if (fit !== "cover") return;
  if (!keepsFocus)
    warn(
      "picture_cropped",
      `The window has no place that shows ${focus?.faces ? "the whole face" : "the focus"}`,
      layer.name,
    );
  if (focus || shown >= LEAST_SHOWN - 1e-3) return;
  const message = `Only ${Math.round(shown * 100)}% of the picture lies in its window; a focus: column says what to keep in view`;
  warn("picture_cropped", message, layer.name);
}

/** A picture that has the whole frame's shape was made for all of it, unless the row goes on to adjust it. */
function isMadeForFrame(content: Content, layer: Layer, { focus, zoom, rotate, trim }: Changes): boolean {
  return hasShapeOf(content, frameSize(layer, "content")) && !trim && (focus ?? zoom ?? rotate) === undefined;
}

function isPlain({ fit, focus, part, zoom, degrees }: Arrangement, { extent, opening }: Window): boolean {
  const isWholeFrame = fit === "cover" ? sameRect(extent, WHOLE) : !opening;
  return isWholeFrame && !focus && !part && zoom === 1 && degrees === 0;
}

/** Puts a picture into a smart object, a pixel layer or a shape. */
export async function fillPicture(
  layer: Layer,
  source: Source,
  given: Changes,
  design: Design,
  context: EditContext,
): Promise<Placed> {
  const named = (error: unknown): Promise<never> => Promise.reject(locate(error, `The picture for "${layer.name}"`));
  const file = await context.load(source).catch(named);
  const content = await contentOfFile(file, 1, context).catch(named);
  const { imageFit = layer.isBackground ? "cover" : "contain", overhangs } = given;
  const contentFrame =
    layer.kind === "smartObject" ? contentFrameOf(layer) : { frame: pictureFrameOf(layer), stretch: 1 };
  const intoAllOfIt = async (mode: Framing["mode"]): Promise<Placed> => {
    checkResolution(layer, content, enlargementIn(content, mode, contentFrame), context);
    const holder = await intoWholeFrame(layer, file, { mode, ...sharesOf(given), overhangs }, context);
    return { layer: holder, content };
  };
  if (imageFit === "stretch" || imageFit === "native") {
    const unused = adjustmentsIn(given);
    if (unused.length > 0)
      context.warn("field_ignored", `${unused.join(", ")}: only contain and cover follow this`, layer.name);
    return intoAllOfIt(imageFit);
  }
  if (isMadeForFrame(content, layer, given)) return intoAllOfIt(MODES[imageFit]);

  const arrangement = await (imageFit === "auto" ? automatic(content, given) : arrangementOf(content, given, imageFit));
  const window = given.frame === "whole" ? WHOLE_WINDOW : windowOf(layer, design);
  const frame = frameSize(layer, arrangement.fit === "cover" ? "canvas" : "content");
  const layout = layOutPicture(rectAt(0, 0, content.width, content.height), frame, window, arrangement);
  checkCrop(layer, layout, arrangement, context);
  const fittedAs = window.opening && arrangement.fit;
  if (isPlain(arrangement, window)) return { ...(await intoAllOfIt(MODES[arrangement.fit])), fittedAs };
  checkResolution(layer, content, enlargementOf(content, layout, contentFrame), context);
  return {
    layer: await intoSpot(layer, file, layout, context),
    content,
    fittedAs: arrangement.zoom > 1 ? "cover" : fittedAs,
  };
}
