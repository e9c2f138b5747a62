import type { EditContext } from "../edit/context.js";
import { fontsOf, textOf, usedFonts } from "../edit/text/index.js";
import { hasSoundText } from "../text/stored-text.js";
import type { LayerIndex } from "./references.js";

export interface NeededFont {
  /** The PostScript name. */
  name: string;
  /** A stand-in is another font with the same letter widths. */
  state: "found" | "stand-in" | "missing";
  /** What is drawn in its place. */
  drawnAs?: string;
}

/** The fonts of all of a template's text, that inside smart objects included, by name. */
export async function neededFonts(index: LayerIndex, context: EditContext): Promise<NeededFont[]> {
  const layers = [...index.all()].map(({ layer }) => layer).filter(hasSoundText);
  const names = [...new Set(layers.flatMap((layer) => usedFonts(textOf(layer))))].sort();
  if (names.length === 0) return [];
  const fonts = await fontsOf(context);
  return names.map((name) => {
    const found = fonts.find(name);
    if (found && !found.standsIn) return { name, state: "found" };
    return { name, state: found ? "stand-in" : "missing", drawnAs: (found?.face ?? fonts.nearest(name))?.name };
  });
}
