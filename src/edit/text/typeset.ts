import { enforceLimit } from "../../base/limits.js";
import type { Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { fitBlock } from "../../text/block-fit.js";
import { inkOnCanvas } from "../../text/draw.js";
import { DamagedFont } from "../../text/fonts/face.js";
import { layOut, type TextLayout } from "../../text/layout.js";
import type { TextModel } from "../../text/model.js";
import type { EditContext } from "../context.js";
import { FaceChooser } from "./fonts.js";

export interface SetText {
  text: TextModel;
  layout: TextLayout;
  chooser: FaceChooser;
}

/** Lays a text out and hands it to `use`, starting again without any font that turns out to be damaged. */
export async function typeset<Result>(
  layer: Layer,
  given: TextModel,
  context: EditContext,
  use: (set: SetText) => Result | Promise<Result>,
): Promise<Result> {
  inLayer(layer, () => enforceLimit("textLength", given.content.length, "The length of the text"));
  for (;;) {
    const chooser = await FaceChooser.create(given, context);
    try {
      const text = fitBlock(given, chooser);
      return await use({ text, layout: layOut(text, chooser), chooser });
    } catch (error) {
      if (!(error instanceof DamagedFont)) throw error;
      chooser.fonts.reject(error);
    }
  }
}

/** The words that the text's box or path has no room for. */
export function hiddenWords({ text, layout }: SetText): string {
  return text.content.slice(layout.overflow ?? Infinity).trim();
}

export function inkOf({ text, layout }: SetText): Rect {
  return inkOnCanvas(text, layout);
}
