import type { Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { TextModel } from "../../text/model.js";
import { scaledText } from "../../text/runs.js";
import type { EditContext } from "../context.js";
import { withWords } from "./edit-text.js";
import { inStoredPlace } from "./place.js";
import { textOf } from "./redraw.js";
import { hiddenWords, inkOf, typeset } from "./typeset.js";

export interface TextMeasure {
  /** What was measured, for `setText` to draw. */
  readonly text: TextModel;
  /** On the canvas, not rounded. Empty for text without ink. */
  readonly ink: Rect;
  /** Whether its box or path has no room for some of the words. Point text never overflows. */
  readonly overflows: boolean;
}

export interface TextTrial {
  /** In place of the layer's own words: new ones in its first style, or a whole text such as `textOf` gives. */
  readonly words?: string | TextModel;
  /** What its sizes, leading and paragraph spacing are multiplied by. Its box and its anchor stay. */
  readonly scale?: number;
}

/** Lays out a text layer as an edit would, without drawing it, changing it or warning of anything in it. */
export async function measureText(
  layer: Layer,
  { words, scale = 1 }: TextTrial,
  context: EditContext,
): Promise<TextMeasure> {
  const worded = typeof words === "string" ? withWords(textOf(layer), words, context) : (words ?? textOf(layer));
  const text = scaledText(worded, scale);
  const placed = await inStoredPlace(layer, text, { ...context, warn: () => {} });
  return typeset(layer, placed, context, (set) => ({ text, ink: inkOf(set), overflows: hiddenWords(set) !== "" }));
}
