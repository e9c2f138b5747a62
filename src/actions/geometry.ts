import type { Point } from "../base/matrix.js";
import { isEmpty, type Rect } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import { ellipsePath, rectanglePath } from "../painting/selections/outlines.js";
import type { Path } from "../raster/path.js";
import { polygonPath } from "../raster/path.js";
import { type Fields, unsupported } from "./fields.js";
import { pointOf } from "./text-commands.js";

const EDGES = ["left", "top", "right", "bottom"];
const CORNERS = ["topLeft", "topRight", "bottomRight", "bottomLeft"];

/** In pixels. A percentage is of the canvas. */
export function rectOf(box: Fields, { header, pixelsPerInch }: PsdDocument): Rect {
  const [left, top, right, bottom] = EDGES.map((edge, i) =>
    box.needs(edge, box.pixels(edge, pixelsPerInch, i % 2 === 0 ? header.width : header.height)),
  );
  return { left, top, right, bottom };
}

export function rounded({ left, top, right, bottom }: Rect): Rect {
  return { left: Math.round(left), top: Math.round(top), right: Math.round(right), bottom: Math.round(bottom) };
}

/** A file holds a polygon's points as two lists of numbers, and ActionJSON also as a list of points. */
function pointsOf(polygon: Fields, document: PsdDocument): Point[] {
  if (Array.isArray(polygon.json.points)) return polygon.objects("points").map((point) => pointOf(point, { document }));
  const lists = polygon.needs("points", polygon.object("points"));
  const [xs, ys] = ["horizontal", "vertical"].map((key, axis) => {
    const whole = axis === 0 ? document.header.width : document.header.height;
    const given = lists.object(key);
    const numbers = given?.raw("list");
    if (!given || !Array.isArray(numbers)) throw lists.invalid(key, "a unit with a list of numbers");
    const _unit = given.raw("_unit");
    return numbers.map(
      (_value, i) =>
        lists.child(`${key}[${i}]`, { at: { _unit, _value } }).pixels("at", document.pixelsPerInch, whole) ?? 0,
    );
  });
  return xs.map((x, i) => ({ x, y: ys[i] ?? 0 }));
}

/** The outline of a rectangle, an ellipse or a polygon. Marquees snap to whole pixels, and shapes do not. */
export function outlineOf(shape: Fields, document: PsdDocument, snaps: boolean): Path {
  const { className } = shape;
  if (className === "polygon") {
    const points = pointsOf(shape, document);
    if (points.length < 3) throw shape.invalid("points", "at least three points");
    return polygonPath(points);
  }
  if (className === "singleRow" || className === "singleColumn") {
    const { header, pixelsPerInch, canvas } = document;
    const [near, far, whole] =
      className === "singleRow" ? ["top", "bottom", header.height] : ["left", "right", header.width];
    const at = Math.floor(shape.needs(near, shape.pixels(near, pixelsPerInch, whole)));
    return rectanglePath({ ...canvas, [near]: at, [far]: at + 1 }, [0, 0, 0, 0]);
  }
  if (className !== "rectangle" && className !== "ellipse") throw unsupported(`The shape ${className}`);
  const box = snaps ? rounded(rectOf(shape, document)) : rectOf(shape, document);
  shape.accept("unitValueQuadVersion");
  if (isEmpty(box)) return [];
  if (className === "ellipse") return ellipsePath(box);
  const { pixelsPerInch, header } = document;
  const usual = shape.pixels("radius", pixelsPerInch, header.width) ?? 0;
  return rectanglePath(
    box,
    CORNERS.map((corner) => shape.pixels(corner, pixelsPerInch, header.width) ?? usual),
  );
}
