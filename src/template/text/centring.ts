import { heightOf, middleOf, widthOf } from "../../base/rect.js";
import { emOf } from "../../edit/text/index.js";
import type { TextModel } from "../../text/model.js";
import { shareBefore } from "../../text/model.js";
import { directionsOf, type Room, type Side } from "./room.js";
import { hasOneLine } from "./wrap.js";

// Designers often put a line in the middle of a button, or of the page, by eye, and leave it aligned to the left.

/** In ems: how far from the middle a line may be that is meant to be in it, and how much taller than it a button. */
const [OFF_CENTRE, BUTTON_ROOM] = [0.5, 4];
/** Of a page's width. A longer line has even margins however it is meant, and a far one is as near the middle by chance. */
const [LONGEST_CENTRED, OFF_PAGE_CENTRE] = [0.75, 0.01];

/** Whether the designer's words lie in the middle of something, across and down, so that new ones should too. */
export function centringOf(text: TextModel, room: Room, isAligned: boolean): { x: boolean; y: boolean } {
  if (directionsOf(text).along.y !== 0) return { x: false, y: false };
  const { own, stage } = room;
  const { box, walled } = room.freeAround(false);
  const em = emOf(text);
  const isMidway = (axis: "x" | "y", ...sides: Side[]): boolean =>
    sides.every((side) => walled.includes(side)) &&
    Math.abs(middleOf(own)[axis] - middleOf(box)[axis]) < OFF_CENTRE * em;
  const isMidPage =
    widthOf(own) < LONGEST_CENTRED * widthOf(stage) &&
    Math.abs(middleOf(own).x - middleOf(stage).x) < OFF_PAGE_CENTRE * widthOf(stage);
  const share = shareBefore(text.paragraphs[0].style.alignment);
  const mayMove = !isAligned && share !== 0.5 && hasOneLine(text) && !room.sharesEdge(share === 0 ? "left" : "right");
  return {
    x: mayMove && (isMidPage || isMidway("x", "left", "right")),
    y: isMidway("y", "top", "bottom") && heightOf(box) < heightOf(own) + BUTTON_ROOM * em,
  };
}
