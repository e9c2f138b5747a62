import svgpath from "svgpath";
import { boundsOfPoints, IDENTITY, type Matrix, mapRect } from "../../base/matrix.js";
import { type Rect, unionOf } from "../../base/rect.js";
import { flattenPath, type Path, PathBuilder } from "../../raster/path.js";
import { childrenOf, isDisplayed, type SvgNode } from "./tree.js";
import { fontSizeOf, lengthIn, viewportAround } from "./values.js";

// The geometry of shapes, for text that follows one and for transforms about one's own middle.

const UNDRAWN = /^(defs|title|desc|metadata|clipPath|mask|filter|pattern|marker|symbol|\w+Gradient|animate\w*|set)$/;

/** Undefined for what is no shape. */
function pathDataOf(node: SvgNode): string | undefined {
  const [[across, down], size, { attributes }] = [viewportAround(node), fontSizeOf(node), node];
  const lengths = (...names: string[]): number[] =>
    names.map((name) => lengthIn(attributes.get(name), /y|height/.test(name) ? down : across, size) ?? 0);
  const ellipse = ([x, y, rx, ry]: number[]): string =>
    `M${x + rx} ${y}A${rx} ${ry} 0 0 1 ${x - rx} ${y}A${rx} ${ry} 0 0 1 ${x + rx} ${y}Z`;
  const box = ([x, y, width, height]: number[]): string => `M${x} ${y}h${width}v${height}h${-width}Z`;
  switch (node.name) {
    case "path":
      return attributes.get("d") ?? "";
    case "circle":
      return ellipse(lengths("cx", "cy", "r", "r"));
    case "ellipse":
      return ellipse(lengths("cx", "cy", "rx", "ry"));
    case "rect":
    case "image":
      return box(lengths("x", "y", "width", "height"));
    case "line":
      return `M${lengths("x1", "y1", "x2", "y2")}`;
    case "polyline":
    case "polygon":
      return `M${attributes.get("points")}${node.name === "polygon" ? "Z" : ""}`;
    default:
      return undefined;
  }
}

export function pathOfData(data: string, transform: string = ""): Path {
  const builder = new PathBuilder();
  const plain = svgpath(data).transform(transform).abs().unarc().unshort();
  let start = { x: 0, y: 0 };
  plain.iterate((segment, _, x, y) => {
    if (segment[0] === "M") start = { x: segment[1], y: segment[2] };
    if (segment[0] === "M") builder.moveTo(start.x, start.y);
    else if (segment[0] === "L") builder.lineTo(segment[1], segment[2]);
    else if (segment[0] === "H") builder.lineTo(segment[1], y);
    else if (segment[0] === "V") builder.lineTo(x, segment[1]);
    else if (segment[0] === "Q") builder.quadraticCurveTo(segment[1], segment[2], segment[3], segment[4]);
    else if (segment[0] === "C")
      builder.bezierCurveTo(...(segment.slice(1) as Parameters<PathBuilder["bezierCurveTo"]>));
    else builder.lineTo(start.x, start.y).closePath();
  });
  return builder.path;
}

/** A shape's outline under its own transform. */
export function outlineOf(node: SvgNode): Path | undefined {
  const data = pathDataOf(node);
  return data === undefined ? undefined : pathOfData(data, node.attributes.get("transform"));
}

/** Of a `transform` attribute. */
export function matrixOf(transform: string | undefined): Matrix {
  if (!transform) return IDENTITY;
  const [origin, right, below] = pathOfData("M0 0M1 0M0 1", transform).map(({ points }) => points[0]);
  return [right.x - origin.x, right.y - origin.y, below.x - origin.x, below.y - origin.y, origin.x, origin.y];
}

/** The box around a shape or a group of shapes, before its own transform. Undefined if something else is among them. */
export function fillBoxOf(node: SvgNode): Rect | undefined {
  const data = pathDataOf(node);
  if (data !== undefined) return boundsOfPoints(flattenPath(pathOfData(data), 1e-3).flat());
  if (node.name !== "g" && node.name !== "a") return undefined;
  const boxes = childrenOf(node)
    .filter((child) => isDisplayed(child) && !UNDRAWN.test(child.name))
    .map((child) => {
      const box = fillBoxOf(child);
      return box && mapRect(matrixOf(child.attributes.get("transform")), box);
    });
  return boxes.every((box) => box !== undefined) ? unionOf(boxes) : undefined;
}

/** As the attribute `d`. */
export function dataOfPath(path: Path): string {
  const numbers = ({ x, y }: { x: number; y: number }): string =>
    `${Number(x.toPrecision(7))} ${Number(y.toPrecision(7))}`;
  const drawn = path.filter(({ points }) => points.length > 1);
  return drawn.map(({ points }) => `M${numbers(points[0])}C${points.slice(1).map(numbers).join(" ")}Z`).join("");
}
