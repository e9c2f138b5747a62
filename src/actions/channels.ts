import { invalidParameters } from "../base/errors.js";
import type { ColorSpace } from "../color/color-space.js";
import { convertRaster } from "../color/convert.js";
import { alphaChannelSamples, alphaChannelsOf } from "../document/alpha-channels.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { pixelMaskOf } from "../document/pixels.js";
import { vectorMaskOf } from "../document/vectors.js";
import { filterMaskOf, setFilterMask } from "../edit/smart-objects/index.js";
import { colorChannelOf, luminosityOf, maskOf, ownPixels } from "../painting/channel-values.js";
import type { Easel } from "../painting/paint.js";
import {
  alphaChannel,
  colorChannel,
  greyChannel,
  layerMask,
  layerPixels,
  type Paintable,
} from "../painting/paintable.js";
import { selectionField } from "../painting/selections/selection.js";
import {
  constantField,
  type Field,
  fieldsPaint,
  type Paint,
  rasterPaint,
  sampleField,
  samplesField,
} from "../raster/field.js";
import { alphaOf, type Raster } from "../raster/raster.js";
import { renderDocument } from "../render/render.js";
import { maskRegion } from "../render/vectors/regions.js";
import { unsupported } from "./fields.js";
import type { TargetChannel } from "./open-document.js";
import { LAYER_CLASSES, ownersOf, type Reference } from "./references.js";
import type { Session } from "./session.js";

// What references to channels mean, as things to read and as things to paint on.

const COMPOSITES = ["RGB", "CMYK", "lab", "composite"];
const COLOR_CHANNELS: Record<string, string[][]> = {
  rgb: [["red"], ["green", "grain"], ["blue"]],
  cmyk: [["cyan"], ["magenta"], ["yellow", "yellowColor"], ["black"]],
  lab: [["lightness"], ["a"], ["b"]],
};

/** The target channel. A layer that has no pixels of its own is painted on through its mask. */
export function channelOf(layer: Layer | undefined, { open }: Session): TargetChannel {
  const channel = !layer || open.selectedLayers.includes(layer) ? open.channel : ({ kind: "composite" } as const);
  if (channel.kind !== "composite" || !layer) return channel;
  const isMasked = (layer.kind === "fill" || layer.kind === "group") && pixelMaskOf(layer) !== undefined;
  return layer.kind === "adjustment" || isMasked ? { kind: "mask" } : channel;
}

function channelAtIndex(index: number, document: PsdDocument): TargetChannel | undefined {
  const { channels } = document.space;
  if (index >= 0 && index < channels) return channels === 1 ? { kind: "composite" } : { kind: "color", index };
  return document.extraChannels[index - channels] ? { kind: "alpha", index: index - channels } : undefined;
}

/** The channel that a reference names by its kind, its name, its id or its place. */
export function channelIn(reference: Reference, session: Session): TargetChannel {
  const { document, open } = session;
  const [part = {}] = reference.parts;
  const { _value = "targetEnum", _name, _index, _id } = part;
  const alpha = alphaChannelsOf(document).findIndex(({ name, id }) => name === _name || id === _id);
  const spelled = String(_name === undefined ? _value : String(_name).toLowerCase());
  const color = (COLOR_CHANNELS[document.space.model] ?? []).findIndex((names) => names.includes(spelled));
  let found: TargetChannel | undefined;
  if (alpha >= 0) found = { kind: "alpha", index: alpha };
  else if (_index !== undefined) found = channelAtIndex(Number(_index) - 1, document);
  else if (color >= 0) found = { kind: "color", index: color };
  else if (_name !== undefined || _id !== undefined) found = undefined;
  else if (spelled === "targetEnum") found = channelOf(open.selectedLayers[0], session);
  else if (spelled === "mask" || spelled === "filterMask") found = { kind: spelled };
  else if ([...COMPOSITES, "gray", "black"].includes(spelled)) found = { kind: "composite" };
  if (!found) throw invalidParameters(`No channel matches ${JSON.stringify(part)}`);
  return found;
}

/** As the Channels panel has it. */
export function channelName(channel: TargetChannel, session: Session): string {
  const { document } = session;
  if (channel.kind === "alpha") return alphaChannelsOf(document)[channel.index].name;
  if (channel.kind !== "color") return channel.kind === "composite" ? "Gray" : `${session.targets[0].name} Mask`;
  const [name] = COLOR_CHANNELS[document.space.model]?.[channel.index] ?? ["channel"];
  return name.length === 1 ? name : name[0].toUpperCase() + name.slice(1);
}

function paintableOf(channel: TargetChannel, layerOf: () => Layer, { document, open }: Session): Paintable {
  const { canvas, space } = document;
  const { quickMask } = open;
  if (quickMask) {
    return greyChannel(
      document,
      "Quick Mask",
      () => ({ bounds: canvas, samples: open.quickMask ?? quickMask }),
      (samples) => {
        open.quickMask = samples;
      },
    );
  }
  if (channel.kind === "alpha")
    return alphaChannel(document, channel.index, alphaChannelsOf(document)[channel.index].name);
  const layer = layerOf();
  if (channel.kind === "color") return colorChannel(layer, channel.index);
  if (channel.kind === "mask") return layerMask(layer);
  if (channel.kind === "composite") return layerPixels(layer);
  return greyChannel(
    document,
    layer.name,
    () => ({ bounds: canvas, samples: sampleField(filterMaskOf(layer), canvas, space.depth) }),
    (samples, bounds) => setFilterMask(layer, samplesField(samples, bounds)),
  );
}

/** Where a command paints: on the target channel of this layer, or of the selected one. */
export function easelOf(session: Session, layer: Layer | undefined = session.open.selectedLayers[0]): Easel {
  const target = paintableOf(channelOf(layer, session), () => layer ?? session.targets[0], session);
  return { target, selection: session.open.selection, colors: session.colors };
}

/** Whether commands act on a layer's own content, as opposed to a mask or a single channel. */
export function targetsContent(layer: Layer, session: Session): boolean {
  return !session.open.quickMask && channelOf(layer, session).kind === "composite";
}

export function mergedPixels({ document, context }: Session): Raster {
  return renderDocument(document, context).raster;
}

/** Whose colours a reference means if it names no layer. */
type UsualSource = "merged" | "selected layer";

function pixelsIn(reference: Reference, session: Session, usual: UsualSource): Raster {
  const layerPart = reference.parts.find(({ _ref }) => LAYER_CLASSES.includes(String(_ref)));
  const isMerged = layerPart ? layerPart._value === "merged" : usual === "merged";
  return isMerged ? mergedPixels(session) : ownPixels(ownersOf(reference, session)[0], session.context);
}

function pathValues(reference: Reference, session: Session): Field {
  const [{ _value }] = reference.parts;
  const mask = _value === "vectorMask" ? vectorMaskOf(ownersOf(reference, session)[0]) : undefined;
  if (_value !== "vectorMask") throw unsupported("A selection from a path that is no vector mask");
  if (!mask) throw invalidParameters("The layer has no vector mask");
  return maskRegion(mask).field;
}

/** The values of a channel, a layer's transparency, a vector mask or the selection. All colours together give their grey. */
export function valuesIn(reference: Reference, session: Session, usual: UsualSource): Field {
  const { document, open } = session;
  if (reference.property === "selection") return open.selection ? selectionField(open.selection) : constantField(0);
  if (reference.className === "path") return pathValues(reference, session);
  if (reference.className !== "channel") throw unsupported(`Reading a channel from a ${reference.className}`);
  if (["transparencyEnum", "transparency"].includes(String(reference.parts[0]._value))) {
    const pixels = pixelsIn(reference, session, "selected layer");
    return samplesField(alphaOf(pixels), pixels.bounds);
  }
  const channel = channelIn(reference, session);
  if (channel.kind === "alpha") return samplesField(alphaChannelSamples(document, channel.index), document.canvas);
  if (channel.kind === "mask") return maskOf(ownersOf(reference, session)[0]);
  if (channel.kind === "filterMask") return filterMaskOf(ownersOf(reference, session)[0]);
  const pixels = pixelsIn(reference, session, usual);
  return channel.kind === "color"
    ? colorChannelOf(pixels, document.space, channel.index)
    : luminosityOf(pixels, document.space);
}

/** The same as a paint in `space`. Colours stay colours there, unless it has one channel only. */
export function paintIn(reference: Reference, session: Session, space: ColorSpace): Paint {
  const isOfColors = reference.className === "channel" && COMPOSITES.includes(String(reference.parts[0]._value));
  if (isOfColors && space.channels > 1)
    return rasterPaint(convertRaster(pixelsIn(reference, session, "selected layer"), session.document.space, space));
  return fieldsPaint(new Array(space.channels).fill(valuesIn(reference, session, "selected layer")), constantField(1));
}
