import { type Color, labColor } from "../color/convert.js";
import { FONT_COLOR_SCALE } from "../schema/constants.js";
import type { FontColor } from "../schema/text.js";

export function requestedColor({ rgb, cmyk, gray, lab }: FontColor): Color {
  const share = (component: number = 0): number => Math.min(1, component / FONT_COLOR_SCALE);
  if (rgb) return { model: "rgb", values: [rgb.red, rgb.green, rgb.blue].map(share) };
  if (cmyk)
    return { model: "cmyk", values: [cmyk.cyan, cmyk.magenta, cmyk.yellow, cmyk.black].map((ink) => 1 - share(ink)) };
  if (gray) return { model: "grayscale", values: [share(gray.gray)] };
  const axis = (component: number = 0): number => Math.max(-128, Math.min(127, (256 * component) / FONT_COLOR_SCALE));
  return labColor(100 * share(lab?.l), axis(lab?.a), axis(lab?.b));
}

/** What is likely a mistake in a request's colour. */
export function colorDoubt(fontColor: FontColor): string | undefined {
  const entries = Object.values(fontColor).flatMap((model) => Object.entries<number | undefined>(model));
  const limitOf = (name: string): number => FONT_COLOR_SCALE / (name === "a" || name === "b" ? 2 : 1);
  const [over] = entries.find(([name, value = 0]) => Math.abs(value) > limitOf(name)) ?? [];
  if (over) return `fontColor: ${over} is clamped to ${limitOf(over)}`;
  const largest = Math.max(0, ...entries.map(([, value = 0]) => Math.abs(value)));
  if (largest === 0 || largest > 255) return undefined;
  return `fontColor runs from 0 to ${FONT_COLOR_SCALE}, not to 255, so ${largest} is next to nothing`;
}

/** A stored colour on the request's scale. */
export function fontColorOf({ model, values }: Color): FontColor {
  const scaled = (share: number): number => Math.round(share * FONT_COLOR_SCALE);
  const [first, second, third] = values.map(scaled);
  if (model === "rgb") return { rgb: { red: first, green: second, blue: third } };
  if (model === "grayscale") return { gray: { gray: first } };
  const [a, b] = values.slice(1).map((share) => scaled((share * 255 - 128) / 256));
  if (model === "lab") return { lab: { l: first, a, b } };
  const [cyan, magenta, yellow, black] = values.map((paper) => scaled(1 - paper));
  return { cmyk: { cyan, magenta, yellow, black } };
}
