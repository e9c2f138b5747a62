import { viewOf } from "../../../native-free-codecs/bytes.js";
import { invalidParameters } from "../../base/errors.js";
import type { Layer } from "../../document/layer.js";
import { FILL_BLOCKS, type FillType, VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { fillKeyOf, type VectorMaskFlag } from "../../document/vectors.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { writeVersionedDescriptor } from "../../psd/descriptor-codec.js";
import { rgbDescriptor } from "../../psd/descriptor-colors.js";
import { writePathRecords } from "../../psd/path-writer.js";
import type { StoredPath } from "../../psd/paths.js";
import { LayerFlag } from "../../psd/records.js";
import type { EditContext } from "../context.js";
import { redrawFill } from "./redraw.js";

// The data of fill and shape layers, and vector masks.

const VECTOR_MASK_VERSION = 3;

export function setVectorMask(layer: Layer, path: StoredPath): void {
  const { width, height } = layer.document.header;
  const writer = new ByteWriter()
    .u32(VECTOR_MASK_VERSION)
    .u32(0)
    .bytes(writePathRecords(path, width, height));
  layer.setBlock(layer.firstKey(VECTOR_MASK_BLOCKS) ?? "vmsk", writer.pad(4).toBytes());
}

export function setVectorMaskFlag(
  layer: Layer,
  flag: (typeof VectorMaskFlag)[keyof typeof VectorMaskFlag],
  isSet: boolean,
): void {
  const key = layer.firstKey(VECTOR_MASK_BLOCKS);
  if (!key) throw invalidParameters(`Layer "${layer.name}" has no vector mask`);
  const bytes = Uint8Array.from(layer.block(key)?.bytes() ?? []);
  const flags = viewOf(bytes).getUint32(4);
  viewOf(bytes).setUint32(4, isSet ? flags | flag : flags & ~flag);
  layer.setBlock(key, bytes);
}

/** `rgb` runs from 0 to 255. */
function solidPaint(classId: string, [red, green, blue]: readonly number[]): Descriptor {
  return new Descriptor(classId, { "Clr ": values.object(rgbDescriptor(red, green, blue)) });
}

/** What a shape's stroke settings are before anything is set. */
function plainStrokeStyle(pixelsPerInch: number): Descriptor {
  const black = solidPaint("solidColorLayer", [0, 0, 0]);
  return new Descriptor("strokeStyle", {
    strokeStyleVersion: values.integer(2),
    strokeEnabled: values.bool(false),
    fillEnabled: values.bool(true),
    strokeStyleLineWidth: values.pixels(1),
    strokeStyleLineDashOffset: values.unit("#Pnt", 0),
    strokeStyleMiterLimit: values.double(100),
    strokeStyleLineCapType: values.enum("strokeStyleLineCapType", "strokeStyleButtCap"),
    strokeStyleLineJoinType: values.enum("strokeStyleLineJoinType", "strokeStyleMiterJoin"),
    strokeStyleLineAlignment: values.enum("strokeStyleLineAlignment", "strokeStyleAlignInside"),
    strokeStyleScaleLock: values.bool(false),
    strokeStyleStrokeAdjust: values.bool(false),
    strokeStyleLineDashSet: values.list([]),
    strokeStyleBlendMode: values.enum("BlnM", "Nrml"),
    strokeStyleOpacity: values.percent(100),
    strokeStyleContent: values.object(black),
    strokeStyleResolution: values.double(pixelsPerInch),
  });
}

export interface ShapeStyle {
  fill?: { type: FillType; settings: Descriptor };
  /** The stroke's settings that change. */
  stroke?: Descriptor;
}

export function shapeStyleOf(layer: Layer): ShapeStyle {
  const [type, settings] = [layer.fillType, layer.descriptor(fillKeyOf(layer) ?? "")];
  return { fill: type && settings && { type, settings }, stroke: layer.descriptor("vstk") };
}

/** Photoshop keeps a stroked shape's fill and outline under other keys than a plain one's. */
function storeFill(layer: Layer, { type, settings }: NonNullable<ShapeStyle["fill"]>): void {
  const key = Object.entries(FILL_BLOCKS).find(([, own]) => own === type)?.[0] ?? "SoCo";
  const outline = layer.block(layer.firstKey(VECTOR_MASK_BLOCKS) ?? "")?.bytes();
  const isStroked = outline !== undefined && (layer.descriptor("vstk")?.bool("strokeEnabled") ?? false);
  for (const stale of [...Object.keys(FILL_BLOCKS), "vscg", ...VECTOR_MASK_BLOCKS]) layer.setBlock(stale, undefined);
  settings.classId = "null";
  if (isStroked) layer.setBlock("vscg", writeVersionedDescriptor(new ByteWriter().key(key), settings).pad(4).toBytes());
  else layer.setDescriptor(key, settings);
  layer.setBlock(isStroked ? "vsms" : "vmsk", outline);
}

/** Makes an empty layer a fill layer, or changes the fill and the stroke of one. A new fill is switched on. */
export function setShapeStyle(layer: Layer, { fill, stroke }: ShapeStyle, context: EditContext): void {
  const kept = fill ?? shapeStyleOf(layer).fill;
  const style = layer.descriptor("vstk") ?? (stroke && plainStrokeStyle(layer.document.pixelsPerInch));
  if (style) {
    if (fill) style.set("fillEnabled", values.bool(true));
    for (const [key, item] of stroke?.items ?? []) style.set(key, item);
    layer.setDescriptor("vstk", style);
  }
  if (kept) storeFill(layer, kept);
  layer.setFlag(LayerFlag.pixelsIrrelevant, true);
  redrawFill(layer, context);
}

/** Fills a shape, a fill layer or an empty layer with one colour, from 0 to 255. A gradient or a pattern gives way. */
export function setFillColor(layer: Layer, rgb: readonly number[], context: EditContext): void {
  setShapeStyle(layer, { fill: { type: "solid", settings: solidPaint("null", rgb) } }, context);
}

export function setStrokeColor(layer: Layer, rgb: readonly number[], context: EditContext): void {
  const strokeStyleContent = values.object(solidPaint("solidColorLayer", rgb));
  setShapeStyle(layer, { stroke: new Descriptor("strokeStyle", { strokeStyleContent }) }, context);
}
