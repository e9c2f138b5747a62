import { createRequire } from "node:module";

/** sRGB from 0 to 1. */
export interface Rgba {
  rgb: number[];
  alpha: number;
}

export const A_CSS_COLOR = "a CSS colour such as #c8102e, rgb(200 16 46) or teal";

/** Undefined if the text is no colour. */
export function cssColor(text: string): Rgba | undefined {
  // Few jobs have a colour, and the library takes long to load.
  const culori: typeof import("culori") = createRequire(import.meta.url)("culori");
  // A sheet turns 001122 into 1122, so short forms need their sign.
  const isBare = /^[\da-f]+$/i.test(text.trim()) && ![6, 8].includes(text.trim().length);
  const color = isBare ? undefined : culori.rgb(text.trim().toLowerCase());
  if (!color) return undefined;
  const rgb = [color.r, color.g, color.b].map((value = 0) => Math.max(0, Math.min(1, value)));
  return { rgb, alpha: color.alpha ?? 1 };
}
