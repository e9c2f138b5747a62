import { SaxesParser } from "saxes";
import { corruptFile, JobError, messageOf } from "../../../base/errors.js";
import { checkpoint, enforceLimit } from "../../../base/limits.js";
import { cellCounter } from "./sheet.js";
import type { Zip } from "./zip.js";

// A workbook's parts as XML. Writers choose their own prefixes, so names are taken without them.

export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  /** Elements and texts. */
  content: (Element | string)[];
}

/** Given an element when it has ended, and those around it. It returns true to have it left out of the tree. */
export type Taker = (element: Element, ancestors: readonly Element[]) => boolean;

const CHUNK_BYTES = 1 << 18;

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function withLocalNames(attributes: Record<string, string>): Element["attributes"] {
  for (const name in attributes)
    if (name.includes(":") && !name.startsWith("xmlns")) attributes[localName(name)] = attributes[name];
  return attributes;
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

/** A part's root element. `take` lets a sheet's cells be used one by one, so that they need not all be in memory. */
export function readPart(zip: Zip, name: string, take?: Taker): Element {
  const bytes = zip.read(name);
  const document: Element = { name: "", attributes: {}, content: [] };
  const open = [document];
  const countKept = cellCounter();
  const parser = new SaxesParser({ position: false, xmlns: false });
  const addText = (text: string): void => void open[open.length - 1].content.push(text);
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", (tag) => {
    if (open.length > 32) enforceLimit("dataDepth", open.length, `The nesting in its part ${name}`);
    open.push({ name: localName(tag.name), attributes: withLocalNames(tag.attributes), content: [] });
  });
  parser.on("closetag", () => {
    const element = open.pop() as Element;
    if (take?.(element, open)) return;
    // What stays in the tree takes as much memory as a cell. What lies deeper may yet be taken with its parent.
    if (open[open.length - 1].content.push(element) > 32 || !take) countKept();
  });
  try {
    const decoder = new TextDecoder(encodingOf(bytes), { fatal: true });
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      checkpoint();
      parser.write(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
    }
    parser.close();
  } catch (error) {
    checkpoint();
    if (error instanceof JobError) throw error;
    throw corruptFile(`Damaged workbook: its part ${name} is not sound XML: ${messageOf(error)}`);
  }
  return childrenOf(document)[0];
}

export function childrenOf(element: Element | undefined, name?: string): Element[] {
  const isWanted = (child: Element | string): child is Element =>
    typeof child !== "string" && (name === undefined || child.name === name);
  return element?.content.filter(isWanted) ?? [];
}

/** The first element down a path of names. */
export function childOf(element: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((parent, name) => childrenOf(parent, name)[0], element);
}

/** At any depth. `Fallback` repeats for older programs what stands beside it. */
export function descendantsOf(element: Element | undefined, name: string | RegExp): Element[] {
  return childrenOf(element).flatMap((child) => {
    if (typeof name === "string" ? child.name === name : name.test(child.name)) return [child];
    return child.name === "Fallback" ? [] : descendantsOf(child, name);
  });
}

export function textOf(element: Element | undefined): string {
  return element?.content.filter((child) => typeof child === "string").join("") ?? "";
}

export function isOn(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}
