import { JobError } from "../base/errors.js";
import { EMPTY_RECT, type Rect, union, widthOf } from "../base/rect.js";
import { colorSpace } from "../color/color-space.js";
import { alphaChannelSamples, setAlphaChannelSamples } from "../document/alpha-channels.js";
import { emptyDocument } from "../document/blank.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { pixelMaskOf, readPixels, writePixelMask, writePixels } from "../document/pixels.js";
import { protectionOf } from "../document/protection.js";
import { constantField, sampleField } from "../raster/field.js";
import { cropRaster, cropSamples, inkBounds, type Raster } from "../raster/raster.js";
import { createSamples, depthOf, fullScale, type PlacedSamples, type Samples } from "../raster/samples.js";
import { maskOf } from "./channel-values.js";

/** What a command can paint on: a layer's pixels, one of its colours, its mask, or an alpha channel. */
export interface Paintable {
  /** Has the name, the canvas and the colour space. For a single channel it is a stand-in, in a grey document. */
  readonly layer: Layer;
  /** An opaque one takes the background colour where it is cleared. A locked one keeps its transparency. */
  readonly alpha: "free" | "locked" | "opaque";
  read(): Raster;
  write(raster: Raster): void;
}

function greyStandIn(document: PsdDocument, name: string): Layer {
  const grey = emptyDocument(document.canvas, colorSpace("grayscale", document.space.depth), document.pixelsPerInch);
  grey.update({ blocks: document.file.blocks });
  return grey.createLayer(name);
}

export function layerPixels(layer: Layer): Paintable {
  if (layer.kind !== "pixel")
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" has no pixels of its own: rasterize it first`);
  const { isBackground } = layer;
  const isLocked = protectionOf(layer).includes("transparency");
  return {
    layer,
    alpha: isBackground ? "opaque" : isLocked ? "locked" : "free",
    read: () => readPixels(layer),
    write(raster) {
      const kept = isBackground ? { ...raster, alpha: undefined } : cropRaster(raster, inkBounds(raster));
      writePixels(layer, kept, isBackground);
    },
  };
}

export function colorChannel(layer: Layer, channel: number): Paintable {
  const whole = layerPixels(layer);
  return {
    layer: greyStandIn(layer.document, layer.name),
    alpha: whole.alpha === "opaque" ? "opaque" : "locked",
    read() {
      const pixels = whole.read();
      return { ...pixels, colors: [pixels.colors[channel]] };
    },
    write({ bounds, colors }) {
      const pixels = whole.read();
      whole.write({ ...pixels, colors: pixels.colors.with(channel, cropSamples(colors[0], bounds, pixels.bounds)) });
    },
  };
}

/** A grey picture that covers at least the canvas. */
export function greyChannel(
  document: PsdDocument,
  name: string,
  read: () => PlacedSamples,
  write: (samples: Samples, bounds: Rect) => void,
): Paintable {
  return {
    layer: greyStandIn(document, name),
    alpha: "opaque",
    read() {
      const { bounds, samples } = read();
      return { bounds, colors: [samples] };
    },
    write: ({ bounds, colors }) => write(colors[0], bounds),
  };
}

/** Stores a mask, which is all of one value or covers the canvas. Beyond that it is like its corners. */
export function storeMask(layer: Layer, samples: Samples, bounds: Rect): void {
  const [full, width] = [fullScale(depthOf(samples)), widthOf(bounds)];
  const corners = [0, width - 1, samples.length - width, samples.length - 1].map((index) => samples[index] / full);
  const outside = corners.reduce((sum, value) => sum + value) >= 2 ? 255 : 0;
  const isPlain = !samples.some((value) => value !== (outside / 255) * full);
  const flags = pixelMaskOf(layer)?.flags ?? 0;
  if (isPlain) writePixelMask(layer, { bounds: EMPTY_RECT, outside, flags, data: createSamples(depthOf(samples), 0) });
  else writePixelMask(layer, { bounds, outside, flags, data: samples });
}

/** A layer without a mask gets a white one when it is painted on. */
export function layerMask(layer: Layer): Paintable {
  const { document } = layer;
  const read = (): PlacedSamples => {
    const mask = pixelMaskOf(layer);
    const bounds = union(document.canvas, mask?.bounds ?? EMPTY_RECT);
    const field = mask ? maskOf(layer) : constantField(1);
    return { bounds, samples: sampleField(field, bounds, document.space.depth) };
  };
  return greyChannel(document, layer.name, read, (samples, bounds) => storeMask(layer, samples, bounds));
}

export function alphaChannel(document: PsdDocument, index: number, name: string): Paintable {
  const { canvas } = document;
  return greyChannel(
    document,
    name,
    () => ({ bounds: canvas, samples: alphaChannelSamples(document, index) }),
    (samples, bounds) => setAlphaChannelSamples(document, index, cropSamples(samples, bounds, canvas)),
  );
}
