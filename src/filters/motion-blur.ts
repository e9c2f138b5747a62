import { convolved, type Tap } from "../raster/convolve.js";
import { type Operation, spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { directionOf } from "./parts/neighbourhoods.js";
import { integer, pixels } from "./parts/parameters.js";

/** A longer line is drawn as a short line that is then repeated along itself, which takes far fewer taps. */
const MOST_TAPS_AT_ONCE = 48;

/** The line takes one tap from each row or column that it crosses. */
function alongLine(angle: number, distance: number): Operation {
  const [dx, dy] = directionOf(angle);
  const longer = Math.max(Math.abs(dx), Math.abs(dy));
  const count = Math.round(Math.round(distance) * longer) + 1;
  const line = (taps: number, first: number, spacing: number): Tap[] =>
    Array.from({ length: taps }, (_, i) => {
      const along = (first + i * spacing) / longer;
      return [along * dx, along * dy, 1 / taps];
    });
  const start = -Math.floor((count - 1) / 2);
  if (count <= MOST_TAPS_AT_ONCE) return (field) => convolved(field, line(count, start, 1));
  const copies = Math.round(Math.sqrt(count));
  const length = count / copies;
  const shortTaps = Math.ceil(length);
  const short = line(shortTaps, (length / shortTaps - length) / 2, length / shortTaps);
  const repeats = line(copies, start + (length - 1) / 2, length);
  return (field) => convolved(convolved(field, short), repeats);
}

export const motionBlur = defineFilter({
  title: "Motion Blur",
  code: "MtnB",
  name: "motionBlur",
  parameters: { angle: integer("Angl", -360, 360), distance: pixels("Dstn", 1, 2000) },
  example: { angle: 30, distance: 8 },
  reach: ({ distance }) => distance / 2 + 3,
  apply: (source, { angle, distance }) => spread(source, alongLine(angle, distance)),
});
