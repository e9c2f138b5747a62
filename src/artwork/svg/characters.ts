import { enforceLimit } from "../../base/limits.js";
import { graphemes } from "../../text/unicode.js";
import { inheritedValue, ownValue, type SvgNode } from "./tree.js";
import { fontSizeOf, lengthIn, viewportAround } from "./values.js";

// The characters of a `text` element, each with the places that its elements give it.

const LISTS = ["x", "y", "dx", "dy", "rotate"] as const;

export interface Character extends Partial<Record<(typeof LISTS)[number], number>> {
  text: string;
  /** The element that it stands in directly. */
  span: SvgNode;
}

export function isSpan({ name }: SvgNode): boolean {
  return name === "tspan" || name === "textPath" || name === "a";
}

/** An element of text and those around it, up to the `text`. */
export function spansAround(span: SvgNode): SvgNode[] {
  return span.name === "text" || !span.parent ? [span] : [span, ...spansAround(span.parent)];
}

function keepsSpaces(span: SvgNode): boolean {
  const whiteSpace = inheritedValue(span, "white-space");
  return whiteSpace
    ? /^(pre(-wrap)?$|break-spaces)/.test(whiteSpace)
    : inheritedValue(span, "xml:space") === "preserve";
}

function inItsCase(text: string, span: SvgNode): string {
  const change = inheritedValue(span, "text-transform");
  if (change === "capitalize") return text.replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase());
  return change === "uppercase" ? text.toUpperCase() : change === "lowercase" ? text.toLowerCase() : text;
}

function collect(span: SvgNode, characters: Character[]): void {
  const keeps = keepsSpaces(span);
  for (const part of span.content) {
    if (typeof part !== "string") {
      if (isSpan(part) && ownValue(part, "display") !== "none") collect(part, characters);
      continue;
    }
    enforceLimit("textLength", characters.length + part.length, "The length of a text in an SVG");
    for (const text of graphemes(inItsCase(part, span).replace(/[\t\r\n]/g, " ")))
      if (keeps || text !== " " || (characters.at(-1)?.text ?? " ") !== " ") characters.push({ text, span });
  }
}

/** An inner element's numbers go before an outer one's, and the last angle holds for the rest. */
function applyLists(span: SvgNode, own: readonly Character[]): void {
  const [[width, height], fontSize] = [viewportAround(span), fontSizeOf(span)];
  for (const name of span.name === "textPath" ? [] : LISTS) {
    const list =
      span.attributes
        .get(name)
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? [];
    let index = 0;
    for (const character of list.length > 0 ? own : []) {
      const value = name === "rotate" ? (list[index] ?? list.at(-1)) : list[index];
      character[name] ??= lengthIn(value, name.endsWith("x") ? width : height, fontSize);
      index += [...character.text].length;
    }
  }
}

/** For each element of the text, what lies within it. An element comes before those around it. */
export function bySpan<Item extends { span: SvgNode }>(items: readonly Item[]): [SvgNode, Item[]][] {
  const groups = new Map<SvgNode, Item[]>();
  for (const item of items) {
    for (const span of spansAround(item.span)) {
      if (!groups.has(span)) groups.set(span, []);
      groups.get(span)?.push(item);
    }
  }
  return [...groups].sort(([a], [b]) => spansAround(b).length - spansAround(a).length);
}

export function charactersOf(text: SvgNode): Character[] {
  const characters: Character[] = [];
  collect(text, characters);
  const last = characters.at(-1);
  if (last?.text === " " && !keepsSpaces(last.span)) characters.pop();
  for (const [span, own] of bySpan(characters)) applyLists(span, own);
  return characters;
}
