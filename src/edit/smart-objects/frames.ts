import { JobError } from "../../base/errors.js";
import { boundsOfPoints, cornersOf } from "../../base/matrix.js";
import { heightOf, type Rect, rectAt, sameRect, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { type Placement, readPlacement, writePlacement } from "../../document/placement.js";
import { isAffine, isConvex } from "../../raster/perspective.js";
import { WHOLE } from "../pictures/spot.js";
import type { Content } from "./content.js";
import { quadPlacing } from "./place.js";

// A box here is where new content goes in the old content's frame, whose sides count as 1.

/** How content is scaled to a frame, and the shares of the spare room that lie to its left and above it. */
export interface Fitting {
  mode: "fit" | "fill" | "stretch";
  across: number;
  down: number;
}

/** Content that is within half a pixel of the frame's shape fills it. */
export function fittedBox(content: Content, [width, height]: readonly number[], fitting: Fitting): Rect {
  const { mode } = fitting;
  if (mode === "stretch") return WHOLE;
  const scale = (mode === "fit" ? Math.min : Math.max)(width / content.width, height / content.height);
  const [across, down] = [(content.width * scale) / width, (content.height * scale) / height];
  if (Math.abs(across - 1) * width < 0.5 && Math.abs(down - 1) * height < 0.5) return WHOLE;
  return rectAt((1 - across) * fitting.across, (1 - down) * fitting.down, across, down);
}

/** As Photoshop's Replace Contents: an inch of content stays as large as it was, and so does the middle. */
export function nativeBox(content: Content, old: Placement): Rect {
  const density = old.pixelsPerInch / content.pixelsPerInch;
  // Files round their resolution in different ways.
  const scale = Math.abs(density - 1) < 0.01 ? 1 : density;
  const [across, down] = [(content.width * scale) / old.width, (content.height * scale) / old.height];
  return rectAt((1 - across) / 2, (1 - down) / 2, across, down);
}

/** Has the layer show another file, in `box` of its present content. */
export function repoint(layer: Layer, fileId: string, content: Content, box: Rect, linked: boolean): void {
  const old = readPlacement(layer);
  const place = quadPlacing(old.quad);
  const quad = sameRect(box, WHOLE) ? old.quad : cornersOf(box).map(({ x, y }) => place(x, y));
  if (isConvex(old.quad) && !isConvex(quad))
    throw new JobError(
      "layer_operation_failed",
      `At its own size the content reaches the horizon of "${layer.name}": set autoResize`,
    );
  const frame = quad === old.quad ? old.frame : isAffine(quad) ? quad : cornersOf(boundsOfPoints(quad));
  const { width, height, pixelsPerInch, isVector } = content;
  const page = fileId === old.fileId ? old.page : 1;
  writePlacement(layer, { ...old, fileId, quad, frame, width, height, pixelsPerInch, isVector, page }, linked);
  layer.note({ inside: undefined, contentFrame: quad === old.quad ? layer.notes.contentFrame : undefined });
}

/** `box`, which counts `frame`'s sides as 1, in the units of `frame` itself. */
export function boxWithin(frame: Rect, box: Rect): Rect {
  const [width, height] = [widthOf(frame), heightOf(frame)];
  return rectAt(
    frame.left + box.left * width,
    frame.top + box.top * height,
    widthOf(box) * width,
    heightOf(box) * height,
  );
}

/** The designer's frame, which is larger than the layer's once content of another shape has been fitted into it. */
export function designersFrame(layer: Layer): Rect {
  return layer.notes.contentFrame ?? WHOLE;
}

/** Notes that the content lies in `box` of the designer's frame, so that the next is not fitted into the smaller box. */
export function rememberFrame(layer: Layer, box: Rect): void {
  const [width, height] = [widthOf(box), heightOf(box)];
  layer.note({ contentFrame: rectAt(-box.left / width, -box.top / height, 1 / width, 1 / height) });
}
