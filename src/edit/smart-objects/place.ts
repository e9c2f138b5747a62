import { corruptFile } from "../../base/errors.js";
import { boundsOfPoints, type Matrix, type Point } from "../../base/matrix.js";
import { Memo } from "../../base/memo.js";
import { heightOf, isEmpty, type Rect, roundOut, widthOf } from "../../base/rect.js";
import type { ColorSpace, Picture } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import { meshOf, type Placement, warpOf } from "../../document/placement.js";
import { faceted, hullOf, type Mesh } from "../../raster/mesh.js";
import { isAffine, isConvex, project, type Quad, rectToParallelogram, squareToQuad } from "../../raster/perspective.js";
import { projectRaster } from "../../raster/project.js";
import { cropRaster, inkBounds, type Raster } from "../../raster/raster.js";
import { transformRaster, withoutDust } from "../../raster/transform.js";
import { type Placing, stretchOf, warpRaster } from "../../raster/warp.js";
import type { Content } from "./content.js";

/** From the unit square. No projection fills a quad with a corner that points inwards, so that is stretched evenly. */
export function quadPlacing(quad: Quad): Placing {
  const map = squareToQuad(quad);
  if (isConvex(quad)) return (u, v) => project(map, u, v);
  const between = (a: Point, b: Point, t: number): Point => ({ x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t });
  return (u, v) => between(between(quad[0], quad[1], u), between(quad[3], quad[2], u), v);
}

/** Photoshop puts the control points in perspective, not the surface that they make. */
function onCanvas(mesh: Mesh, quad: Quad): Mesh {
  const [hull, place] = [hullOf(mesh), quadPlacing(quad)];
  if (isEmpty(hull)) throw corruptFile("Damaged warp: its control points lie on one line");
  const moved = ({ x, y }: Point): Point => place((x - hull.left) / widthOf(hull), (y - hull.top) / heightOf(hull));
  return { ...mesh, patches: mesh.patches.map((row) => row.map((patch) => patch.map((line) => line.map(moved)))) };
}

/** The rows of a batch bend their pictures alike. What is worked out from a placing is kept with it. */
const knownPlacings = new Memo<Placing>(16);

function placingOf(placement: Placement): { place: Placing; mesh?: Mesh } {
  // A quilt that bends nothing still shows in perspective, where its control points are no longer evenly spaced.
  const isQuiltInPerspective = placement.descriptor.has("quiltWarp") && !isAffine(placement.quad);
  const warp = isQuiltInPerspective ? meshOf(placement) : warpOf(placement);
  const mesh = warp && onCanvas(warp, placement.quad);
  const newPlacing = (): Placing => (mesh ? faceted(mesh) : quadPlacing(placement.quad));
  return { mesh, place: knownPlacings.get(JSON.stringify(mesh ?? placement.quad), newPlacing) };
}

/** From the content, whose sides count as 1, to the canvas. Undefined for what lies on the far side of a cylinder. */
export function contentToCanvas(placement: Placement): (u: number, v: number) => Point | undefined {
  const { place, mesh } = placingOf(placement);
  const [first, last] = [mesh?.columns[0] ?? 0, mesh?.columns.at(-1) ?? 1];
  return (u, v) => (mesh && (u < first || u > last) ? undefined : place(u, v));
}

/** The width and height in canvas pixels that the content comes to where it is largest. */
export function placedSize(placement: Placement): [number, number] {
  return stretchOf(placingOf(placement).place).most;
}

/** Whether a parallelogram's sides run across and down the canvas. */
function isSquareOn([origin, right, , below]: Quad): boolean {
  return [right, below].every(({ x, y }) => Math.min(Math.abs(x - origin.x), Math.abs(y - origin.y)) < 1e-6);
}

function placeFlat(raster: Raster, quad: Quad): Raster {
  const { bounds } = raster;
  const matrix = rectToParallelogram(bounds, quad);
  // Content at its own size lands on whole pixels, and so stays as sharp as it is.
  const [across, down] = [Math.hypot(matrix[0], matrix[1]), Math.hypot(matrix[2], matrix[3])];
  const isUnscaled = Math.abs(across - 1) * widthOf(bounds) + Math.abs(down - 1) * heightOf(bounds) < 1e-3;
  if (isUnscaled) return transformRaster(raster, matrix.map(Math.round) as unknown as Matrix);
  // Photoshop's default, Bicubic Automatic.
  const isReduced = across * down < 1;
  return transformRaster(raster, matrix, isReduced ? "bicubic_sharper" : "bicubic_smoother", true);
}

/** A cylinder shows only the middle of the picture. */
function placeWarped(raster: Raster, place: Placing, mesh?: Mesh): Raster {
  const [first, last] = [mesh?.columns[0] ?? 0, mesh?.columns.at(-1) ?? 1];
  const { left } = raster.bounds;
  const width = widthOf(raster.bounds);
  const shown = cropRaster(
    raster,
    roundOut({ ...raster.bounds, left: left + first * width, right: left + last * width }),
  );
  return warpRaster(shown, first === 0 && last === 1 ? place : (u, v) => place(first + (last - first) * u, v));
}

/** A picture where a placement puts it on the canvas, in the document's colours. */
export function placePicture(picture: Picture, placement: Placement, space: ColorSpace): Raster {
  const raster = convertRaster(picture.raster, picture.space, space);
  const { place, mesh } = placingOf(placement);
  const { quad } = placement;
  if (mesh) return placeWarped(raster, place, mesh);
  if (isAffine(quad) && isSquareOn(quad)) return placeFlat(raster, quad);
  return projectRaster(raster, quad) ?? placeWarped(raster, place);
}

/** The frame of a placement that neither turns, mirrors nor bends its content. */
function uprightFrame(placement: Placement): Rect | undefined {
  const { quad } = placement;
  const [origin, right, , below] = quad;
  const isUpright = isAffine(quad) && isSquareOn(quad) && right.x > origin.x + 1e-3 && below.y > origin.y + 1e-3;
  return isUpright && !warpOf(placement) ? withoutDust(boundsOfPoints(quad)) : undefined;
}

/** As `placePicture`, of content that may be a vector. */
export async function placeContent(content: Content, placement: Placement, space: ColorSpace): Promise<Raster> {
  const frame = content.pictureIn && uprightFrame(placement);
  const drawn = frame && (await content.pictureIn?.(frame));
  if (drawn) return convertRaster(drawn.raster, drawn.space, space);
  const [width, height] = content.isVector ? placedSize(placement) : [content.width, content.height];
  return placePicture(await content.picture(width, height), placement, space);
}

export function trimmed(raster: Raster): Raster {
  return cropRaster(raster, inkBounds(raster));
}
