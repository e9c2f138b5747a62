import { invalidParameters } from "../base/errors.js";
import { contains, isEmpty, type Rect, rectAt } from "../base/rect.js";
import { colorIn } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import {
  checkedSide,
  cropDocument,
  reframe,
  resizeDocument,
  rotateDocument,
  trimmedArea,
} from "../edit/canvas/index.js";
import type { EditContext } from "../edit/context.js";
import { rasterizeAll } from "../edit/layers/index.js";
import { ALIGNMENTS } from "../edit/transform/index.js";
import type { DocumentEdits, Length } from "../schema/documents.js";
import { rgbOf } from "./main-document.js";

type Edit<Name extends keyof DocumentEdits> = NonNullable<DocumentEdits[Name]>;

const BORDERS = {
  transparent_pixels: "clear",
  top_left_pixel_color: "topLeft",
  bottom_right_pixel_color: "bottomRight",
} as const;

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
  if (edit.rasterize) rasterizeAll(document, ["text", "smartObject"], context);
  await resizeDocument(
    document,
    checkedSide(width ?? old.width, old.width, "edits.document.resize.width"),
    checkedSide(height ?? old.height, old.height, "edits.document.resize.height"),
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
    return checkedSide(pixels, old[name], `edits.document.canvasSize.${name}`);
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

async function trim(document: PsdDocument, { trimUpon }: Edit<"trim">, context: EditContext): Promise<void> {
  const area = trimmedArea(document, BORDERS[trimUpon], context);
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
