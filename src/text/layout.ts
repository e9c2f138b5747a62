import { checkpoint } from "../base/limits.js";
import {
  boundsOfPoints,
  compose,
  cornersOf,
  IDENTITY,
  invert,
  type Matrix,
  mapPoint,
  mapRect,
  rotation,
  translation,
} from "../base/matrix.js";
import { EMPTY_RECT, heightOf, isEmpty, type Rect, unionOf, widthOf } from "../base/rect.js";
import { flattenPath, mapPath } from "../raster/path.js";
import type { Polygon } from "../raster/polygon-fill.js";
import { breakLines, Composer, type Line, measureOf, widthOfPieces, withoutTrailingBlanks } from "./lines.js";
import type { CharacterStyle, TextModel, TextPath } from "./model.js";
import { baselineStep, firstBaseline, Page, type PlacedGlyph } from "./page.js";
import { type Gap, gapsIn, Track } from "./paths.js";
import { splitParagraphs, type Typesetter } from "./pieces.js";
import type { TextExtent } from "./stored-text.js";

/** Everything is in the text's own space. */
export interface TextLayout extends TextExtent {
  readonly glyphs: readonly PlacedGlyph[];
  /** Underlines and strikethroughs. */
  readonly rules: readonly { readonly shape: Polygon; readonly style: CharacterStyle }[];
  /** The characters that no font has. */
  readonly missing: readonly string[];
  /** Where in the content the first line starts that the frame has no room for. */
  readonly overflow?: number;
  readonly splitsWord?: boolean;
}

/** A line needs room in a shape from its baseline up to this share of its height. */
const BAND = 0.9;
/** A search for room in a shape goes down by the leading, but by no less than this share of the shape. */
const LEAST_STEP = 1 / 2048;
const RULE_STEPS = 128;

/** Fills the page as point text or, given its size, as a box. Each of these gives where the text overflows. */
function fillLines(
  page: Page,
  text: TextModel,
  setter: Typesetter,
  width?: number,
  depth: number = Infinity,
): number | undefined {
  let above: Line | undefined;
  let baseline = 0;
  for (const paragraph of splitParagraphs(text, setter)) {
    for (const line of breakLines(paragraph, width ?? Infinity, text, setter)) {
      baseline = above ? baseline + baselineStep(above, line) : firstBaseline(line, width !== undefined, text.vertical);
      if (baseline > depth + 1e-3) return line.pieces[0].start;
      page.add(line, baseline, width === undefined ? undefined : [0, width]);
      above = line;
    }
  }
  return undefined;
}

/** Each word goes into the first gap that can hold it, from left to right and then down. */
function fillShape(page: Page, text: TextModel, setter: Typesetter, shape: Polygon): number | undefined {
  const depth = boundsOfPoints(shape).bottom;
  let above: Line | undefined;
  let baseline = 0;
  let gaps: Gap[] = [];
  for (const paragraph of splitParagraphs(text, setter)) {
    for (const composer = new Composer(paragraph, text, setter); !composer.isDone; ) {
      checkpoint();
      const [word, gap] = [composer.nextWord(), gaps.shift()];
      const needed = widthOfPieces(withoutTrailingBlanks(word.pieces));
      if (!gap) {
        const height = firstBaseline(word, true, text.vertical);
        baseline += above ? Math.max(LEAST_STEP * depth, baselineStep(above, word)) : height;
        if (!(baseline < depth)) return word.pieces[0].start;
        [gaps, above] = [gapsIn(shape, baseline - BAND * height, baseline), word];
      } else if (needed <= measureOf(word.style, gap[1] - gap[0], word.isFirst)) {
        above = composer.take(gap[1] - gap[0]);
        page.add(above, baseline, gap);
      }
    }
  }
  return undefined;
}

function finished(glyphs: readonly PlacedGlyph[], frame: Rect): Pick<TextLayout, "glyphs" | "bounds" | "ink"> {
  const inked = glyphs.filter(({ outline }) => !isEmpty(outline.bounds));
  const ink = unionOf(inked.map(({ outline, matrix }) => mapRect(matrix, outline.bounds)));
  return { glyphs: inked, bounds: unionOf([frame, ink]), ink };
}

/** A curve holds one line, whose glyphs each stand on it at their middle. */
function layOutAlong(path: TextPath, text: TextModel, setter: Typesetter): TextLayout {
  const [track, page] = [new Track(path), new Page(text)];
  const [paragraph] = splitParagraphs(text, setter);
  const line = new Composer(paragraph, text, setter).take(track.length);
  page.add(line, firstBaseline(line, false, text.vertical), [0, track.length]);
  const glyphs = page.glyphs.map((glyph) => ({
    ...glyph,
    matrix: compose(glyph.matrix, track.matrixAt(glyph.middle)),
  }));
  const rules = page.rules.map(({ rect, style }) => {
    const places = Array.from({ length: RULE_STEPS + 1 }, (_, i) => rect.left + (widthOf(rect) * i) / RULE_STEPS);
    const edge = (y: number): Polygon => places.map((x) => mapPoint(track.matrixAt(x), { x, y }));
    return { shape: [...edge(rect.top), ...edge(rect.bottom).toReversed()], style };
  });
  const last = line.pieces[line.pieces.length - 1];
  const overflow = last.start + last.text.length;
  return { ...finished(glyphs, boundsOfPoints(path.points)), rules, missing: page.missing, overflow };
}

/** From a page, whose lines run left to right from its origin, to the text's own space. */
function pageMatrix(box: Rect | undefined, vertical: boolean): Matrix {
  const corner = box ? translation(vertical ? box.right : box.left, box.top) : IDENTITY;
  return vertical ? compose(rotation(90), corner) : corner;
}

/** Places the glyphs of a text in its own space. */
export function layOut(text: TextModel, setter: Typesetter): TextLayout {
  const { path, vertical } = text;
  if (path?.kind === "along") return layOutAlong(path, text, setter);
  const curves = path && [{ points: path.points, closed: true }];
  const box = curves ? boundsOfPoints(flattenPath(curves)[0]) : text.box;
  const [width, depth] = !box ? [] : vertical ? [heightOf(box), widthOf(box)] : [widthOf(box), heightOf(box)];
  const [page, toText] = [new Page(text), pageMatrix(box, vertical)];
  const overflow = curves
    ? fillShape(page, text, setter, flattenPath(mapPath(invert(toText), curves))[0])
    : fillLines(page, text, setter, width, depth);
  const glyphs = page.glyphs.map((glyph) => ({ ...glyph, matrix: compose(glyph.matrix, toText) }));
  return {
    ...finished(glyphs, unionOf([mapRect(toText, page.bounds), box ?? EMPTY_RECT])),
    rules: page.rules.map(({ rect, style }) => ({ shape: cornersOf(mapRect(toText, rect)), style })),
    missing: page.missing,
    splitsWord: page.splitsWord,
    overflow,
  };
}
