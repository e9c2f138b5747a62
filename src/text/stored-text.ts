import { attempt, corruptFile, JobError } from "../base/errors.js";
import { Derived } from "../base/memo.js";
import { EMPTY_RECT, type Rect, rectAt } from "../base/rect.js";
import { Span } from "../base/span.js";
import type { Layer } from "../document/layer.js";
import { inLayer } from "../document/pixels.js";
import { ByteReader } from "../psd/byte-reader.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { type EngineDict, readEngineData, writeEngineData } from "../psd/engine-data.js";
import { withBlock } from "../psd/records.js";
import { readTypeBlock, storeTypeBlock, type TypeBlock } from "../psd/type-block.js";
import { readWarpPreset, warpDescriptor } from "../psd/warp-descriptor.js";
import {
  ANTI_ALIASING,
  type AntiAliasing,
  PARAGRAPH_BREAK,
  type ParagraphStyle,
  type Run,
  storedAlignment,
  type TextModel,
} from "./model.js";
import { NEW_ENGINE_DICT, NEW_RESOURCES, PARAGRAPH_ADJUSTMENTS } from "./new-text.js";
import { paragraphRuns, styleParagraphs } from "./runs.js";
import {
  dictIn,
  listIn,
  numberIn,
  readCharacterStyle,
  readParagraphStyle,
  readProportions,
  reals,
  writeCharacterStyle,
  writeParagraphStyle,
  writeProportions,
} from "./sheets.js";
import { writeBlockFit } from "./stored-block-fit.js";

// Between a layer's `TySh` block and the text model.

export interface StoredText {
  readonly block: TypeBlock;
  readonly engine: EngineDict;
  readonly text: TextModel;
  /** Whether the layer's pixels are ours rather than Photoshop's. */
  readonly isDrawnHere?: boolean;
  /** Whether `text` also has what only `Txt2` can record, so that nothing is to be read from there. */
  readonly isComplete?: boolean;
}

/** Where the text lies in its own space: the boxes around its lines and around its ink. */
export interface TextExtent {
  readonly bounds: Rect;
  readonly ink: Rect;
}

const ANTI_ALIASING_IDS: Record<AntiAliasing, string> = {
  none: "Anno",
  crisp: "AnCr",
  strong: "AnSt",
  smooth: "AnSm",
  sharp: "antiAliasSharp",
  platform: "antiAliasPlatformGray",
  platform_lcd: "antiAliasPlatformLCD",
  platform_gray: "antiAliasPlatformGray",
};

/** Copies of a template share its blocks, so a batch parses each once. */
const parsed = new Derived<Span, StoredText>();

function fontNames(resources: EngineDict): string[] {
  return listIn(resources.FontSet).map((font) => {
    const name = dictIn(font).Name;
    return typeof name === "string" ? name : "";
  });
}

/** Runs that add up to `total`, whatever the stored lengths do. */
function readRuns<Style>(runs: EngineDict, total: number, read: (run: EngineDict) => Style): Run<Style>[] {
  const [sheets, lengths] = [listIn(runs.RunArray), listIn(runs.RunLengthArray)];
  let left = total;
  return (sheets.length > 0 ? sheets : [{}]).flatMap((sheet, i) => {
    const length = i >= sheets.length - 1 ? left : Math.min(left, Math.floor(numberIn(lengths[i]) ?? 0));
    if (length <= 0) return [];
    left -= length;
    return [{ length, style: read(dictIn(sheet)) }];
  });
}

function readBox(shape: EngineDict): Rect | undefined {
  const [left = 0, top = 0, right, bottom] = listIn(shape.BoxBounds).map(numberIn);
  if (numberIn(shape.ShapeType) !== 1 || right === undefined || bottom === undefined) return undefined;
  return rectAt(left, top, right - left, bottom - top);
}

function readModel(block: TypeBlock, engine: EngineDict): TextModel {
  const [engineDict, resources] = [dictIn(engine.EngineDict), dictIn(engine.ResourceDict)];
  const stored = dictIn(engineDict.Editor).Text;
  if (typeof stored !== "string") throw corruptFile("Damaged text EngineData: expected its /Text, got none");
  const content = stored.endsWith(PARAGRAPH_BREAK) ? stored.slice(0, -1) : stored;
  const normalCharacters = {
    ...dictIn(resources, "StyleSheetSet", numberIn(resources.TheNormalStyleSheet) ?? 0, "StyleSheetData"),
    ...dictIn(engineDict, "StyleRun", "DefaultRunData", "StyleSheet", "StyleSheetData"),
  };
  const normalParagraph = {
    ...dictIn(resources, "ParagraphSheetSet", numberIn(resources.TheNormalParagraphSheet) ?? 0, "Properties"),
    ...dictIn(engineDict, "ParagraphRun", "DefaultRunData", "ParagraphSheet", "Properties"),
  };
  const fonts = fontNames(resources);
  const shape = dictIn(engineDict, "Rendered", "Shapes", "Children", 0, "Cookie", "Photoshop");
  const paragraphs = readRuns(dictIn(engineDict.ParagraphRun), content.length + 1, (run) =>
    readParagraphStyle(dictIn(run, "ParagraphSheet", "Properties"), normalParagraph),
  );
  return {
    content,
    characters: readRuns(dictIn(engineDict.StyleRun), content.length + 1, (run) =>
      readCharacterStyle(dictIn(run, "StyleSheet", "StyleSheetData"), normalCharacters, fonts),
    ),
    paragraphs: paragraphRuns(content, paragraphs),
    box: readBox(shape),
    matrix: block.matrix,
    vertical: block.text.enum("Ornt") === "Vrtc",
    antiAliasing: ANTI_ALIASING[numberIn(engineDict.AntiAlias) ?? -1] ?? "smooth",
    fractionalWidths: engineDict.UseFractionalGlyphWidths !== false,
    warp: readWarpPreset(block.warp),
    proportions: readProportions(resources),
  };
}

/** Photoshop 5's `tySh` block, which has no EngineData, makes a text layer that is not editable here. */
export function hasEditableText(layer: Layer): boolean {
  return layer.block("TySh") !== undefined;
}

export function readStoredText(layer: Layer): StoredText {
  return inLayer(layer, () => {
    const data = layer.block("TySh");
    if (!data)
      throw new JobError("layer_operation_failed", "its text is in Photoshop 5's format; save it in a later one");
    return parsed.get(data, () => {
      const block = readTypeBlock(new ByteReader(data, '"TySh" block'));
      const engine = readEngineData(block.text.data("EngineData") ?? new Uint8Array(0));
      return { block, engine, text: readModel(block, engine) };
    });
  });
}

/** Whether the layer has editable text that can be read. */
export function hasSoundText(layer: Layer): boolean {
  return hasEditableText(layer) && attempt(() => readStoredText(layer)) !== undefined;
}

export function readText(layer: Layer): TextModel {
  return readStoredText(layer).text;
}

function renderedShape({ box, vertical }: TextModel): EngineDict {
  const [ShapeType, WritingDirection] = [box ? 1 : 0, vertical ? 2 : 0];
  const Photoshop = {
    ShapeType,
    ...(box ? { BoxBounds: reals([box.left, box.top, box.right, box.bottom]) } : { PointBase: reals([0, 0]) }),
    Base: { ShapeType, TransformPoint0: reals([1, 0]), TransformPoint1: reals([0, 1]), TransformPoint2: reals([0, 0]) },
  };
  const Lines = { WritingDirection, Children: [] };
  const shape = { ShapeType, Procession: Number(vertical), Lines, Cookie: { Photoshop } };
  return { Version: 1, Shapes: { WritingDirection, Children: [shape] } };
}

function engineData(text: TextModel, old: EngineDict): EngineDict {
  const oldDict = { ...NEW_ENGINE_DICT, ...dictIn(old.EngineDict) };
  const oldResources = { ...NEW_RESOURCES, ...dictIn(old.ResourceDict) };
  const known = fontNames(oldResources);
  const added = [...new Set(text.characters.map(({ style }) => style.font))].filter((font) => !known.includes(font));
  const FontSet = [
    ...listIn(oldResources.FontSet),
    ...added.map((Name) => ({ Name, Script: 0, FontType: 1, Synthetic: 0 })),
  ];
  const resources = { ...oldResources, FontSet, ...writeProportions(text.proportions) };
  const runs = <Style>(key: string, list: readonly Run<Style>[], write: (style: Style) => EngineDict): EngineDict => ({
    ...dictIn(oldDict[key]),
    RunArray: list.map(({ style }) => write(style)),
    RunLengthArray: list.map(({ length }) => length),
  });
  const EngineDict = {
    ...oldDict,
    Editor: { Text: text.content + PARAGRAPH_BREAK },
    ParagraphRun: runs("ParagraphRun", text.paragraphs, (style) => ({
      ParagraphSheet: { DefaultStyleSheet: 0, Properties: writeParagraphStyle(style) },
      Adjustments: PARAGRAPH_ADJUSTMENTS,
    })),
    StyleRun: runs("StyleRun", text.characters, (style) => ({
      StyleSheet: { StyleSheetData: writeCharacterStyle(style, [...known, ...added]) },
    })),
    AntiAlias: ANTI_ALIASING.indexOf(text.antiAliasing),
    UseFractionalGlyphWidths: text.fractionalWidths,
    Rendered: renderedShape(text),
  };
  return { ...old, EngineDict, ResourceDict: resources, DocumentResources: resources };
}

function boxValue(classId: string, { left, top, right, bottom }: Rect): Value {
  const [Left, Top, Rght, Btom] = [left, top, right, bottom].map((edge) => values.unit("#Pnt", edge));
  return values.object(new Descriptor(classId, { Left, "Top ": Top, Rght, Btom }));
}

function descriptorWith(old: Descriptor | undefined, items: Record<string, Value>): Descriptor {
  const descriptor = new Descriptor("TxLr", { ...Object.fromEntries(old?.items ?? []), ...items });
  for (const id of old?.stringIds ?? []) descriptor.stringIds.add(id);
  return descriptor;
}

/** Only a save needs the bytes. */
function deferredEngineData(engine: EngineDict): Value {
  const bytes = Span.deferred(() => writeEngineData(engine));
  return {
    type: "tdta",
    get value() {
      return bytes.bytes();
    },
  };
}

/** Makes the layer's editable data say `text`, keeping whatever it holds that the model does not. */
export function writeText(layer: Layer, text: TextModel, extent: TextExtent): void {
  const old = hasEditableText(layer) ? readStoredText(layer) : undefined;
  const engine = engineData(text, old?.engine ?? {});
  const descriptor = descriptorWith(old?.block.text, {
    "Txt ": values.text(text.content),
    textGridding: old?.block.text.get("textGridding") ?? values.enum("textGridding", "None"),
    Ornt: values.enum("Ornt", text.vertical ? "Vrtc" : "Hrzn"),
    AntA: values.enum("Annt", ANTI_ALIASING_IDS[text.antiAliasing]),
    bounds: boxValue("bounds", extent.bounds),
    boundingBox: boxValue("boundingBox", extent.ink),
    // It has no entry in `Txt2` until the document is saved.
    TextIndex: values.integer(-1),
    EngineData: deferredEngineData(engine),
  });
  const warp = old && old.text.warp === text.warp ? old.block.warp : warpDescriptor(text.warp);
  const block = { matrix: text.matrix, text: descriptor, warp, warpBox: text.warp ? extent.bounds : EMPTY_RECT };
  storeText(layer, { block, engine, text, isDrawnHere: true, isComplete: true });
  writeBlockFit(layer, text.blockFit);
}

function withItem(stored: StoredText, key: string, value: Value): StoredText {
  return { ...stored, block: { ...stored.block, text: descriptorWith(stored.block.text, { [key]: value }) } };
}

export function withTextIndex(stored: StoredText, index: number): StoredText {
  return withItem(stored, "TextIndex", values.integer(index));
}

/** Photoshop records a paragraph's direction in `Txt2` alone. Without that block, it has to go in the layer's own. */
export function withDirections(stored: StoredText, full: TextModel, hasDocumentEngine: boolean): StoredText {
  if (full.paragraphs.every(({ style }) => style.direction === "left_to_right")) return stored;
  const asBesideEngine = (style: ParagraphStyle): Partial<ParagraphStyle> => ({
    alignment: storedAlignment(style),
    direction: "left_to_right",
  });
  const written = engineData(hasDocumentEngine ? styleParagraphs(full, asBesideEngine) : full, stored.engine);
  const { Rendered } = dictIn(stored.engine.EngineDict);
  const engine = { ...written, EngineDict: { ...dictIn(written.EngineDict), Rendered } };
  return {
    ...withItem(stored, "EngineData", values.data(writeEngineData(engine))),
    engine,
    text: full,
    isComplete: true,
  };
}

export function storeText(layer: Layer, stored: StoredText): void {
  const data = storeTypeBlock(stored.block);
  layer.update({ blocks: withBlock(layer.record.blocks, "TySh", data) });
  parsed.set(data, stored);
}
