import { invalidParameters } from "../base/errors.js";
import { contains, isEmpty, type Rect, rectAt } from "../base/rect.js";
import { colorIn } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import { SMART_OBJECT_BLOCKS } from "../document/layer-kinds.js";
import { boundsWhere, inkBounds, planesOf, type Raster } from "../raster/raster.js";
import { renderDocument } from "../render/render.js";
import { MAX_SIDE } from "../schema/constants.js";
import type { DocumentEdits, Length } from "../schema/documents.js";
import { cropDocument, reframe, resizeDocument, rotateDocument } from "./canvas.js";
import type { EditContext } from "./context.js";
import { rgbOf } from "./new-document.js";
import { ALIGNMENTS } from "./transform-matrix.js";

type Edit<Name extends keyof DocumentEdits> = NonNullable<DocumentEdits[Name]>;

function rectText({ left, top, right, bottom }: Rect): string {
  return `left ${left}, top ${top}, right ${right}, bottom ${bottom}`;
}

function crop(document: PsdDocument, { bounds, hide = false }: Edit<"crop">, context: EditContext): Promise<void> {
  if (isEmpty(bounds) || !contains(document.canvas, bounds)) {
    throw invalidParameters(
      `edits.document.crop.bounds: expected an area within the canvas (${rectText(document.canvas)}), got ${rectText(bounds)}`,
    );
  }
  return cropDocument(document, bounds, hide, context);
}

/** A length of 0 counts as absent. */
function pixelsOf(length: Length | undefined, side: number, { pixelsPerInch }: PsdDocument): number | undefined {
  if (!length?.value) return undefined;
  const { value, unit = "pixels_unit" } = length;
  return unit === "pixels_unit" ? value : unit === "percent_unit" ? (value * side) / 100 : (value * pixelsPerInch) / 72;
}

function checkedSide(pixels: number, old: number, field: string): number {
  const side = Math.max(1, Math.round(pixels));
  if (side > Math.max(MAX_SIDE, old))
    throw invalidParameters(`edits.document.${field} comes to ${side} pixels; the limit is ${MAX_SIDE}`);
  return side;
}

async function resize(document: PsdDocument, edit: Edit<"resize">, context: EditContext): Promise<void> {
  const { resample = "bilinear", constrainProportions = true, scaleStyles = true } = edit;
  const old = document.header;
  let [width, height] = [pixelsOf(edit.width, old.width, document), pixelsOf(edit.height, old.height, document)];
  if (constrainProportions && width !== undefined) {
    const proportional = (width * old.height) / old.width;
    if (height !== undefined && Math.abs(height - proportional) > 1) {
      context.warn(
        "field_ignored",
        `edits.document.resize.height: under constrainProportions the width decides, and gives ${Math.round(proportional)}`,
      );
    }
    height = proportional;
  } else if (constrainProportions && height !== undefined) width = (height * old.width) / old.height;
  for (const layer of edit.rasterize ? document.descendants() : []) {
    for (const key of [...SMART_OBJECT_BLOCKS, "TySh", "tySh"]) if (layer.block(key)) layer.setBlock(key, undefined);
  }
  if (edit.rasterize) document.setBlock("Txt2", undefined);
  await resizeDocument(
    document,
    checkedSide(width ?? old.width, old.width, "resize.width"),
    checkedSide(height ?? old.height, old.height, "resize.height"),
    { resample, scaleStyles },
    context,
  );
  if (edit.resolution) document.pixelsPerInch = edit.resolution.value;
}

function canvasSize(document: PsdDocument, edit: Edit<"canvasSize">, context: EditContext): Promise<void> {
  const { horizontalAlign = "center", verticalAlign = "center", bounds } = edit;
  const old = document.header;
  const side = (name: "width" | "height"): number => {
    const given = pixelsOf(edit[name], old[name], document);
    const pixels = edit.relative ? old[name] + (given ?? 0) : (given ?? old[name]);
    if (pixels <= 0) throw invalidParameters(`edits.document.canvasSize.${name} comes to ${pixels} pixels`);
    return checkedSide(pixels, old[name], `canvasSize.${name}`);
  };
  const [width, height] = [side("width"), side("height")];
  const area =
    bounds ??
    rectAt(
      Math.round((old.width - width) * ALIGNMENTS[horizontalAlign]),
      Math.round((old.height - height) * ALIGNMENTS[verticalAlign]),
      width,
      height,
    );
  if (isEmpty(area))
    throw invalidParameters(`edits.document.canvasSize.bounds: expected an area, got ${rectText(area)}`);
  return reframe(document, area, context, edit.fill && colorIn(rgbOf(edit.fill.solidColor.rgb), document.space));
}

function boundsUnlike(raster: Raster, corner: number): Rect {
  if (raster.alpha?.[corner] === 0) return inkBounds(raster);
  const planes = planesOf(raster);
  return boundsWhere(raster.bounds, (index) => planes.some((plane) => plane[index] !== plane[corner]));
}

/** What is left of the picture without its plain border. */
export function trimmedArea(document: PsdDocument, trimUpon: Edit<"trim">["trimUpon"], context: EditContext): Rect {
  const { raster } = renderDocument(document, context);
  return trimUpon === "transparent_pixels"
    ? inkBounds(raster)
    : boundsUnlike(raster, trimUpon === "top_left_pixel_color" ? 0 : raster.colors[0].length - 1);
}

async function trim(document: PsdDocument, { trimUpon }: Edit<"trim">, context: EditContext): Promise<void> {
  const area = trimmedArea(document, trimUpon, context);
  if (isEmpty(area))
    context.warn("field_ignored", "edits.document.trim would leave nothing, so the canvas stays as it is");
  else if (!contains(area, document.canvas)) await reframe(document, area, context);
}

/** Runs a request's `edits.document`, in the cloud's order whatever the order of its keys. */
export async function applyDocumentEdits(
  document: PsdDocument,
  edits: DocumentEdits,
  context: EditContext,
): Promise<void> {
  if (edits.crop) await crop(document, edits.crop, context);
  if (edits.resize) await resize(document, edits.resize, context);
  if (edits.rotate) await rotateDocument(document, edits.rotate.angle, context);
  if (edits.canvasSize) await canvasSize(document, edits.canvasSize, context);
  if (edits.trim) await trim(document, edits.trim, context);
}
