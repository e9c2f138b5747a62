import { invalidParameters, type JobError } from "../base/errors.js";
import type { Point } from "../base/matrix.js";
import { A_CSS_COLOR, cssColor, type Rgba } from "../color/css.js";
import type { Alignment, TextSize } from "./changes.js";
import { foldName } from "./names.js";

// What people type into a cell, as values.

const YES = ["true", "yes", "y", "1", "x", "on", "show", "visible"];
const NO = ["false", "no", "n", "0", "off", "hide", "hidden", "invisible"];
/** A comma before three digits could be a thousands mark, so it is not taken for a decimal one. */
const QUANTITY = /^(\d+(?:\.\d+|,\d{1,2})?|\.\d+) ?(%|px|pt)?$/;

const LEAST_BARE_LEADING = 4;
/** In percent. */
const [LEAST_ZOOM, MOST_ZOOM] = [10, 1000];

function unexpected(expected: string, cell: string): JobError {
  return invalidParameters(`expected ${expected}, got ${JSON.stringify(cell)}`);
}

export function cellText(column: string, value: unknown): string {
  if (typeof value === "object" && value !== null)
    throw invalidParameters(`Column "${column}": expected text, a number or true or false`);
  return String(value ?? "");
}

export function yesOrNo(cell: string): boolean {
  const answer = foldName(cell);
  if (![...YES, ...NO].includes(answer)) throw unexpected("yes or no (or true, false, 1, 0)", cell);
  return YES.includes(answer);
}

export function oneOf<Choice extends string>(choices: readonly Choice[], cell: string): Choice {
  const choice = choices.find((each) => each === foldName(cell));
  if (!choice) throw unexpected(`one of ${choices.join(", ")}`, cell);
  return choice;
}

function quantityIn(cell: string): { amount: number; unit?: string } {
  const [, digits = "NaN", unit] = QUANTITY.exec(foldName(cell)) ?? [];
  return { amount: Number(digits.replace(",", ".")), unit };
}

/** From 0 to 1. */
export function opacityIn(cell: string): number {
  const { amount, unit = "%" } = quantityIn(cell);
  if (unit !== "%" || !(amount <= 100)) throw unexpected("an opacity from 0 to 100", cell);
  if (amount > 0 && amount < 1 && !cell.includes("%"))
    throw unexpected(`an opacity from 0 to 100, such as ${Math.round(amount * 100)}, or with a % sign`, cell);
  return amount / 100;
}

export function sizeIn(cell: string, pixelsPerInch: number): TextSize {
  const { amount, unit } = quantityIn(cell);
  if (!(amount > 0)) throw unexpected("a size such as 48, 48px, 36pt or 120%", cell);
  if (unit === "%") return { factor: amount / 100 };
  return { pixels: unit === "pt" ? (amount * pixelsPerInch) / 72 : amount };
}

export function leadingIn(cell: string, pixelsPerInch: number): TextSize {
  const { amount, unit } = quantityIn(cell);
  // Nobody means lines that are two pixels apart.
  if (!(amount > 0) || (!unit && amount < LEAST_BARE_LEADING))
    throw unexpected("a leading such as 40, 40px, 30pt or 120%", cell);
  return sizeIn(cell, pixelsPerInch);
}

/** A factor. */
export function zoomIn(cell: string): number {
  const { amount, unit = "%" } = quantityIn(cell);
  if (unit !== "%" || !(amount >= LEAST_ZOOM && amount <= MOST_ZOOM))
    throw unexpected(`a zoom from ${LEAST_ZOOM}% to ${MOST_ZOOM}%, such as 130%`, cell);
  return amount / 100;
}

export function degreesIn(cell: string): number {
  const [, sign, digits = ""] = /^([-+−]?) ?(.*?) ?(?:°|deg|degrees)?$/s.exec(foldName(cell)) ?? [];
  const { amount, unit } = quantityIn(digits);
  if (unit || !Number.isFinite(amount)) throw unexpected("an angle in degrees, such as 90 or -7.5", cell);
  return sign && sign !== "+" ? -amount : amount;
}

export function focusIn(cell: string): Point | "auto" {
  if (foldName(cell) === "auto") return "auto";
  const [, ...parts] = /^([\d.,]+) ?%[ ,;]*([\d.,]+) ?%$/.exec(foldName(cell)) ?? [];
  const [x, y] = parts.map((part) => quantityIn(part).amount / 100);
  if (!(x <= 1 && y <= 1)) throw unexpected('auto, or how far across and down the picture, such as "50% 12%"', cell);
  return { x, y };
}

export function alignmentIn(cell: string): Alignment {
  const words = foldName(cell)
    .replace(/centre|middle/g, "center")
    .split(/[\s,_-]+/);
  const horizontal = (["left", "right"] as const).filter((side) => words.includes(side));
  const vertical = (["top", "bottom"] as const).filter((side) => words.includes(side));
  const understood = horizontal.length + vertical.length + words.filter((word) => word === "center").length;
  if (understood !== words.length || horizontal.length > 1 || vertical.length > 1)
    throw unexpected('left, center, right, top, bottom, or two such as "top left"', cell);
  return { horizontal: horizontal[0] ?? "center", vertical: vertical[0] ?? "center" };
}

export function colorIn(cell: string): Rgba {
  const color = cssColor(cell);
  if (!color) throw unexpected(A_CSS_COLOR, cell);
  return color;
}
