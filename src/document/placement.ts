import { corruptFile } from "../base/errors.js";
import type { Point } from "../base/matrix.js";
import { Derived } from "../base/memo.js";
import { isEmpty, type Rect, rectAt } from "../base/rect.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "../psd/descriptor-codec.js";
import { compInfo } from "../psd/linked-files.js";
import type { LayerRecord } from "../psd/records.js";
import { readWarpPreset, warpDescriptor } from "../psd/warp-descriptor.js";
import { cylinder, isFlat, type Mesh, quilt, singlePatch } from "../raster/mesh.js";
import type { Quad } from "../raster/perspective.js";
import { type Patch, presetPatch, type WarpPreset } from "../raster/warp-styles.js";
import type { Layer } from "./layer.js";
import { inLayer } from "./pixels.js";

/** Which file a smart object shows, and how. */
export interface Placement {
  /** The id of its `LinkedFile`. */
  readonly fileId: string;
  /** This layer's own id, which its filter mask goes by. */
  readonly instanceId: string;
  /** Where the content's corners go or, under a warp, those of the box around the warp's control points. */
  readonly quad: Quad;
  /** Photoshop's affine stand-in for a quad in perspective. */
  readonly frame: Quad;
  /** The size of the content in its own pixels. */
  readonly width: number;
  readonly height: number;
  readonly pixelsPerInch: number;
  readonly isVector: boolean;
  /** Counted from 1. */
  readonly page: number;
  /** Everything that is stored, the warp and the smart filters included. Do not modify it. */
  readonly descriptor: Descriptor;
}

const MODERN_BLOCKS = ["SoLd", "SoLE"];
const LEGACY_BLOCKS = ["PlLd", "plLd"];
const ContentType = { vector: 1, raster: 2, stack: 3 } as const;
const ANTI_ALIASED = 16;
const EDGES = ["Left", "Top ", "Rght", "Btom"];

function quadIn(numbers: readonly number[]): Quad | undefined {
  if (numbers.length !== 8 || !numbers.every(Number.isFinite)) return undefined;
  return [0, 2, 4, 6].map((i) => ({ x: numbers[i], y: numbers[i + 1] }));
}

function quadValue(quad: Quad): Value {
  return values.list(quad.flatMap(({ x, y }) => [values.double(x), values.double(y)]));
}

/** A fresh copy. Before CS3 there was only the legacy block, which says a part of the same. */
function storedDescriptor(layer: Layer): Descriptor {
  const modern = layer.descriptor(layer.firstKey(MODERN_BLOCKS) ?? "");
  const reader = modern ? undefined : layer.reader(layer.firstKey(LEGACY_BLOCKS) ?? "");
  if (!reader) return modern ?? new Descriptor();
  reader.skip(8);
  const descriptor = new Descriptor("null", { Idnt: values.text(reader.pascal(1)) });
  for (const key of ["PgNm", "totalPages", "Annt", "Type"]) descriptor.set(key, values.integer(reader.i32()));
  descriptor.set("Trnf", values.list(Array.from({ length: 8 }, () => values.double(reader.f64()))));
  reader.skip(4);
  return descriptor.set("warp", values.object(readVersionedDescriptor(reader)));
}

/** A batch asks again and again for those of its template. */
const placements = new Derived<LayerRecord, Placement>();

export function readPlacement(layer: Layer): Placement {
  return placements.get(layer.record, () => freshPlacement(layer));
}

/** With a descriptor that may be changed. */
function freshPlacement(layer: Layer): Placement {
  return inLayer(layer, () => {
    const descriptor = storedDescriptor(layer);
    const frame = quadIn(descriptor.numbers("Trnf"));
    if (!frame) throw corruptFile("Damaged smart object: expected a transform of eight finite numbers");
    const side = (key: string, corner: Point): number => {
      const stored = descriptor.object("Sz  ")?.number(key) ?? 0;
      return stored > 0 && stored < Infinity ? stored : Math.hypot(corner.x - frame[0].x, corner.y - frame[0].y) || 1;
    };
    const resolution = descriptor.number("Rslt") ?? 0;
    return {
      fileId: descriptor.text("Idnt") ?? "",
      instanceId: descriptor.text("placed") ?? descriptor.text("Idnt") ?? "",
      quad: quadIn(descriptor.numbers("nonAffineTransform")) ?? frame,
      frame,
      width: side("Wdth", frame[1]),
      height: side("Hght", frame[3]),
      pixelsPerInch: resolution > 0 && resolution < Infinity ? resolution : 72,
      isVector: descriptor.number("Type") === ContentType.vector,
      page: descriptor.number("PgNm") ?? 1,
      descriptor,
    };
  });
}

function boundsIn(warp: Descriptor): Rect {
  const [left, top, right, bottom] = EDGES.map((key) => warp.object("bounds")?.number(key) ?? 0);
  return { left, top, right, bottom };
}

function controlPoints(warp: Descriptor, columns: number, rows: number): Patch {
  const points = warp.object("customEnvelopeWarp")?.object("meshPoints");
  const [xs, ys] = ["Hrzn", "Vrtc"].map((key) => points?.numbers(key) ?? []);
  if (!(columns >= 2 && rows >= 2) || xs.length !== columns * rows || ys.length !== xs.length)
    throw corruptFile(`Damaged warp: expected ${columns} x ${rows} control points, got ${xs.length}`);
  return Array.from({ length: rows }, (_, row) =>
    xs.slice(row * columns, (row + 1) * columns).map((x, column) => ({ x, y: ys[row * columns + column] })),
  );
}

function quiltIn(warp: Descriptor): Mesh {
  const { left, top, right, bottom } = boundsIn(warp);
  // The outer cuts are stored a little beyond the picture's edges.
  const cuts = (key: string, from: number, to: number): number[] => {
    const stored = warp.object("customEnvelopeWarp")?.object(key)?.numbers(key) ?? [];
    return [0, ...stored.slice(1, -1).map((cut) => (cut - from) / (to - from)), 1];
  };
  const [columns, rows] = [cuts("quiltSliceX", left, right), cuts("quiltSliceY", top, bottom)];
  return quilt(controlPoints(warp, 3 * columns.length - 2, 3 * rows.length - 2), columns, rows);
}

/** Where the content lies, before it is bent, among its warp's control points. */
export function warpBoxOf({ descriptor, width, height }: Placement): Rect {
  const box = boundsIn(descriptor.object("warp") ?? new Descriptor());
  return isEmpty(box) ? rectAt(0, 0, width, height) : box;
}

function meshIn(placement: Placement): Mesh | undefined {
  const { descriptor } = placement;
  const [warp, quiltWarp] = [descriptor.object("warp"), descriptor.object("quiltWarp")];
  const style = warp?.enum("warpStyle");
  if (warp && style === "warpCylinder") {
    const [left, bottom, right, top, topDepth, bottomDepth, wrap] = warp.numbers("warpValues");
    return cylinder({ left, top, right, bottom }, topDepth, bottomDepth, Math.max(0, Math.min(1, wrap)));
  }
  if (quiltWarp?.has("customEnvelopeWarp")) return quiltIn(quiltWarp);
  if (!warp) return undefined;
  if (style === "warpCustom" && warp.has("customEnvelopeWarp")) {
    const [columns, rows] = ["uOrder", "vOrder"].map((key) => Math.min(4, warp.number(key) ?? 4));
    return singlePatch(controlPoints(warp, columns, rows));
  }
  const preset = readWarpPreset(warp);
  return preset && singlePatch(presetPatch(preset, warpBoxOf(placement)));
}

/** The placement's warp, even if it bends nothing. */
export function meshOf(placement: Placement): Mesh | undefined {
  const mesh = meshIn(placement);
  if (mesh?.patches.flat(3).some(({ x, y }) => !Number.isFinite(x + y)))
    throw corruptFile("Damaged warp: expected finite control points");
  return mesh;
}

/** The placement's warp, unless it bends nothing. */
export function warpOf(placement: Placement): Mesh | undefined {
  const mesh = meshOf(placement);
  return mesh && !isFlat(mesh) ? mesh : undefined;
}

/** A warp is stored in the content's pixels, so it follows a change of their number. */
function rescaleWarp(warp: Descriptor, sx: number, sy: number): void {
  const envelope = warp.object("customEnvelopeWarp");
  const scaleList = (holder: Descriptor | undefined, key: string, scale: number): void => {
    const list = holder?.get(key);
    if (list?.type === "UnFl") list.value = list.value.map((value) => value * scale);
  };
  for (const [i, key] of EDGES.entries()) warp.object("bounds")?.updateNumber(key, (edge) => edge * (i % 2 ? sy : sx));
  for (const [points, slices, scale] of [
    ["Hrzn", "quiltSliceX", sx],
    ["Vrtc", "quiltSliceY", sy],
  ] as const) {
    scaleList(envelope?.object("meshPoints"), points, scale);
    scaleList(envelope?.object(slices), slices, scale);
  }
  const box = warp.numbers("warpValues");
  if (box.length > 0)
    warp.set(
      "warpValues",
      values.list(box.map((value, i) => values.double(i > 3 ? value : value * (i % 2 ? sy : sx)))),
    );
}

/** `shape` is a preset or control points, in the space of `box`. */
function storedWarp(box: Rect, shape: WarpPreset | Patch | undefined): Descriptor {
  const [preset, patch] = shape && "style" in shape ? [shape, undefined] : [undefined, shape];
  const [Top, Left, Btom, Rght] = [box.top, box.left, box.bottom, box.right].map(values.double);
  const warp = warpDescriptor(preset)
    .set("bounds", values.object(new Descriptor("classFloatRect", { "Top ": Top, Left, Btom, Rght })))
    .set("uOrder", values.integer(patch?.[0].length ?? 4))
    .set("vOrder", values.integer(patch?.length ?? 4));
  if (!patch) return warp;
  const [Hrzn, Vrtc] = (["x", "y"] as const).map(
    (axis): Value => ({ type: "UnFl", unit: "#Pxl", value: patch.flat().map((point) => point[axis]) }),
  );
  const meshPoints: Value = {
    type: "ObAr",
    count: patch.flat().length,
    value: new Descriptor("rationalPoint", { Hrzn, Vrtc }),
  };
  return warp
    .set("warpStyle", values.enum("warpStyle", "warpCustom"))
    .set("customEnvelopeWarp", values.object(new Descriptor("customEnvelopeWarp", { meshPoints })));
}

function newDescriptor(width: number, height: number): Descriptor {
  const noTime = (): Value =>
    values.object(new Descriptor("null", { numerator: values.integer(0), denominator: values.integer(600) }));
  const warp = storedWarp(rectAt(0, 0, width, height), undefined);
  // Every key is listed so that they come in Photoshop's order; `writePlacement` fills in the blank ones.
  const blank = values.integer(0);
  return new Descriptor("null", {
    ...{ Idnt: blank, placed: blank, PgNm: blank, totalPages: values.integer(1), Crop: values.integer(1) },
    ...{ frameStep: noTime(), duration: noTime(), frameCount: values.integer(1), Annt: values.integer(ANTI_ALIASED) },
    ...{ Type: blank, Trnf: blank, nonAffineTransform: blank, warp: values.object(warp), "Sz  ": blank, Rslt: blank },
    ...{ comp: values.integer(-1), compInfo: values.object(compInfo()) },
  });
}

function legacyBlock(descriptor: Descriptor): Uint8Array {
  const writer = new ByteWriter().key("plcL").u32(3);
  writer.pascal(descriptor.text("Idnt") ?? "", 1);
  for (const key of ["PgNm", "totalPages", "Annt", "Type"]) writer.u32(descriptor.number(key) ?? 1);
  for (const coordinate of descriptor.numbers("Trnf")) writer.f64(coordinate);
  return writeVersionedDescriptor(writer.u32(0), descriptor.object("warp") ?? warpDescriptor())
    .pad(4)
    .toBytes();
}

/** The code of the statistic that a smart object shows of its content's layers, such as "medn". */
export function stackModeIn(descriptor: Descriptor | undefined): string | undefined {
  const mode = descriptor?.object("Impr")?.classId;
  return mode?.toLowerCase() === "none" ? undefined : mode;
}

function changeDescriptor(layer: Layer, change: (descriptor: Descriptor) => void): void {
  const { descriptor, ...placement } = freshPlacement(layer);
  const isLinked = layer.block("SoLE") !== undefined;
  change(descriptor);
  layer.setDescriptor(isLinked ? "SoLE" : "SoLd", descriptor);
  writePlacement(layer, placement, isLinked);
}

export function setStackMode(layer: Layer, mode: string | undefined): void {
  changeDescriptor(layer, (descriptor) => descriptor.set("Impr", values.object(new Descriptor(mode ?? "None"))));
}

/** Replaces a smart object's warp. `shape` is a preset or control points, in the space of `box`. */
export function setWarp(layer: Layer, box: Rect, shape: WarpPreset | Patch | undefined): void {
  changeDescriptor(layer, (descriptor) => {
    descriptor.items.delete("quiltWarp");
    descriptor.set("warp", values.object(storedWarp(box, shape)));
  });
}

/** Makes the layer a smart object with this placement, keeping its warp and filters if it is one already. */
export function writePlacement(layer: Layer, placement: Omit<Placement, "descriptor">, isLinked: boolean): void {
  const { fileId, instanceId, quad, frame, width, height, pixelsPerInch, isVector, page } = placement;
  const old = layer.kind === "smartObject" ? freshPlacement(layer) : undefined;
  const descriptor = old?.descriptor ?? newDescriptor(width, height);
  for (const key of ["warp", "quiltWarp"]) {
    const warp = descriptor.object(key);
    if (old && warp) rescaleWarp(warp, width / old.width, height / old.height);
  }
  // A layer comp is one of the old file's.
  if (old && old.fileId !== fileId) {
    descriptor.updateNumber("comp", () => -1);
    descriptor.updateNumber("totalPages", () => 1);
    if (descriptor.has("compInfo")) descriptor.set("compInfo", values.object(compInfo()));
  }
  const rasterType = stackModeIn(descriptor) ? ContentType.stack : ContentType.raster;
  descriptor
    .set("Idnt", values.text(fileId))
    .set("placed", values.text(instanceId))
    .set("PgNm", values.integer(page))
    .set("Type", values.integer(isVector ? ContentType.vector : rasterType))
    .set("Trnf", quadValue(frame))
    .set("nonAffineTransform", quadValue(quad))
    .set("Sz  ", values.object(new Descriptor("Pnt ", { Wdth: values.double(width), Hght: values.double(height) })))
    .set("Rslt", values.unit("#Rsl", pixelsPerInch));
  // Photoshop writes the legacy block beside the modern one for embedded files only.
  layer.setBlock("plLd", undefined);
  layer.setBlock("PlLd", isLinked ? undefined : legacyBlock(descriptor));
  layer.setBlock(isLinked ? "SoLd" : "SoLE", undefined);
  layer.setDescriptor(isLinked ? "SoLE" : "SoLd", descriptor);
}
