import { Derived } from "../base/memo.js";
import { isEmpty } from "../base/rect.js";
import { flattenPath } from "../raster/path.js";
import type { Face, ShapedGlyph } from "./fonts/face.js";

// Photoshop's optical kerning is unpublished. This evens out the distance between neighbouring outlines instead.
// The constants, in ems, are fitted to the kerning that Photoshop recorded for 115 pairs of Times at six sizes.

const ROW_HEIGHT = 0.025;
const ROWS = 50;
const TOP = -0.95;
/** No row counts as further in than this from the glyph's outermost point. */
const DEEPEST = 0.2;
/** Rows within about this of the narrowest gap count towards the distance. */
const SOFTNESS = 0.02;
/** The share of a pair's departure from the font's usual distance that is kerned away. */
const STRENGTH = 0.52;
const LARGEST_KERN = 0.1;

/** For each row, the room between the ink and the glyph's left and right ends. */
type Margins = [left: number[], right: number[]];

const marginsByOutline = new Derived<object, Margins>();

/** Lets each row's ink reach into the rows around it, at 45 degrees. */
function spreadRows(rows: number[]): number[] {
  const deepest = Math.min(...rows) + DEEPEST;
  return rows.map((_, row) =>
    Math.min(deepest, ...rows.map((room, other) => room + Math.abs(row - other) * ROW_HEIGHT)),
  );
}

function marginsOf(glyph: ShapedGlyph): Margins {
  return marginsByOutline.get(glyph.outline, () => measureMargins(glyph));
}

function measureMargins({ outline, advance }: ShapedGlyph): Margins {
  const [left, right] = [0, 1].map(() => new Array<number>(ROWS).fill(Infinity));
  for (const polygon of flattenPath(outline.path, 0.002)) {
    for (const [i, from] of polygon.entries()) {
      const to = polygon[(i + 1) % polygon.length];
      const steps = Math.min(2 * ROWS, Math.ceil((2 * Math.abs(to.y - from.y)) / ROW_HEIGHT) + 1);
      for (let step = 0; step < steps; step++) {
        const [x, y] = [from.x + ((to.x - from.x) * step) / steps, from.y + ((to.y - from.y) * step) / steps];
        const row = Math.max(0, Math.min(ROWS - 1, Math.floor((y - TOP) / ROW_HEIGHT)));
        [left[row], right[row]] = [Math.min(left[row], x), Math.min(right[row], advance - x)];
      }
    }
  }
  return [spreadRows(left), spreadRows(right)];
}

function distance(first: ShapedGlyph, second: ShapedGlyph): number {
  const [[, after], [before]] = [marginsOf(first), marginsOf(second)];
  return -SOFTNESS * Math.log(after.reduce((sum, room, row) => sum + Math.exp(-(room + before[row]) / SOFTNESS), 0));
}

/** The kerning, in ems, between two glyphs of a face. Larger text is set tighter. */
export function opticalKerning(face: Face, first: ShapedGlyph, second: ShapedGlyph, fontSize: number): number {
  const [[n], [o]] = [face.shape("n", []), face.shape("o", [])];
  if ([first, second, n, o].some((glyph) => !glyph?.advance || isEmpty(glyph.outline.bounds))) return 0;
  const usual = (distance(n, n) + distance(n, o) + distance(o, n) + distance(o, o)) / 4;
  const evening = Math.max(-LARGEST_KERN, Math.min(LARGEST_KERN, STRENGTH * (usual - distance(first, second))));
  return evening - 0.0015 - 0.000265 * Math.min(72, fontSize);
}
