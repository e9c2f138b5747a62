import { areaOf, heightOf, type Rect, rectAt, widthOf } from "../base/rect.js";
import { Span } from "../base/span.js";
import type { ColorSpace, Picture } from "../color/color-space.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { geometryOf, storeRepeatedRow } from "../psd/channels.js";
import { ChannelId, LayerFlag, type PsdFile } from "../psd/records.js";
import { ResourceId } from "../psd/resources.js";
import { type Raster, solidRaster } from "../raster/raster.js";
import { PsdDocument } from "./document.js";
import { Layer } from "./layer.js";
import { emptyRecord } from "./new-records.js";
import { writePixels } from "./pixels.js";

/** In pixels. */
const LARGEST_UNPACKED_FILL = 16e6;

/** The HDR toning settings that Photoshop requires of a 32-bit file, at their defaults. */
function toningData(): Uint8Array {
  const writer = new ByteWriter().key("hdrt").u32(3).f32(0.23).u32(2).unicode("Default\0");
  // A straight toning curve: two points, both smooth.
  writer.u16(2).u16(2).u16(0).u16(0).u16(255).u16(255).u8(1).u8(1).zeros(8).f32(16).u32(1).f32(0).f32(1);
  return writer.key("hdra").u32(6).f32(0).f32(20).f32(30).f32(0).f32(0).f32(1).u16(0).u32(0).toBytes();
}

/** Declares the space that a document's samples are in. It does not convert them. */
export function assignSpace(document: PsdDocument, { model, depth, channels, profile }: ColorSpace): void {
  const header = { ...document.header, mode: model, depth, channels };
  document.update({ header, colorModeData: depth === 32 ? toningData() : new Uint8Array(0) });
  document.setResource(ResourceId.profile, profile);
  for (const id of [ResourceId.untagged, ResourceId.transparentIndex]) document.setResource(id, undefined);
}

/** A document without a single layer. */
export function emptyDocument(canvas: Rect, space: ColorSpace, pixelsPerInch: number): PsdDocument {
  const { model: mode, channels, depth } = space;
  const file: PsdFile = {
    header: { large: false, width: widthOf(canvas), height: heightOf(canvas), mode, channels, depth },
    colorModeData: new Uint8Array(0),
    resources: [],
    layers: [],
    mergedHasAlpha: false,
    globalMask: new Uint8Array(0),
    blocks: [],
    merged: Span.of(new Uint8Array(0)),
  };
  const document = new PsdDocument(file);
  document.pixelsPerInch = pixelsPerInch;
  assignSpace(document, space);
  return document;
}

/** Puts an opaque, canvas-sized raster under every layer, as the Background. A lone one has the id 0. */
export function addBackground(document: PsdDocument, raster: Raster): Layer {
  const record = emptyRecord(document.space.channels, "Background");
  const channels = record.channels.filter(({ id }) => id !== ChannelId.transparency);
  const id = document.layers.length === 0 ? 0 : document.nextId();
  const layer = new Layer(document, { ...record, channels, flags: record.flags | LayerFlag.transparencyLocked }, id);
  writePixels(document.insert(layer, undefined, 0), raster, true);
  return layer;
}

/** A Background of one colour, whose components run from 0 to 1. A large one is kept packed. */
export function addSolidBackground(document: PsdDocument, color: readonly number[]): Layer {
  const { canvas, space, channelFormat } = document;
  const firstRow = solidRaster({ ...canvas, bottom: 1 }, color, space.depth);
  const isLarge = areaOf(canvas) > LARGEST_UNPACKED_FILL;
  const packed = firstRow.colors.flatMap(
    (row) => (isLarge && storeRepeatedRow(row, geometryOf(canvas, channelFormat))) || [],
  );
  if (packed.length < color.length) return addBackground(document, solidRaster(canvas, color, space.depth));
  const layer = addBackground(document, firstRow);
  layer.update({ bounds: canvas, channels: packed.map((data, id) => ({ id, data })) });
  return layer;
}

/** A flat picture as Photoshop opens it: a Background, or one layer if it has transparency. */
export function pictureDocument({ raster, space, pixelsPerInch }: Picture): PsdDocument {
  const bounds = rectAt(0, 0, widthOf(raster.bounds), heightOf(raster.bounds));
  const document = emptyDocument(bounds, space, pixelsPerInch);
  if (raster.alpha) writePixels(document.insert(document.createLayer("Layer 0")), { ...raster, bounds });
  else addBackground(document, { ...raster, bounds });
  return document;
}
