import type { BlendMode } from "../../base/blend-modes.js";
import { heightOf, isEmpty, rectAt, roundOut, widthOf } from "../../base/rect.js";
import { colorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { readPixels } from "../../document/pixels.js";
import { shownEffects } from "../../effects/index.js";
import { effectOf } from "../../effects/kinds.js";
import { blendEnumOf } from "../../psd/blend-keys.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { rgbDescriptor } from "../../psd/descriptor-colors.js";
import { samplesField } from "../../raster/field.js";
import { addWeighted } from "../../raster/matte.js";
import { combine } from "../../raster/plane-math.js";
import { alphaOf } from "../../raster/raster.js";
import { above, bytesOver, levelAtRank } from "../../raster/regions.js";
import { resizeRaster } from "../../raster/resample.js";
import { convertBackground } from "./background.js";
import { replaceEffects } from "./effects.js";

// A tint is up to three Color Overlays: one that takes the layer's own colour out, one that darkens and one that
// lightens. So the layer's pixels or contents stay as they are, and a designer can change it.

const SAMPLED_SIDE = 96;

function overlay(blendMode: BlendMode, [red, green, blue]: readonly number[], opacity: number): Descriptor {
  const { key, settings } = effectOf("colorOverlay");
  const effect = new Descriptor(key);
  settings.write(effect, settings.fromRequest({}, "colorOverlay"));
  return effect
    .set("Md  ", values.enum("BlnM", blendEnumOf(blendMode)))
    .set("Clr ", values.object(rgbDescriptor(255 * red, 255 * green, 255 * blue)))
    .set("Opct", values.percent(100 * opacity));
}

/** The median lightness of the layer's ink, from 0 to 1. */
function usualLightness(layer: Layer): number {
  const { bounds } = layer;
  if (isEmpty(bounds)) return 1;
  const scale = Math.min(1, SAMPLED_SIDE / Math.max(widthOf(bounds), heightOf(bounds)));
  const frame = roundOut(rectAt(0, 0, widthOf(bounds) * scale, heightOf(bounds) * scale));
  const small = convertRaster(
    resizeRaster(readPixels(layer), frame, "nearest_neighbor"),
    layer.document.space,
    colorSpace("rgb", 8),
  );
  const channels = small.colors.map((plane) => samplesField(plane, frame));
  // The weights of Photoshop's Color mode.
  const lightness = combine(channels, (red, green, blue) =>
    addWeighted(addWeighted(red.scaleAndOffset(0.3, 0), green, 0.59), blue, 0.11),
  );
  const alpha = { bounds: frame, samples: alphaOf(small) as Uint8Array };
  const ink = above(alpha, levelAtRank(alpha, above(alpha, 0), 1) / 2);
  return levelAtRank(bytesOver(lightness, frame), ink, 0.5) / 255;
}

export function isTinted(layer: Layer): boolean {
  const [first, ...others] = shownEffects(layer).filter(({ kind }) => kind === "colorOverlay");
  return others.length > 0 && (first.settings as { blendMode?: string }).blendMode === "color";
}

/** Gives the layer's usual tone a colour, in sRGB from 0 to 1. What was darker or lighter stays so. */
export function tintLayer(layer: Layer, rgb: readonly number[], opacity: number): void {
  if (layer.isBackground) convertBackground(layer, layer.name);
  const usual = usualLightness(layer);
  const darkening = rgb.map((level) => (level < usual ? level / usual : 1));
  const lightening = rgb.map((level) => (level > usual ? (level - usual) / (1 - usual) : 0));
  const topFirst = [
    overlay("screen", lightening, opacity),
    overlay("multiply", darkening, opacity),
    overlay("color", [0.5, 0.5, 0.5], opacity),
  ];
  replaceEffects(layer, new Map([["colorOverlay", topFirst]]));
  // The layer then blends with its tint, and what is clipped to it stays on top.
  layer.setByteSetting("infx", 1);
}
