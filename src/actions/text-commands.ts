import type { Matrix, Point } from "../base/matrix.js";
import { heightOf, isEmpty, type Rect, rectAt, widthOf } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { asPointText, FIRST_BASELINE, fontsOf, spelledFont, textColorIn, withWords } from "../edit/text/index.js";
import type { Json } from "../schema/json.js";
import type { AntiAliasing, TextModel } from "../text/model.js";
import { styleCharacters, styleParagraphs, type TextRange, withRanges } from "../text/runs.js";
import type { Fields } from "./fields.js";
import type { Session } from "./session.js";
import { characterChange, describeCharacters, describeParagraph, paragraphChange, scaleOf } from "./text-styles.js";

/** The text after a `set` step whose `to` is of one class. */
type TextSetter = (text: TextModel, to: Fields, layer: Layer, session: Session) => TextModel | Promise<TextModel>;

const ANTI_ALIASING: Record<string, AntiAliasing> = {
  antiAliasNone: "none",
  antiAliasSharp: "sharp",
  antiAliasCrisp: "crisp",
  antiAliasStrong: "strong",
  antiAliasSmooth: "smooth",
  antiAliasPlatformLCD: "platform_lcd",
  antiAliasPlatformGray: "platform_gray",
  antiAliasLCD: "platform_lcd",
};
const IS_BOX = { box: true, paint: false, point: false };

/** A font that is given by family and style goes by the PostScript name that those usually make. */
async function fontOf(style: Fields, { context }: Session): Promise<string | undefined> {
  const [postScriptName, family, face] = ["fontPostScriptName", "fontName", "fontStyleName"].map((key) =>
    style.string(key),
  );
  if (!postScriptName && !family) {
    if (face) throw style.invalid("fontName", "the family that fontStyleName belongs to");
    return undefined;
  }
  const fonts = await fontsOf(context);
  if (postScriptName) return spelledFont(postScriptName, fonts, context);
  const [stem, suffix] = [family ?? "", face ?? "Regular"].map((name) => name.replaceAll(" ", ""));
  const plain = [`${stem}-${suffix}`, ...(suffix === "Regular" ? [stem] : [])];
  const names = plain.flatMap((name) => [name, `${name}MT`, `${name.replace(stem, `${stem}PS`)}MT`]);
  return names.find((name) => fonts.find(name)) ?? names[0];
}

async function withCharacters(
  text: TextModel,
  to: Fields,
  layer: Layer,
  session: Session,
  range?: TextRange,
): Promise<TextModel> {
  const change = characterChange(to, scaleOf(text, layer.document.pixelsPerInch));
  const font = await fontOf(to, session);
  const restyled = (old: TextModel["characters"][0]["style"]): ReturnType<typeof change> => {
    const { color, ...rest } = change(old);
    return { ...rest, font, color: color && textColorIn(color, layer.document.space) };
  };
  return styleCharacters(text, restyled, range);
}

function withParagraphs(text: TextModel, to: Fields, { document }: Layer, _: Session, range?: TextRange): TextModel {
  return styleParagraphs(text, paragraphChange(to, scaleOf(text, document.pixelsPerInch)), range);
}

/** Point text becomes area text in a box that leaves its lines where and as they are. */
function boxAround(text: TextModel, ink: Rect): Rect {
  const { fontSize } = text.characters[0].style;
  const { scale } = scaleOf(text, 72);
  const [width, height] = [widthOf(ink), heightOf(ink)].map((side) => side / scale + fontSize);
  const { alignment } = text.paragraphs[0].style;
  const before = alignment === "center" ? 0.5 : Number(alignment === "right");
  return text.vertical
    ? rectAt(fontSize / 2 - width, -before * height, width, height)
    : rectAt(-before * width, -FIRST_BASELINE * fontSize, width, height);
}

async function withShape(
  text: TextModel,
  isBox: boolean,
  bounds: Fields | undefined,
  layer: Layer,
  session: Session,
): Promise<TextModel> {
  if (!isBox) return text.box ? asPointText(text) : text;
  if (!bounds) {
    if (text.box) return text;
    await session.drawTexts();
    return { ...text, box: boxAround(text, layer.bounds) };
  }
  const { scale, pixelsPerInch } = scaleOf(text, layer.document.pixelsPerInch);
  const [left, top, right, bottom] = ["left", "top", "right", "bottom"].map(
    (key) => (bounds.pixels(key, pixelsPerInch) ?? 0) / scale,
  );
  if (isEmpty({ left, top, right, bottom })) throw bounds.invalid("right", "right and bottom beyond left and top");
  return { ...text, box: { left, top, right, bottom } };
}

export function pointOf(point: Fields, { document }: Pick<Layer, "document">): Point {
  const { pixelsPerInch, header } = document;
  return {
    x: point.pixels("horizontal", pixelsPerInch, header.width) ?? 0,
    y: point.pixels("vertical", pixelsPerInch, header.height) ?? 0,
  };
}

async function withLayerFields(given: TextModel, to: Fields, layer: Layer, session: Session): Promise<TextModel> {
  const [content, click, shapes] = [to.string("textKey"), to.object("textClickPoint"), to.objects("textShape")];
  const orientations = [to, ...shapes].map((fields) =>
    fields.choice("orientation", { horizontal: false, vertical: true }),
  );
  let text = content === undefined || content === given.content ? given : withWords(given, content, session.context);
  text = {
    ...text,
    vertical: orientations.find((vertical) => vertical !== undefined) ?? text.vertical,
    antiAliasing: to.choice("antiAlias", ANTI_ALIASING) ?? text.antiAliasing,
    matrix: click
      ? ([...text.matrix.slice(0, 4), ...Object.values(pointOf(click, layer))] as unknown as Matrix)
      : text.matrix,
  };
  for (const shape of shapes) {
    const isBox = shape.choice("char", IS_BOX) ?? shape.choice("textType", IS_BOX) ?? shape.has("bounds");
    text = await withShape(text, isBox, shape.object("bounds"), layer, session);
  }
  for (const [name, restyle] of [
    ["textStyle", withCharacters],
    ["paragraphStyle", withParagraphs],
  ] as const) {
    for (const run of to.objects(`${name}Range`)) {
      const range = { start: run.number("from", 0) ?? 0, end: run.number("to", 0) ?? Infinity };
      text = await restyle(text, run.needs(name, run.object(name)), layer, session, range);
    }
  }
  return text;
}

export const TEXT_SETTERS: Record<string, TextSetter> = {
  textLayer: withLayerFields,
  textStyle: withCharacters,
  paragraphStyle: withParagraphs,
};

/** `set` on the property `char`, whose `to` is an enumeration. */
export async function setTextType(step: Fields, layer: Layer, session: Session): Promise<void> {
  const isBox = step.needs("to", step.choice("to", IS_BOX));
  session.setText(layer, await withShape(session.textOf(layer), isBox, undefined, layer, session));
}

/** The `textKey` of a layer's descriptor, which `set` takes back. */
export function describeText(text: TextModel, { header, pixelsPerInch }: Layer["document"]): Json {
  const units = scaleOf(text, pixelsPerInch);
  const percent = (value: number, side: number): Json => ({ _unit: "percentUnit", _value: (100 * value) / side });
  const box = text.box && Object.entries(text.box).map(([edge, at]) => [edge, at * units.scale]);
  const bounds = box && { _obj: "rectangle", ...Object.fromEntries(box) };
  return {
    _obj: "textLayer",
    textKey: text.content,
    textClickPoint: {
      _obj: "paint",
      horizontal: percent(text.matrix[4], header.width),
      vertical: percent(text.matrix[5], header.height),
    },
    orientation: { _enum: "orientation", _value: text.vertical ? "vertical" : "horizontal" },
    antiAlias: {
      _enum: "antiAliasType",
      _value:
        Object.keys(ANTI_ALIASING).find((name) => ANTI_ALIASING[name] === text.antiAliasing) ?? "antiAliasPlatformGray",
    },
    textShape: [{ _obj: "textShape", char: { _enum: "char", _value: bounds ? "box" : "paint" }, bounds }],
    textStyleRange: withRanges(text.characters).map(({ start, end, style }) => ({
      _obj: "textStyleRange",
      from: start,
      to: end,
      textStyle: describeCharacters(style, units),
    })),
    paragraphStyleRange: withRanges(text.paragraphs).map(({ start, end, style }) => ({
      _obj: "paragraphStyleRange",
      from: start,
      to: end,
      paragraphStyle: describeParagraph(style, units),
    })),
  };
}
