import { contains, grow, intersect, isEmpty, unionOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { EditContext } from "../../edit/context.js";
import { quietly } from "../../edit/context.js";
import { inStoredPlace, textOf } from "../../edit/text/index.js";
import { stageOf } from "../sight/coverage.js";
import type { Design } from "../sight/design.js";
import { measure } from "../text/fit.js";
import { FRINGE, Room } from "../text/room.js";

/** The room of a text layer, going by the words that the designer gave it. */
export async function roomFor(layer: Layer, design: Design, context: EditContext): Promise<Room> {
  const old = design.before(layer) ?? layer;
  const bounds = isEmpty(old.bounds) ? unionOf((await measure(old, textOf(old), context)).boxes) : old.bounds;
  return new Room(layer, design, bounds);
}

/** The designer's own words may bleed off the canvas, and another font makes them a little wider. */
async function isAsDesigned(layer: Layer, old: Layer, context: EditContext): Promise<boolean> {
  const quiet = quietly(context);
  const { boxes } = await measure(old, await inStoredPlace(old, textOf(old), quiet), quiet);
  return contains(grow(unionOf([old.bounds, ...boxes]), 2 * FRINGE), layer.bounds);
}

/** Warns if the layer's new words leave their room. */
export async function checkRoom(layer: Layer, design: Design, context: EditContext): Promise<void> {
  const [text, old] = [textOf(layer), design.before(layer) ?? layer];
  const hasOwnWords = text.content === textOf(old).content;
  const { boxes, splitsWord } = await measure(layer, text, context);
  if (text.box && !hasOwnWords && splitsWord)
    context.warn("text_overflow", "A word is too long for the text's box, and is cut in two", layer.name);
  if (isEmpty(intersect(layer.bounds, stageOf(layer)))) return;
  const room = await roomFor(layer, design, context);
  const twin = hasOwnWords ? undefined : room.staleTwin();
  if (twin)
    context.warn("text_overflow", `The text lies on "${twin.name}", which still has the designer's words`, layer.name);
  const breach = room.breachOf(boxes);
  if (!breach || (hasOwnWords && (await isAsDesigned(layer, old, context)))) return;
  context.warn("text_overflow", `The text ${breach.fault}, by ${Math.round(breach.by)} px`, layer.name);
}
