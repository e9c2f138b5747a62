import { invalidParameters } from "../../base/errors.js";
import { pixelMaskOf } from "../../document/pixels.js";
import { subjectOf } from "../../edit/pictures/index.js";
import { ownPixels } from "../../painting/channel-values.js";
import { inTones, likePixel, nearColors, ofHue } from "../../painting/selections/by-color.js";
import { border, contract, expand, feather, type Modifier, smooth } from "../../painting/selections/modify.js";
import { selectionInside } from "../../painting/selections/outlines.js";
import {
  combineSelections,
  invertSelection,
  type PixelSelection,
  type SelectionOperation,
  selectionField,
  selectionFrom,
} from "../../painting/selections/selection.js";
import { constantField, type Field, sampleField, samplesField } from "../../raster/field.js";
import { invert } from "../../raster/matte.js";
import { combine } from "../../raster/plane-math.js";
import { cropRaster, type Raster } from "../../raster/raster.js";
import type { Json } from "../../schema/json.js";
import { calculatedChannel } from "../calculations.js";
import { easelOf, mergedPixels, targetsContent, valuesIn } from "../channels.js";
import type { Command, Commands } from "../command.js";
import { colorAt } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { outlineOf } from "../geometry.js";
import { documentOf, isReference, type Reference, referenceAt, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { pointOf } from "../text-commands.js";

const HUE_NAMES = {
  reds: "reds",
  radius: "reds",
  yellows: "yellows",
  greens: "greens",
  graininess: "greens",
  cyans: "cyans",
  blues: "blues",
  magenta: "magentas",
  magentas: "magentas",
} as const;
/** Each range's lower and upper limit and its fuzziness in percent, as Photoshop's dialog starts. */
const TONES: Record<string, number[]> = { highlights: [190, 255, 20], midtones: [105, 150, 40], shadows: [0, 65, 20] };

export function requireSelection({ open }: Session): PixelSelection {
  if (!open.selection) throw invalidParameters("No pixels are selected");
  return open.selection;
}

/** What a tool samples: the target channel, or with `merged` all layers. It covers the canvas. */
function sampledPixels(session: Session, isMerged: boolean | undefined): Raster {
  if (isMerged) return mergedPixels(session);
  const [layer] = session.open.selectedLayers;
  const pixels =
    layer && targetsContent(layer, session) ? ownPixels(layer, session.context) : easelOf(session).target.read();
  return cropRaster(pixels, session.document.canvas);
}

/** The Magic Wand's, and the Paint Bucket's, pixels for a click. */
export function wandField(step: Fields, point: Fields, session: Session, antiAliases: boolean): Field {
  const { x, y } = pointOf(point, session);
  return likePixel(sampledPixels(session, step.boolean("merged")), {
    x: Math.floor(x),
    y: Math.floor(y),
    tolerance: step.number("tolerance", 0, 255) ?? 32,
    isContiguous: step.boolean("contiguous") ?? true,
    antiAliases: step.boolean("antiAlias") ?? antiAliases,
  });
}

async function loaded(reference: Reference, step: Fields, session: Session): Promise<PixelSelection | undefined> {
  const values = await session.within(documentOf(reference, session), () => valuesIn(reference, session, "merged"));
  step.accept("vectorMaskParams");
  return selectionFrom(step.boolean("invert") ? combine([values], invert) : values, session.document);
}

/** What the Load Selection dialog offers first: the layer's mask or transparency, or else the first alpha channel. */
function usualChannel({ targets: [layer], document }: Session): Json {
  if (!layer.isBackground)
    return { _ref: "channel", _enum: "channel", _value: pixelMaskOf(layer) ? "mask" : "transparencyEnum" };
  if (document.extraChannels.length === 0) throw invalidParameters("There is no channel to load as a selection");
  return { _ref: "channel", _index: document.space.channels + 1 };
}

async function described(step: Fields, session: Session): Promise<PixelSelection | undefined> {
  const { document, open } = session;
  step.json.to ??= usualChannel(session);
  const to = step.raw("to");
  if (isReference(to)) return loaded(referenceAt(step, "to"), step, session);
  if (typeof to === "string" || "_value" in Object(to)) {
    const which = step.choice("to", { allEnum: "all", none: "none", previous: "previous" });
    if (which === "previous") return open.lastSelection;
    return which === "all" ? selectionFrom(constantField(1), document) : undefined;
  }
  const shape = step.needs("to", step.object("to"));
  if (shape.className === "calculation") return selectionFrom(await calculatedChannel(shape, session), document);
  if (shape.className === "paint" || shape.className === "point")
    return selectionFrom(wandField(step, shape, session, false), document);
  return selectionInside(outlineOf(shape, document, true), step.boolean("antiAlias") ?? false, document);
}

/** A marquee, a lasso, the wand, or a channel under `to`. */
function selecting(operation: SelectionOperation): Command {
  const run = async (step: Fields, session: Session): Promise<void> => {
    const { document, open } = session;
    const given = await described(step, session);
    const radius = step.pixels("feather", document.pixelsPerInch) ?? 0;
    const softened = given && radius > 0 ? feather(given, Math.min(1000, radius), document, false) : given;
    open.selection = combineSelections(open.selection, softened, operation, document);
  };
  return { needs: "pixels", run };
}

/** Load Selection with a modifier key names the channel as its target, and the selection under `key`. */
function loading(operation: SelectionOperation, key: string): Command {
  const run = async (step: Fields, session: Session): Promise<void> => {
    const { document, open } = session;
    if (referenceAt(step, key).property !== "selection")
      throw unsupported(`This command with another ${key} than the selection`);
    open.selection = combineSelections(
      open.selection,
      await loaded(targetOf(step), step, session),
      operation,
      document,
    );
  };
  return { needs: "pixels", run };
}

function modifying(modifier: Modifier, key: string, most: number): Command {
  const run = (step: Fields, session: Session): void => {
    const { document, open } = session;
    const radius = step.pixels(key, document.pixelsPerInch) ?? 1;
    if (!(radius > 0 && radius <= most)) throw step.invalid(key, `more than 0 and up to ${most} pixels`);
    const atCanvasEdge = step.boolean("selectionModifyEffectAtCanvasBounds") ?? modifier === border;
    open.selection = modifier(requireSelection(session), radius, document, atCanvasEdge);
  };
  return { needs: "document", run };
}

function colorRangeField(step: Fields, session: Session): Field {
  const [pixels, { space }, range] = [mergedPixels(session), session.document, step.string("colors")];
  if (range === undefined) {
    // The dialog opens with the foreground colour as its sample.
    const [minimum, maximum] = ["minimum", "maximum"].map((key) => colorAt(step, key));
    const corners = [minimum ?? maximum, maximum ?? minimum].map((color) => color ?? session.colors.foreground);
    return nearColors(pixels, space, corners, step.number("fuzziness", 0, 200) ?? 40);
  }
  if (Object.hasOwn(HUE_NAMES, range)) return ofHue(pixels, space, HUE_NAMES[range as keyof typeof HUE_NAMES]);
  if (!Object.hasOwn(TONES, range)) throw unsupported(`Color Range of ${range}`);
  const [lower, upper, fuzziness] = ["LowerLimit", "UpperLimit", "Fuzziness"].map(
    (ending, i) => step.number(range + ending, 0, 255) ?? TONES[range][i],
  );
  return inTones(pixels, space, lower, upper, fuzziness * 2.55);
}

/** Inside a selection it only narrows that. */
function colorRange(step: Fields, session: Session): void {
  const { document, open, context } = session;
  step.refuse("useFacesKey", "dimension");
  step.accept("colorModel");
  const match = colorRangeField(step, session);
  const found = selectionFrom(step.boolean("invert") ? combine([match], invert) : match, document);
  context.warn("approximated", "Color Range fades out by a rule of our own");
  open.selection = combineSelections(open.selection, found, open.selection ? "intersect" : "replace", document);
}

export async function subjectField(session: Session, isMerged: boolean | undefined): Promise<Field> {
  const { document, context } = session;
  const raster = isMerged ? mergedPixels(session) : ownPixels(session.targets[0], context);
  if (raster.colors[0].length === 0) throw invalidParameters(`Layer "${session.targets[0].name}" has no pixels`);
  const { bounds, samples } = await subjectOf({ raster, space: document.space }, context);
  return samplesField(samples, bounds);
}

function enterQuickMask(_: Fields, { open, document }: Session): void {
  const field = open.selection ? selectionField(open.selection) : constantField(1);
  open.quickMask ??= sampleField(field, document.canvas, document.space.depth);
  open.selection = undefined;
}

function leaveQuickMask(_: Fields, { open, document }: Session): void {
  if (open.quickMask) open.selection = selectionFrom(samplesField(open.quickMask, document.canvas), document);
  open.quickMask = undefined;
}

export const SELECTION_COMMANDS: Commands = {
  "set selection": selecting("replace"),
  "addTo selection": selecting("add"),
  "subtractFrom selection": selecting("subtract"),
  "interfaceWhite selection": selecting("intersect"),
  "intersectWith selection": selecting("intersect"),
  add: loading("add", "to"),
  subtract: loading("subtract", "from"),
  interfaceIconFrameDimmed: loading("intersect", "with"),
  intersect: loading("intersect", "with"),
  inverse: {
    needs: "document",
    run(_, session) {
      session.open.selection = invertSelection(session.open.selection, session.document);
    },
  },
  feather: modifying(feather, "radius", 1000),
  expand: modifying(expand, "by", 500),
  contract: modifying(contract, "by", 500),
  smoothness: modifying(smooth, "radius", 500),
  border: modifying(border, "width", 200),
  colorRange: { needs: "pixels", run: colorRange },
  autoCutout: {
    needs: "pixels",
    async run(step, session) {
      const subject = await subjectField(session, step.boolean("sampleAllLayers"));
      session.open.selection = selectionFrom(subject, session.document);
    },
  },
  "set quickMask": { needs: "document", run: enterQuickMask },
  "clearEvent quickMask": { needs: "document", run: leaveQuickMask },
  "select menuItemClass": {
    needs: "document",
    run(step, session) {
      const [{ _value }] = targetOf(step).parts;
      if (_value !== "toggleQuickMaskMode") throw unsupported(`The menu item ${_value}`);
      (session.open.quickMask ? leaveQuickMask : enterQuickMask)(step, session);
    },
  },
};
