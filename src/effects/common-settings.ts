import type { BlendMode } from "../base/blend-modes.js";
import { BLACK, color, degrees, type EffectMode, flag, mode, share, wholePixels } from "./codecs.js";
import { type Setting, setting, unlisted } from "./settings.js";

// The settings that several effects have.

/** Every effect starts with these. */
export const SWITCHES = {
  enabled: setting("enab", flag, true),
  present: unlisted(setting("present", flag, true)),
  showInDialog: unlisted(setting("showInDialog", flag, true)),
};

export const LIGHT = { useGlobalLight: setting("uglg", flag, false), angle: setting("lagl", degrees, 120) };
export const COLOR = setting("Clr ", color, BLACK, null);
export const NOISE = setting("Nose", share, 0);
export const ANTI_ALIASED = setting("AntA", flag, false);

export function blendModeOr(fallback: BlendMode, key: string = "Md  "): Setting<EffectMode> {
  return setting(key, mode, fallback, "normal");
}

export function opacityOr(fallback: number, key: string = "Opct"): Setting<number> {
  return setting(key, share, fallback, 1);
}

export function sizeOr(fallback: number): Setting<number> {
  return setting("blur", wholePixels(0, 250), fallback, 0);
}
