import { type Rect, union, unionOf } from "../../base/rect.js";
import { type Layer, walk } from "../../document/layer.js";
import { readEffects, shownEffects } from "../../effects/index.js";
import { EFFECT_KINDS, effectOf } from "../../effects/kinds.js";
import { readStyle } from "../../effects/layer-style.js";
import type { EffectRequest } from "../../effects/settings.js";
import { resolveLayers } from "../../render/resolve.js";
import type { LayerEffects } from "../../schema/effect-requests.js";

/** The layer's effects as a request's `layerEffects` would give them, with the angles that are in force. */
export function describeEffects(layer: Layer): LayerEffects {
  const style = readStyle(layer);
  if (!style) return {};
  const lists = EFFECT_KINDS.map((kind): [string, EffectRequest[]] => [
    kind,
    readEffects(style, kind, layer.document).map((settings) => effectOf(kind).settings.toRequest(settings, kind, {})),
  ]).filter(([, effects]) => effects.length > 0);
  const isHidden = lists.length > 0 && style.bool("masterFXSwitch") === false;
  return { ...(isHidden && { enabled: false }), ...Object.fromEntries(lists) };
}

/** `frame`, grown to hold what the effects of the layer and of its contents draw. */
export function extentWithEffects(layer: Layer, frame: Rect): Rect {
  if (![...walk([layer])].some((member) => shownEffects(member).length > 0)) return frame;
  const shows = (member: Layer): boolean => member === layer || member.visible;
  const context = { area: union(frame, layer.document.canvas), shows, warn: () => {}, textGamma: 1 };
  return unionOf([frame, ...resolveLayers([layer], context).map(({ bounds }) => bounds)]);
}
