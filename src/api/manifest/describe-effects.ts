import { type Rect, union, unionOf } from "../../base/rect.js";
import { type Layer, walk } from "../../document/layer.js";
import { EFFECT_KINDS, effectsOf, lightOf, readStyle } from "../../document/layer-style.js";
import { readEffect, type Settings } from "../../edit/effect-layouts.js";
import { shownEffects } from "../../render/effects/stacking.js";
import { resolveLayers } from "../../render/resolve.js";
import type { LayerEffects } from "../../schema/effect-requests.js";

/** The layer's effects as a request's `layerEffects` would give them, with the angles that are in force. */
export function describeEffects(layer: Layer): LayerEffects {
  const style = readStyle(layer);
  if (!style) return {};
  const lists = EFFECT_KINDS.map((kind): [string, Settings[]] => [
    kind,
    effectsOf(style, kind).map((effect) => {
      const settings = readEffect(kind, effect);
      const light = Object.entries(lightOf(effect, layer.document));
      return settings.useGlobalLight
        ? { ...settings, ...Object.fromEntries(light.filter(([name]) => name in settings)) }
        : settings;
    }),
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
