import type { Warn } from "../base/warnings.js";
import type { Rgba } from "../color/css.js";
import type { Layer } from "../document/layer.js";
import { isFilled, shapeStrokeOf } from "../document/vectors.js";
import type { EditContext } from "../edit/context.js";
import { isTinted, setBlending, tintLayer } from "../edit/layers/index.js";
import { setFillColor, setStrokeColor } from "../edit/shapes/index.js";
import { shownEffects } from "../effects/index.js";
import { effectsOf, readStyle, writeStyle } from "../effects/layer-style.js";
import { type Value, values } from "../psd/descriptor.js";
import { rgbDescriptor } from "../psd/descriptor-colors.js";

// The `color:` column changes whatever gives a layer the colour that is seen.

function hasColorOverlay(layer: Layer): boolean {
  return shownEffects(layer).some(({ kind }) => kind === "colorOverlay");
}

export function takesColor(layer: Layer): boolean {
  return (layer.kind !== "group" && layer.kind !== "adjustment") || hasColorOverlay(layer);
}

function colorValue({ rgb }: Rgba): Value {
  const [red, green, blue] = rgb.map((share) => share * 255);
  return values.object(rgbDescriptor(red, green, blue));
}

/** Whether an effect that fills the layer's shape lets nothing under it show. */
export function paintsOver(settings: object): boolean {
  const { blendMode, opacity } = settings as { blendMode?: string; opacity?: number };
  return blendMode === "normal" && opacity === 1;
}

/** A Color Overlay takes the colour if it hides the layer's own, or the layer has none. */
function recolorOverlay(layer: Layer, color: Rgba, warn: Warn): void {
  const hasOwnColor = layer.kind === "text" || layer.kind === "fill";
  const overlays = shownEffects(layer).filter(({ kind }) => kind.endsWith("Overlay"));
  const top = overlays.findLast(({ kind, settings }) => (hasOwnColor ? paintsOver(settings) : kind === "colorOverlay"));
  const style = readStyle(layer);
  if (!top || !style) return;
  if (top.kind !== "colorOverlay") {
    warn("edit_hidden", "The new colour cannot be seen: a gradient or pattern overlay covers it", layer.name);
    return;
  }
  for (const overlay of effectsOf(style, "colorOverlay")) overlay.set("Clr ", colorValue(color));
  writeStyle(layer, style);
}

/** A shape that is only an outline stays one. */
function recolorFill(layer: Layer, { rgb, alpha }: Rgba, context: EditContext): void {
  const isOutline = !isFilled(layer) && shapeStrokeOf(layer) !== undefined;
  if (alpha < 1) setBlending(layer, { fillOpacity: layer.fillOpacity * alpha });
  (isOutline ? setStrokeColor : setFillColor)(
    layer,
    rgb.map((share) => share * 255),
    context,
  );
}

/** A text's own colour is set with its other styles. */
export function recolor(layer: Layer, color: Rgba, context: EditContext): void {
  const isPicture = layer.kind === "pixel" || layer.kind === "smartObject";
  if (layer.kind === "fill") recolorFill(layer, color, context);
  if (isPicture && (!hasColorOverlay(layer) || isTinted(layer))) tintLayer(layer, color.rgb, color.alpha);
  else recolorOverlay(layer, color, context.warn);
}
