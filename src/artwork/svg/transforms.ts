import { compose, type Matrix, rotation, scaling, translation } from "../../base/matrix.js";
import { heightOf, type Rect, rectAt, widthOf } from "../../base/rect.js";
import type { ArtworkContext } from "../context.js";
import { fillBoxOf, matrixOf } from "./shapes.js";
import { labelOf, ownValue, type SvgNode } from "./tree.js";
import { fontSizeOf, lengthIn, viewportAround } from "./values.js";

// CSS transforms, with their units, origins and boxes, as the one matrix that the renderer understands.

const DEGREES_PER_UNIT: Record<string, number> = { "": 1, deg: 1, turn: 360, grad: 0.9, rad: 180 / Math.PI };
const ORIGIN_WORDS: Record<string, string> = { left: "0%", top: "0%", center: "50%", right: "100%", bottom: "100%" };
/** Each is also a property, and they apply in this order from the outside in. */
const SINGLE_STEPS = ["translate", "rotate", "scale"];
const PROPERTIES = ["transform", "transform-origin", "transform-box", ...SINGLE_STEPS];

function degreesIn(angle: string = "0"): number {
  const [, number, unit = ""] = /^(.*?)([a-z]*)$/.exec(angle) ?? [];
  return Number(number) * DEGREES_PER_UNIT[unit];
}

/** Undefined for one that leaves the plane. */
function stepOf(name: string, values: string[], box: Rect, fontSize: number): Matrix | undefined {
  const isDown = name.endsWith("y");
  const [first, second] = isDown ? [undefined, values[0]] : values;
  const factor = (text: string = "1"): number => lengthIn(text, 1, fontSize) ?? Number.NaN;
  const length = (text: string | undefined, whole: number): number =>
    lengthIn(text ?? "0", whole, fontSize) ?? Number.NaN;
  const slope = (angle?: string): number => Math.tan((degreesIn(angle) * Math.PI) / 180);
  if (name === "matrix" && values.length === 6) return values.map(Number) as unknown as Matrix;
  if (name === "translatez") return translation(0, 0);
  if (/^translate([xy]|3d)?$/.test(name))
    return translation(length(first, widthOf(box)), length(second, heightOf(box)));
  if (/^scale([xy]|3d)?$/.test(name))
    return scaling(factor(first), factor(name === "scale" ? (second ?? first) : second));
  if (/^rotatez?$/.test(name) && values.length === 1) return rotation(degreesIn(first));
  return /^skew[xy]?$/.test(name) ? [1, slope(second), slope(first), 1, 0, 0] : undefined;
}

function originOf(value: string, box: Rect, fontSize: number): Matrix {
  const [first, second = "center"] = value.split(/\s+/);
  const isSwapped = /top|bottom/.test(first) || /left|right/.test(second);
  const [x, y] = (isSwapped ? [second, first] : [first, second]).map((word) => ORIGIN_WORDS[word] ?? word);
  const along = (text: string, whole: number): number => lengthIn(text, whole, fontSize) ?? Number.NaN;
  return translation(box.left + along(x, widthOf(box)), box.top + along(y, heightOf(box)));
}

function matrixIn(node: SvgNode, box: Rect, defaultOrigin: string): Matrix | undefined {
  const [{ style, attributes }, fontSize] = [node, fontSizeOf(node)];
  const stepsIn = (list: string): (Matrix | undefined)[] =>
    Array.from(list.toLowerCase().matchAll(/(\w+)\(([^)]*)\)/g), ([, name, values]) =>
      stepOf(name, values.trim().split(/[\s,]+/), box, fontSize),
    );
  const singles = SINGLE_STEPS.filter((name) => (style.get(name) ?? "none") !== "none");
  const steps = [
    ...singles.flatMap((name) => stepsIn(`${name}(${style.get(name)})`)),
    ...(style.has("transform") ? stepsIn(style.get("transform") ?? "") : [matrixOf(attributes.get("transform"))]),
  ];
  if (!steps.every((step) => step !== undefined)) return undefined;
  const origin = originOf(ownValue(node, "transform-origin") ?? defaultOrigin, box, fontSize);
  const matrix = compose(translation(-origin[4], -origin[5]), ...steps.reverse(), origin);
  return matrix.every(Number.isFinite) ? matrix : undefined;
}

/** Leaves a node's whole transform in its attribute. The root's turns about the middle of its `viewport`. */
export function settleTransform(node: SvgNode, context: ArtworkContext, viewport?: Rect): void {
  const { style, attributes } = node;
  const moves = ["transform", ...SINGLE_STEPS].some((name) => style.has(name)) || attributes.has("transform");
  const isPlain = !viewport && !PROPERTIES.some((name) => style.has(name)) && !attributes.has("transform-origin");
  if (!moves || isPlain) return;
  const isOwnBox = /^(fill|stroke|content|border)-box$/.test(style.get("transform-box") ?? "");
  const box = viewport ?? (isOwnBox ? fillBoxOf(node) : rectAt(0, 0, ...viewportAround(node)));
  const matrix = box && matrixIn(node, box, viewport ? "center" : "0 0");
  for (const name of PROPERTIES) style.delete(name);
  attributes.delete("transform-origin");
  if (matrix) attributes.set("transform", `matrix(${matrix})`);
  else context.warn("not_rendered", `The CSS transform of ${labelOf(node)} is not applied`);
}
