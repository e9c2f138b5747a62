import { concatBytes } from "../../../native-free-codecs/bytes.js";
import {
  compose,
  determinant,
  invert,
  type Matrix,
  mapPoint,
  mapRect,
  type Point,
  scaling,
} from "../../base/matrix.js";
import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { fillKeyOf, VectorMaskFlag, vectorMaskOf } from "../../document/vectors.js";
import { gradientChord } from "../../effects/paints/gradient.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { readMaskData, writeMaskData } from "../../psd/mask-data.js";
import { movePathRecords } from "../../psd/paths.js";
import { isPathResource } from "../../psd/resources.js";
import { fillBoxOf } from "../../render/vectors/fill-layer.js";
import type { LayerChange } from "./layer-change.js";

const MASK_HEADER_BYTES = 8;
const MATRIX_KEYS = ["xx", "xy", "yx", "yy", "tx", "ty"];
const EDGE_KEYS = { left: "Left", top: "Top ", right: "Rght", bottom: "Btom" } as const;
/** The lengths of a live shape, beside its corner radii. */
const LENGTH_KEYS = ["keyOriginLineWeight", "keyOriginPolyCornerRadius", "keyOriginMaxPolyOuterCornerRadius"];

function movedRecords(records: Uint8Array, matrix: Matrix, oldCanvas: Rect, newCanvas: Rect): Uint8Array {
  const [from, to] = [oldCanvas, newCanvas].map((canvas) => scaling(widthOf(canvas), heightOf(canvas)));
  const inShares = compose(from, matrix, invert(to));
  return movePathRecords(records, (point) => mapPoint(inShares, point));
}

function meanScale(matrix: Matrix): number {
  return Math.sqrt(Math.abs(determinant(matrix)));
}

/** Whether the map only stretches along the axes and shifts. */
function isUpright([xx, xy, yx, yy]: Matrix): boolean {
  return xy === 0 && yx === 0 && xx > 0 && yy > 0;
}

function editDescriptor(layer: Layer, key: string | undefined, change: (descriptor: Descriptor) => void): void {
  const descriptor = layer.descriptor(key ?? "");
  if (!key || !descriptor) return;
  change(descriptor);
  layer.setDescriptor(key, descriptor);
}

/** Maps every point, box and matrix in a live shape's description. */
function mapGeometry(part: Descriptor, matrix: Matrix): void {
  const at = (key: string): number => part.number(key) ?? 0;
  const store = (keys: readonly string[], numbers: readonly number[]): void => {
    for (const [i, key] of keys.entries()) part.updateNumber(key, () => numbers[i]);
  };
  if (part.has("Hrzn")) store(["Hrzn", "Vrtc"], Object.values(mapPoint(matrix, { x: at("Hrzn"), y: at("Vrtc") })));
  else if (part.has("xx")) store(MATRIX_KEYS, compose(MATRIX_KEYS.map(at) as unknown as Matrix, matrix));
  else if (part.has("Top ")) {
    const [left, top, right, bottom] = Object.values(EDGE_KEYS).map(at);
    const box = mapRect(matrix, { left, top, right, bottom });
    store(Object.values(EDGE_KEYS), [box.left, box.top, box.right, box.bottom]);
  }
  for (const { value } of part.items.values()) if (value instanceof Descriptor) mapGeometry(value, matrix);
}

function dropLiveShapes(layer: Layer): void {
  for (const key of ["vogk", "vowv"]) layer.setBlock(key, undefined);
}

/** Whether the layer has an outline or a vector mask that moves with it. */
export function hasLinkedVectors(layer: Layer): boolean {
  if (!layer.firstKey(VECTOR_MASK_BLOCKS)) return false;
  return layer.kind === "fill" || !((vectorMaskOf(layer)?.flags ?? 0) & VectorMaskFlag.unlinked);
}

/** Maps the anchors and the handles of a layer's outline or linked vector mask. */
export function distortVectors(layer: Layer, map: (point: Point) => Point): void {
  const key = layer.firstKey(VECTOR_MASK_BLOCKS);
  const block = key && layer.block(key)?.bytes();
  if (!key || !block || !hasLinkedVectors(layer)) return;
  const { width, height } = layer.document.header;
  const records = movePathRecords(block.subarray(MASK_HEADER_BYTES), (share) => {
    const { x, y } = map({ x: share.x * width, y: share.y * height });
    return { x: x / width, y: y / height };
  });
  layer.setBlock(key, concatBytes([block.subarray(0, MASK_HEADER_BYTES), records]));
  dropLiveShapes(layer);
}

/** A live shape whose corners or angle its numbers could no longer describe becomes a plain path. */
function transformLiveShapes(layer: Layer, matrix: Matrix): void {
  const staysLive = isUpright(matrix) && Math.abs(matrix[0] / matrix[3] - 1) < 0.01;
  if (!staysLive) dropLiveShapes(layer);
  editDescriptor(layer, "vogk", (list) => {
    for (const shape of list.objects("keyDescriptorList")) {
      mapGeometry(shape, matrix);
      const radii = shape.object("keyOriginRRectRadii");
      for (const key of ["topLeft", "topRight", "bottomLeft", "bottomRight"])
        radii?.updateNumber(key, (r) => r * matrix[0]);
      for (const key of LENGTH_KEYS) shape.updateNumber(key, (length) => length * matrix[0]);
    }
  });
}

/** Keeps a gradient's line on the same points of the picture, as its box goes from `from` to `to`. */
function placeGradient(paint: Descriptor, matrix: Matrix, from: Rect, to: Rect): void {
  const degrees = paint.number("Angl") ?? 0;
  const length = (gradientChord(from, degrees) * (paint.number("Scl ") ?? 100)) / 100;
  const [x, y] = [Math.cos, Math.sin].map((of) => length * of((degrees * Math.PI) / 180));
  const [dx, dy] = [matrix[0] * x - matrix[2] * y, matrix[1] * x - matrix[3] * y];
  const turned = (Math.atan2(-dy, dx) * 180) / Math.PI;
  const offset = (key: string): number => 0.5 + (paint.object("Ofst")?.number(key) ?? 0) / 100;
  const center = mapPoint(matrix, {
    x: from.left + widthOf(from) * offset("Hrzn"),
    y: from.top + heightOf(from) * offset("Vrtc"),
  });
  const shares = [(center.x - to.left) / widthOf(to) - 0.5, (center.y - to.top) / heightOf(to) - 0.5];
  const scale = Math.hypot(dx, dy) / gradientChord(to, turned);
  if (![turned, scale, ...shares].every(Number.isFinite)) return;
  const percent = (share: number): number => Math.round(share * 1e6) / 1e4;
  const [Hrzn, Vrtc] = shares.map((share) => values.percent(percent(share)));
  paint.set("Angl", values.angle(percent(turned / 100))).set("Scl ", values.percent(percent(scale)));
  paint.set("Ofst", values.object(new Descriptor("Pnt ", { Hrzn, Vrtc })));
}

/** What follows a change of the whole document, and stays as it is when one layer moves. */
function transformPaints(layer: Layer, matrix: Matrix, oldCanvas: Rect): void {
  const scale = meanScale(matrix);
  const follow = (paint: Descriptor | undefined): void => {
    if (paint?.has("Ptrn") && scale !== 1) {
      paint.set("Scl ", values.percent((paint.number("Scl ") ?? 100) * scale));
      for (const key of ["Hrzn", "Vrtc"]) paint.object("phase")?.updateNumber(key, (phase) => phase * scale);
    }
    if (!paint?.has("Grad")) return;
    const box = fillBoxOf(layer);
    if (paint.bool("Algn") === false) placeGradient(paint, matrix, oldCanvas, layer.document.canvas);
    else if (!isUpright(matrix)) placeGradient(paint, matrix, mapRect(invert(matrix), box), box);
  };
  editDescriptor(layer, fillKeyOf(layer), follow);
  editDescriptor(layer, "vstk", (style) => {
    for (const key of ["strokeStyleLineWidth", "strokeStyleLineDashOffset"])
      style.updateNumber(key, (length) => length * scale);
    follow(style.object("strokeStyleContent"));
  });
}

function scaleFeathers(layer: Layer, scale: number): void {
  const mask = readMaskData(layer.record);
  const { pixelFeather, vectorFeather } = mask?.parameters ?? {};
  if (!mask || scale === 1 || !(pixelFeather || vectorFeather)) return;
  const feathers = {
    pixelFeather: pixelFeather && pixelFeather * scale,
    vectorFeather: vectorFeather && vectorFeather * scale,
  };
  layer.update({ maskData: writeMaskData({ ...mask, parameters: { ...mask.parameters, ...feathers } }) });
}

/**
 * Maps a layer's vector mask or outline. When the whole document changes, so do the widths of strokes and feathers
 * and the places of gradients and patterns; as in Photoshop, transforming one layer leaves those alone.
 */
export function transformVectors(layer: Layer, { matrix, oldCanvas }: LayerChange): void {
  const { canvas } = layer.document;
  const key = layer.firstKey(VECTOR_MASK_BLOCKS);
  const block = key && layer.block(key)?.bytes();
  if (key && block && (oldCanvas || hasLinkedVectors(layer))) {
    const records = movedRecords(block.subarray(MASK_HEADER_BYTES), matrix, oldCanvas ?? canvas, canvas);
    layer.setBlock(key, concatBytes([block.subarray(0, MASK_HEADER_BYTES), records]));
    transformLiveShapes(layer, matrix);
  }
  if (!oldCanvas) return;
  scaleFeathers(layer, meanScale(matrix));
  if (layer.kind === "fill") transformPaints(layer, matrix, oldCanvas);
}

/** Maps the work path and the saved paths. The document has its new canvas already. */
export function transformDocumentPaths(document: PsdDocument, matrix: Matrix, oldCanvas: Rect): void {
  for (const { id, data } of document.file.resources) {
    if (isPathResource(id)) document.setResource(id, movedRecords(data.bytes(), matrix, oldCanvas, document.canvas));
  }
}
