import { mapRect, type Point } from "../../base/matrix.js";
import { EMPTY_RECT, type Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { fontsOf, textOf, usedFonts } from "../../edit/text/index.js";
import { fontColorOf } from "../../requests/font-color.js";
import type { FontColor } from "../../schema/text.js";
import type { FontLibrary } from "../../text/fonts/library.js";
import type { BlockFit, CharacterStyle, ParagraphStyle, Run, TextModel } from "../../text/model.js";
import { withRanges } from "../../text/runs.js";
import { type AsRequested, asRequested, CHARACTER_STYLES, PARAGRAPH_STYLES } from "../../text/style-table.js";
import { degreesOf, type ManifestContext, unlessDamaged } from "./context.js";

/** UTF-16 units, both ends included. */
interface Positioned {
  position: { from: number; to: number };
}

interface ManifestCharacterStyle extends AsRequested<typeof CHARACTER_STYLES, CharacterStyle> {
  font: { postScriptName: string; isAvailable: boolean };
  fontColor: FontColor;
  fontAlpha: number;
  letterSpacing: number;
}

type ManifestParagraph = AsRequested<typeof PARAGRAPH_STYLES, ParagraphStyle>;

export interface ManifestText {
  content: string;
  missingFonts?: string[];
  characterStyles: (Positioned & ManifestCharacterStyle)[];
  paragraphAttributes: (Positioned & ManifestParagraph)[];
  dynamicText?: BlockFit & { layoutType: "block_fit" };
  textOrientation: "horizontal" | "vertical";
  antiAliasing: "none" | "sharp" | "crisp" | "strong" | "smooth";
  frame: {
    type: "point" | "area";
    /** Of point text. */
    origin?: Point;
    /** The box of area text, and the pixels of point text. */
    bounds: Rect;
    /** The box before the matrix. */
    boundsRaw: Rect;
    matrix: Record<"f_xx" | "f_xy" | "f_yx" | "f_yy" | "f_tx" | "f_ty", number>;
    baselineAlignment: { flag: number; minimum: number };
  };
}

/** The runs as the manifest describes them, with neighbours joined that differ in nothing that it says. */
function positioned<Style, Described>(
  runs: readonly Run<Style>[],
  length: number,
  describe: (style: Style) => Described,
  joins: boolean,
): (Positioned & Described)[] {
  const entries: { position: Positioned["position"]; described: Described }[] = [];
  for (const { start, end, style } of withRanges(runs).filter(({ start }) => start < Math.max(1, length))) {
    const [last, described, to] = [entries.at(-1), describe(style), Math.max(0, Math.min(end, length) - 1)];
    if (joins && last && JSON.stringify(last.described) === JSON.stringify(described)) last.position.to = to;
    else entries.push({ position: { from: start, to }, described });
  }
  return entries.map(({ position, described }) => ({ position, ...described }));
}

function describeCharacters(style: CharacterStyle, text: TextModel, fonts: FontLibrary): ManifestCharacterStyle {
  const { fontSize, autoLeading } = style;
  const rounded = (value: number): number => Number(value.toFixed(5));
  return {
    font: { postScriptName: style.font, isAvailable: fonts.find(style.font) !== undefined },
    ...asRequested(CHARACTER_STYLES, style),
    fontColor: fontColorOf(style.color),
    fontAlpha: style.alpha,
    lineHeight: autoLeading ? rounded(fontSize * text.paragraphs[0].style.autoLeading) : style.leading,
    letterSpacing: rounded((style.tracking * fontSize) / 1000),
  };
}

function describeParagraph(style: ParagraphStyle): ManifestParagraph {
  return asRequested(PARAGRAPH_STYLES, style);
}

function describeFrame({ box, matrix }: TextModel, layer: Layer): ManifestText["frame"] {
  const [f_xx, f_xy, f_yx, f_yy, f_tx, f_ty] = matrix;
  return {
    type: box ? "area" : "point",
    origin: box ? undefined : { x: f_tx, y: f_ty },
    bounds: box ? mapRect(matrix, box) : layer.bounds,
    boundsRaw: box ?? EMPTY_RECT,
    matrix: { f_xx, f_xy, f_yx, f_yy, f_tx, f_ty },
    baselineAlignment: { flag: 1, minimum: 0 },
  };
}

export async function describeText(
  layer: Layer,
  context: ManifestContext,
): Promise<{ text: ManifestText; rotation: number } | undefined> {
  const text = layer.kind === "text" ? unlessDamaged(layer, context, () => textOf(layer)) : undefined;
  if (!text) return undefined;
  const fonts = await fontsOf(context.job);
  const { content, characters, paragraphs, antiAliasing, blockFit, matrix } = text;
  const missing = usedFonts(text).filter((name) => !fonts.find(name));
  return {
    rotation: degreesOf(matrix[0], matrix[1]),
    text: {
      content,
      missingFonts: missing.length > 0 ? missing : undefined,
      characterStyles: positioned(characters, content.length, (style) => describeCharacters(style, text, fonts), true),
      paragraphAttributes: positioned(paragraphs, content.length, describeParagraph, false),
      dynamicText: blockFit && { layoutType: "block_fit", ...blockFit },
      textOrientation: text.vertical ? "vertical" : "horizontal",
      antiAliasing: antiAliasing.startsWith("platform") ? "smooth" : (antiAliasing as ManifestText["antiAliasing"]),
      frame: describeFrame(text, layer),
    },
  };
}
