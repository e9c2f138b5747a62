import type { ColorSpace } from "../color/color-space.js";
import type { Layer } from "../document/layer.js";
import { blendModeOf } from "../psd/blend-keys.js";
import { typeAntiAliasing } from "../psd/type-block.js";
import { constantField, fieldsPaint } from "../raster/field.js";
import type { ResolveContext } from "./context.js";
import type { Blending, Style, ToneGate } from "./scene.js";
import { storedPaint } from "./stored-channels.js";

// What the Blending Options page of Photoshop's Layer Style dialog sets.

const DEEP_KNOCKOUT = 2;

/** Photoshop leaves the edges of the system's grey anti-aliasing as they are. */
function hasSystemGray(layer: Layer): boolean {
  const block = layer.block("TySh");
  return block !== undefined && typeAntiAliasing(block) === "antiAliasPlatformGray";
}

export function blendingOf(layer: Layer, { warn, textGamma }: ResolveContext): Blending {
  if (!blendModeOf(layer.blendKey))
    warn("not_rendered", `The unknown blend mode "${layer.blendKey}" is drawn as normal`, layer.name);
  const { model, depth } = layer.document.space;
  const gamma =
    layer.kind === "text" && model === "rgb" && depth !== 32 && textGamma !== 1 && !hasSystemGray(layer)
      ? textGamma
      : 1;
  return {
    mode: layer.blendMode,
    opacity: layer.opacity,
    fill: layer.fillOpacity,
    gamma,
    atop: layer.kind === "adjustment",
  };
}

function grayWeights({ model }: ColorSpace): number[] {
  if (model === "cmyk") return [0.2, 0.4, 0.07, 0.33];
  return model === "rgb" ? [0.299, 0.59, 0.111] : [1];
}

/** The Blend If sliders that have been moved. The record has a pair for grey, then one for each channel. */
export function gatesOf({ record: { blendRanges }, document: { space } }: Layer): ToneGate[] {
  const gates: ToneGate[] = [];
  for (let at = 0; at + 4 <= Math.min(blendRanges.length, 8 * (space.channels + 1)); at += 4) {
    const [blackLow, blackHigh, whiteLow, whiteHigh] = blendRanges.subarray(at, at + 4);
    if (blackHigh === 0 && whiteLow === 255) continue;
    const channel = Math.floor(at / 8) - 1;
    gates.push({
      of: at % 8 === 0 ? "layer" : "backdrop",
      weights: channel < 0 ? grayWeights(space) : [...new Array(channel).fill(0), 1],
      stops: [blackLow, blackHigh, whiteLow, whiteHigh],
    });
  }
  return gates;
}

export function skippedChannelsOf(layer: Layer): number[] {
  const reader = layer.reader("brst");
  const skipped = new Set<number>();
  while (reader && reader.remaining >= 4) skipped.add(reader.u32());
  return [...skipped].filter((channel) => channel < layer.document.space.channels);
}

/** A shallow knockout stops at its group or clipping base, a deep one at the Background or an isolated group. */
export function knockoutOf(layer: Layer, { shows }: ResolveContext): Style["knockout"] {
  const depth = layer.byteSetting("knko");
  if (!depth) return undefined;
  if (layer.clipped || (layer.parent && depth !== DEEP_KNOCKOUT)) return "list";
  const [bottom] = layer.document.layers;
  const reachesBottom = [...layer.ancestors()].every((group) => group.blendMode === "pass_through");
  if (reachesBottom && bottom.isBackground && shows(bottom)) return storedPaint(bottom);
  return fieldsPaint(new Array(layer.document.space.channels).fill(constantField(0)), constantField(0));
}
