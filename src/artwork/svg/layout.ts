import { compose, type Matrix, type Point, rotation, scaling, translation } from "../../base/matrix.js";
import { mapPath } from "../../raster/path.js";
import { Track } from "../../text/paths.js";
import { visualOrder } from "../../text/unicode.js";
import { spansAround } from "./characters.js";
import { type Glyph, lengthOf, type Run } from "./runs.js";
import { outlineOf } from "./shapes.js";
import { inheritedValue, ownValue, type SvgNode } from "./tree.js";
import { fontSizeOf, lengthIn } from "./values.js";

// Where the glyphs of an SVG's text stand: in chunks that are each anchored, on a line or along a path.

export interface PlacedGlyph extends Glyph {
  run: Run;
  /** From user units, with the glyph's origin at 0, to those of the text. */
  matrix: Matrix;
}

/** The element that a node's `href` names. */
export type TargetOf = (node: SvgNode) => SvgNode | undefined;

/** A track finds its direction over one unit, which in an icon is a long way. */
const TRACK_SCALE = 100;

/** A `textPath`'s path, whose pieces follow each other. */
class Course {
  readonly length: number;
  readonly start: number;
  private readonly tracks: Track[];

  constructor(textPath: SvgNode, shape: SvgNode | undefined) {
    const pieces = mapPath(scaling(TRACK_SCALE, TRACK_SCALE), (shape && outlineOf(shape)) ?? []);
    this.tracks = pieces
      .filter(({ points }) => points.length > 1)
      .map(({ points }) => new Track({ points, range: [0, (points.length - 1) / 3], flipped: false }));
    this.length = this.tracks.reduce((sum, { length }) => sum + length, 0) / TRACK_SCALE;
    const stated = Number(shape?.attributes.get("pathLength")) || this.length;
    const offset = lengthIn(textPath.attributes.get("startOffset"), stated, fontSizeOf(textPath)) ?? 0;
    this.start = (offset * this.length) / stated;
  }

  /** Takes a straight line of text to the path, so that they touch at `distance`. Undefined beyond its ends. */
  matrixAt(distance: number): Matrix | undefined {
    let passed = 0;
    for (const track of distance >= 0 ? this.tracks : []) {
      const along = distance * TRACK_SCALE - passed;
      const [up, down] = [scaling(TRACK_SCALE, TRACK_SCALE), scaling(1 / TRACK_SCALE, 1 / TRACK_SCALE)];
      if (along <= track.length) return compose(up, translation(-passed, 0), track.matrixAt(along), down);
      passed += track.length;
    }
    return undefined;
  }
}

function textPathOf({ span }: Run): SvgNode | undefined {
  return spansAround(span).find(({ name }) => name === "textPath");
}

/** How far the run's glyphs lie below the line that it is placed by. */
function baselineOffset({ span, face, size }: Run): number {
  const { ascent, descent } = face.lineMetrics;
  const aligned = ownValue(span, "alignment-baseline")?.replace(/^(auto|baseline)$/, "");
  const offsets: [RegExp, number][] = [
    [/^middle/, face.heights.xHeight / 2],
    [/^central/, (ascent - descent) / 2],
    [/^hanging/, 0.8 * ascent],
    [/^mathematical/, ascent / 2],
    [/before-edge|text-top/, ascent],
    [/after-edge|text-bottom|ideographic/, -descent],
  ];
  const line = aligned || (inheritedValue(span, "dominant-baseline") ?? "");
  const shiftOf = (node: SvgNode): number => {
    const [shift, own] = [ownValue(node, "baseline-shift"), fontSizeOf(node)];
    const half = (own * (ascent + descent)) / 2;
    return shift === "super" ? half : shift === "sub" ? -half : (lengthIn(shift, own, own) ?? 0);
  };
  const raised = spansAround(span).reduce((sum, node) => sum + shiftOf(node), 0);
  return size * (offsets.find(([name]) => name.test(line))?.[1] ?? 0) - raised;
}

function chunksOf(runs: readonly Run[]): Run[][] {
  const chunks: Run[][] = [];
  for (const [index, run] of runs.entries()) {
    const starts = index === 0 || run.x !== undefined || run.y !== undefined;
    if (starts || textPathOf(run) !== textPathOf(runs[index - 1])) chunks.push([run]);
    else chunks[chunks.length - 1].push(run);
  }
  return chunks;
}

/** The share of a chunk's length that lies left of its anchor. */
function anchorShare({ span }: Run): number {
  const anchor = inheritedValue(span, "text-anchor");
  const share = anchor === "middle" ? 0.5 : Number(anchor === "end");
  return inheritedValue(span, "direction") === "rtl" ? 1 - share : share;
}

export function placeGlyphs(runs: readonly Run[], targetOf: TargetOf): PlacedGlyph[] {
  const placed: PlacedGlyph[] = [];
  let pen: Point = { x: 0, y: 0 };
  let [textPath, course]: [SvgNode?, Course?] = [];
  for (const chunk of chunksOf(runs)) {
    const [first] = chunk;
    if (textPathOf(first) !== textPath) {
      textPath = textPathOf(first);
      course = textPath && new Course(textPath, targetOf(textPath));
      if (course) pen = { x: 0, y: 0 };
    }
    const shift = (course?.start ?? 0) - anchorShare(first) * (lengthOf(chunk) - (first.dx ?? 0));
    let [x, y] = [first.x ?? pen.x, course ? pen.y : (first.y ?? pen.y)];
    for (const run of visualOrder(chunk)) {
      [x, y] = [x + (run.dx ?? 0), y + (run.dy ?? 0)];
      const own = compose(translation(0, baselineOffset(run)), rotation(run.rotate ?? 0));
      for (const glyph of run.glyphs) {
        const straight = compose(own, translation(x + shift, y));
        const bend = course?.matrixAt(x + shift + (glyph.shape.advance * run.size * glyph.stretch) / 2);
        if (bend || !course) placed.push({ ...glyph, run, matrix: bend ? compose(straight, bend) : straight });
        x += glyph.advance;
      }
    }
    pen = { x, y };
  }
  return placed;
}
