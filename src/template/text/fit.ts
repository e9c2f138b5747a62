import { compose, translation } from "../../base/matrix.js";
import { contains, grow, intersect, isEmpty, type Rect, union } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { EditContext } from "../../edit/context.js";
import { quietly } from "../../edit/context.js";
import { emOf, hiddenWords, inkOf, inStoredPlace, textOf, typeset } from "../../edit/text/index.js";
import type { TextModel } from "../../text/model.js";
import { scaledText } from "../../text/runs.js";
import { stageOf } from "../coverage.js";
import { breachOf, type Room, roomOf } from "./room.js";

interface Measure {
  ink: Rect;
  /** Whether its box or path drops some of the words, or cuts one in two. */
  isCut: boolean;
}

/** Smaller text could not be read, so it is better left whole, with a warning. */
const [LEAST_SCALE, LEAST_PIXELS] = [0.1, 3];
const [STEP_DOWN, SEARCH_STEPS] = [0.75, 5];
/** In pixels: anti-aliasing reaches this far past an outline. */
const FRINGE = 1;

function measure(layer: Layer, text: TextModel, context: EditContext): Promise<Measure> {
  return typeset(layer, text, context, (set) => ({
    ink: inkOf(set),
    isCut: hiddenWords(set) !== "" || set.layout.splitsWord === true,
  }));
}

/** The room of a text layer that still has its old words. A box or a path is a room itself, as far as the canvas goes. */
export async function roomFor(layer: Layer, context: EditContext): Promise<Room> {
  const text = textOf(layer);
  const ink = isEmpty(layer.bounds) ? (await measure(layer, text, context)).ink : layer.bounds;
  return roomOf(layer, ink, emOf(text), Boolean(text.box ?? text.path));
}

/** The text at the largest size that fits, and never larger than it is. If none fits, it stays as it is. */
export async function shrunk(layer: Layer, text: TextModel, room: Room, context: EditContext): Promise<TextModel> {
  const whole = await measure(layer, text, context);
  const fits = ({ ink, isCut }: Measure): boolean => !isCut && !breachOf(room, ink);
  if (fits(whole)) return text;
  const middleOf = ({ top, bottom }: Rect): number => (top + bottom) / 2;
  const trial = async (scale: number): Promise<TextModel | undefined> => {
    const smaller = scaledText(text, scale);
    const size = await measure(layer, smaller, context);
    // A label stays in the middle of its button. Other text keeps its baseline, as its neighbours do.
    const shift = room.isButton ? Math.round(middleOf(whole.ink) - middleOf(size.ink)) : 0;
    const ink = { ...size.ink, top: size.ink.top + shift, bottom: size.ink.bottom + shift };
    return fits({ ...size, ink }) ? { ...smaller, matrix: compose(smaller.matrix, translation(0, shift)) } : undefined;
  };
  // A box may hold larger text where it does not hold smaller, so the search comes down in steps before it closes in.
  const least = Math.max(LEAST_SCALE, LEAST_PIXELS / emOf(text));
  let [fitting, tooLarge] = [1, 1];
  let best: TextModel | undefined;
  while (!best && fitting > least) {
    [fitting, tooLarge] = [Math.max(least, fitting * STEP_DOWN), fitting];
    best = await trial(fitting);
  }
  for (let step = 0; best && step < SEARCH_STEPS; step++) {
    const scale = Math.sqrt(fitting * tooLarge);
    const tried = await trial(scale);
    if (tried) [best, fitting] = [tried, scale];
    else tooLarge = scale;
  }
  return best ?? text;
}

/** Warns if the layer's new words leave the room that `old`, the layer as it was, had. */
export async function checkRoom(layer: Layer, old: Layer, room: Room, context: EditContext): Promise<void> {
  const text = textOf(layer);
  const hasOwnWords = text.content === textOf(old).content;
  if (text.box && !hasOwnWords && (await typeset(layer, text, context, ({ layout }) => layout.splitsWord)))
    context.warn("text_overflow", "A word is too long for the text's box, and is cut in two", layer.name);
  const breach = breachOf(room, layer.bounds, FRINGE);
  if (!breach || isEmpty(intersect(layer.bounds, stageOf(layer)))) return;
  if (hasOwnWords) {
    // The designer's own words may bleed off the canvas, and another font makes them a little wider.
    const quiet = quietly(context);
    const own = await measure(old, await inStoredPlace(old, textOf(old), quiet), quiet);
    if (contains(grow(union(old.bounds, own.ink), 2 * FRINGE), layer.bounds)) return;
  }
  context.warn("text_overflow", `The text ${breach.fault}, by ${Math.round(breach.by)} px`, layer.name);
}
