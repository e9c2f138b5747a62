import { createRequire } from "node:module";
import valueParser, { type FunctionNode } from "postcss-value-parser";
import { enforceLimit } from "../../base/limits.js";
import { longhands } from "./cascade.js";
import { inheritedValue, ownValue, type SvgNode } from "./tree.js";

// Values as a browser computes them, in the plain forms that the renderer reads in the same way.

export const DEFAULT_FONT_SIZE = 16;

/** In CSS an inch has 96 pixels. */
const PIXELS_PER_UNIT: Record<string, number> = {
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  q: 96 / 101.6,
  pt: 96 / 72,
  pc: 16,
  rem: DEFAULT_FONT_SIZE,
};
const WITH_UNIT = /(?<![\w#.])(\d*\.?\d+(?:e[+-]?\d+)?)(in|cm|mm|q|pt|pc|rem)\b/gi;
const HOLDS_LENGTHS =
  /^(([cfrd]?[xy]|[xy][12]|f?r|width|height|ref[XY]|marker(Width|Height)|textLength|startOffset|filter)$|stroke-(width|dash)|font-size$|transform|\w+-spacing$|baseline-shift$)/;
const FONT_SIZES: Record<string, number> = {
  "xx-small": 9,
  "x-small": 10,
  small: 13,
  medium: 16,
  large: 18,
  "x-large": 24,
  "xx-large": 32,
};
const NEWER_COLOR = /\b(ok)?(lab|lch)\(|\b(hwb|color|light-dark)\(/i;
const DEEPEST_VARIABLE = 16;
/** These may be set in CSS, where the renderer does not look for them. */
const GEOMETRY = ["x", "y", "cx", "cy", "r", "rx", "ry", "width", "height"];
const TAKES_GEOMETRY = ["rect", "circle", "ellipse", "image"];

/** With each call of `name` replaced. Undefined if `replace` has nothing for one. */
function withCalls(
  value: string,
  name: RegExp,
  replace: (call: FunctionNode) => string | undefined,
): string | undefined {
  let isWhole = true;
  const text = valueParser.stringify(valueParser(value).nodes, (node) => {
    if (node.type !== "function" || !name.test(node.value)) return undefined;
    const replacement = replace(node);
    isWhole &&= replacement !== undefined;
    return replacement ?? "";
  });
  return isWhole ? text : undefined;
}

/** What stands before a call's first comma, and what after it if there is one. */
function aroundComma({ nodes }: FunctionNode): [string, string?] {
  const comma = nodes.findIndex(({ type, value }) => type === "div" && value === ",");
  const textOf = (start: number, end?: number): string => valueParser.stringify(nodes.slice(start, end)).trim();
  return comma < 0 ? [textOf(0)] : [textOf(0, comma), textOf(comma + 1)];
}

function withoutVariables(value: string, node: SvgNode, depth: number = 0): string | undefined {
  if (!value.includes("var(")) return value;
  if (depth > DEEPEST_VARIABLE) return undefined;
  const result = withCalls(value, /^var$/, (call) => {
    const [name, fallback] = aroundComma(call);
    const found = inheritedValue(node, name);
    const resolved = found === undefined ? undefined : withoutVariables(found, node, depth + 1);
    return resolved ?? (fallback === undefined ? undefined : withoutVariables(fallback, node, depth + 1));
  });
  enforceLimit("textLength", result?.length ?? 0, "The length of a CSS variable's value");
  return result;
}

function withPlainColors(value: string): string {
  const culori: typeof import("culori") = createRequire(import.meta.url)("culori");
  const plain = (call: FunctionNode): string | undefined =>
    call.value === "light-dark" ? withPlainColors(aroundComma(call)[0]) : culori.formatRgb(valueParser.stringify(call));
  return withCalls(value, /^((ok)?(lab|lch)|hwb|color|light-dark)$/i, plain) ?? value;
}

/** Undefined for a value with a variable that nothing sets. */
function computed(name: string, given: string, node: SvgNode): string | undefined {
  if (name === "href" || name === "d") return given;
  const value = withoutVariables(given, node);
  if (value === undefined) return undefined;
  const inPixels = (_: string, number: string, unit: string): string =>
    `${Number(number) * PIXELS_PER_UNIT[unit.toLowerCase()]}px`;
  const measured = HOLDS_LENGTHS.test(name) ? value.replace(WITH_UNIT, inPixels) : value;
  return NEWER_COLOR.test(measured) ? withPlainColors(measured) : measured;
}

/** Its parent's must be computed already. */
export function computeValues(node: SvgNode): void {
  const { attributes, style } = node;
  for (const values of [attributes, style]) {
    for (const [name, given] of [...values]) {
      const value = computed(name, given, node);
      if (value !== undefined) for (const longhand of longhands(name, value)) values.set(...longhand);
      // The property is then as if nothing had set it.
      else for (const each of new Set([attributes, values])) each.delete(name);
    }
  }
  for (const name of TAKES_GEOMETRY.includes(node.name) ? GEOMETRY : []) {
    const value = style.get(name);
    if (value) attributes.set(name, value);
  }
  const [, outline] = /^path\(\s*["'](.*)["']\s*\)$/s.exec(style.get("d") ?? "") ?? [];
  if (outline) attributes.set("d", outline);
}

export function fontSizeOf(node: SvgNode | undefined): number {
  if (!node) return DEFAULT_FONT_SIZE;
  const [value = "1em", outer] = [ownValue(node, "font-size"), fontSizeOf(node.parent)];
  if (Object.hasOwn(FONT_SIZES, value)) return FONT_SIZES[value];
  if (value === "larger" || value === "smaller") return value === "larger" ? outer * 1.2 : outer / 1.2;
  return lengthIn(value, outer, outer) ?? outer;
}

/** A computed length in user units. `whole` is what 100% is. */
export function lengthIn(value: string | undefined, whole: number, fontSize: number): number | undefined {
  const parts = valueParser.unit(value?.trim() ?? "");
  const factors: Record<string, number> = { "": 1, px: 1, "%": whole / 100, em: fontSize, ex: fontSize / 2 };
  const length = parts ? Number(parts.number) * factors[parts.unit.toLowerCase()] : Number.NaN;
  return Number.isFinite(length) ? length : undefined;
}

/** The four numbers of a node's `viewBox`. */
export function viewBoxOf({ attributes }: SvgNode): number[] | undefined {
  const numbers = attributes
    .get("viewBox")
    ?.trim()
    .split(/[\s,]+/)
    .map(Number);
  return numbers?.length === 4 && numbers.every(Number.isFinite) && numbers[2] > 0 && numbers[3] > 0
    ? numbers
    : undefined;
}

/** The width and height that percentages in a node refer to. */
export function viewportAround({ parent }: SvgNode): [number, number] {
  if (!parent) return [300, 150];
  const outer = viewportAround(parent);
  if (parent.name !== "svg" && parent.name !== "symbol") return outer;
  const sideOf = (name: string, i: number): number =>
    viewBoxOf(parent)?.[2 + i] ?? lengthIn(parent.attributes.get(name), outer[i], fontSizeOf(parent)) ?? outer[i];
  return [sideOf("width", 0), sideOf("height", 1)];
}
