import { corruptFile } from "../../base/errors.js";
import { compose, cornersOf, type Matrix, mapRect, scaling, translation } from "../../base/matrix.js";
import { type Rect, rectAt, unionOf } from "../../base/rect.js";
import { mapPath, type Path, PathBuilder } from "../../raster/path.js";
import { type ColorShape, DamagedFont } from "../../text/fonts/face.js";
import type { ArtworkContext } from "../context.js";
import { charactersOf, isSpan, spansAround } from "./characters.js";
import type { SvgFonts } from "./fonts.js";
import { type PlacedGlyph, placeGlyphs, type TargetOf } from "./layout.js";
import { type Run, runsOf, wantsSmallCaps } from "./runs.js";
import { dataOfPath } from "./shapes.js";
import { element, inheritedValue, ownValue, parseSvg, type SvgNode, textIn } from "./tree.js";

// Turns an SVG's text into outlines.

/** That of browsers, for a font without an italic. */
const SLANT: Matrix = [1, 0, -0.25, 1, 0, 0];
/** What does not apply to letters, but would to a path. */
const OF_LETTERS = { "fill-rule": "nonzero", "clip-rule": "nonzero", "stroke-linecap": "butt", marker: "none" };

/** From ems to the units of the text. */
function glyphMatrix({ shape, stretch, run, matrix }: PlacedGlyph): Matrix {
  const sized = compose(translation(shape.dx, shape.dy), scaling(run.size * stretch, run.size), matrix);
  return run.isSlanted ? compose(SLANT, sized) : sized;
}

function cellOf({ advance, run: { face, size }, matrix }: PlacedGlyph): Rect {
  const { ascent, descent } = face.lineMetrics;
  return mapRect(matrix, { left: 0, top: -ascent * size, right: advance, bottom: descent * size });
}

/** Its stretch of each line that is drawn under, through or over its text. */
function decorationsOf({ advance, run: { span, face, size }, matrix }: PlacedGlyph): Path {
  const named = (node: SvgNode): string =>
    ownValue(node, "text-decoration-line") ?? ownValue(node, "text-decoration") ?? "";
  const lines = spansAround(span).map(named).join();
  const [{ ascent }, thickness] = [face.lineMetrics, 1 / 10];
  const tops = {
    underline: 0.75 * thickness,
    "line-through": -ascent / 3 - thickness / 2,
    overline: thickness - ascent,
  };
  const builder = new PathBuilder();
  for (const [, top] of Object.entries(tops).filter(([name]) => lines.includes(name))) {
    const [start, ...corners] = cornersOf(rectAt(0, top * size, advance, thickness * size));
    builder.moveTo(start.x, start.y);
    for (const { x, y } of corners) builder.lineTo(x, y);
  }
  return mapPath(matrix, builder.path);
}

function pathElement(data: string): SvgNode {
  return { ...element("path", { d: data }), style: new Map(Object.entries(OF_LETTERS)) };
}

function lettersOf(glyphs: readonly PlacedGlyph[]): string {
  return glyphs.map((glyph) => dataOfPath(mapPath(glyphMatrix(glyph), glyph.shape.outline.path))).join("");
}

/** Each copy gets ids of its own. */
function colorGlyph(glyph: PlacedGlyph, { svg, unitsPerEm }: ColorShape, prefix: string): SvgNode {
  const markup = svg().replace(/\bid=["']|href=["']#|url\(#/g, `$&${prefix}`);
  const matrix = compose(scaling(1 / unitsPerEm, 1 / unitsPerEm), glyphMatrix(glyph));
  const { content } = parseSvg(Buffer.from(`<svg>${markup}</svg>`));
  return { ...element("g", { transform: `matrix(${matrix})`, fill: "black", stroke: "none" }), content };
}

function isInClipPath({ parent }: SvgNode): boolean {
  return parent !== undefined && (parent.name === "clipPath" || isInClipPath(parent));
}

/** What is asked of a run, and is not drawn. */
function lackOf({ span, face }: Run): string | undefined {
  if (/^(tb|vertical|sideways)/.test(inheritedValue(span, "writing-mode") ?? "")) return "vertical writing";
  if (wantsSmallCaps(span) && !face.hasFeature("smcp")) return "small capitals, which its font lacks";
  if (/override/.test(ownValue(span, "unicode-bidi") ?? "")) return "its unicode-bidi";
  if (spansAround(span).some(({ attributes }) => attributes.get("side") === "right" || attributes.has("path")))
    return 'the attributes "side" and "path"';
  const setting = ["font-variation-settings", "font-variant-numeric", "font-size-adjust"].find(
    (name) => !/^(normal|none)$/.test(inheritedValue(span, name) ?? "normal"),
  );
  return setting && `its ${setting}`;
}

export class TextOutliner {
  private colorGlyphs = 0;

  constructor(
    private readonly fonts: SvgFonts,
    private readonly targetOf: TargetOf,
    private readonly context: ArtworkContext,
  ) {}

  /** Changes a `text` in place, into a group with its attributes and style. */
  async outline(text: SvgNode): Promise<void> {
    try {
      const runs = await runsOf(text, charactersOf(text), this.fonts);
      const words = JSON.stringify(textIn(text).replace(/\s+/g, " ").trim().slice(0, 40));
      for (const lack of new Set(runs.map(lackOf)))
        if (lack) this.context.warn("text_approximated", `The text ${words} is drawn without ${lack}`);
      this.replace(text, placeGlyphs(runs, this.targetOf));
    } catch (error) {
      throw error instanceof DamagedFont
        ? corruptFile(`Its font ${error.face.name} is damaged: ${error.message}`)
        : error;
    }
  }

  private replace(text: SvgNode, glyphs: readonly PlacedGlyph[]): void {
    // A clipping path holds no groups.
    if (isInClipPath(text)) {
      const { name, attributes, style } = pathElement(lettersOf(glyphs));
      Object.assign(text, { name, content: [], style: new Map([...text.style, ...style]) });
      text.attributes.set("d", attributes.get("d") as string);
      return;
    }
    // Gradients and filters are sized by the cells of the whole text. Two lines of no length give each path that box.
    const { left, top, right, bottom } = unionOf(glyphs.map(cellOf));
    const corners = `M${left} ${top}h0M${right} ${bottom}h0`;
    const toGroup = (span: SvgNode): SvgNode => {
      const own = glyphs.filter(({ run }) => run.span === span);
      const plain = own.filter(({ shape }) => !shape.outline.color);
      const drawn = [dataOfPath(own.flatMap(decorationsOf)), lettersOf(plain)].filter(Boolean);
      const colored = own.flatMap((glyph) => {
        const { color } = glyph.shape.outline;
        return color ? [colorGlyph(glyph, color, `glyph-${this.colorGlyphs++}-`)] : [];
      });
      const inner = span.content.flatMap((part) => (typeof part !== "string" && isSpan(part) ? [toGroup(part)] : []));
      if (span !== text) for (const values of [span.attributes, span.style]) values.delete("transform");
      const content = [...drawn.map((data) => pathElement(data + corners)), ...colored, ...inner];
      return Object.assign(span, { name: "g", content });
    };
    toGroup(text);
  }
}
