import { DOMParser, type Element, onErrorStopParsing } from "@xmldom/xmldom";
import { type Answer, type Call, Refusal, wholeBody } from "./call.js";

/** An element's text, or its children by name. A list repeats the name, and `undefined` leaves it out. */
export type Content = string | number | boolean | undefined | Content[] | { [name: string]: Content };

function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
  return text.replace(/[&<>"\r]/g, (character) => entities[character]);
}

function written(name: string, content: Content, attributes: string = ""): string {
  if (content === undefined) return "";
  if (Array.isArray(content)) return content.map((each) => written(name, each)).join("");
  const inner =
    typeof content === "object"
      ? Object.entries(content)
          .map(([child, value]) => written(child, value))
          .join("")
      : escaped(String(content));
  return `<${name}${attributes}>${inner}</${name}>`;
}

export function xmlAnswer(root: string, content: Content, attributes: Record<string, string> = {}): Answer {
  const listed = Object.entries(attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  const body = `<?xml version="1.0" encoding="UTF-8"?>${written(root, content, listed.join(""))}`;
  return { status: 200, headers: { "content-type": "application/xml" }, body };
}

/** The root of a call's XML. `malformed` is the store's code for any other body. */
export async function xmlBody(call: Call, malformed: string): Promise<Element> {
  const text = (await wholeBody(call)).toString().replace(/^\uFEFF/, "");
  try {
    return new DOMParser({ onError: onErrorStopParsing }).parseFromString(text, "text/xml").documentElement as Element;
  } catch {
    throw new Refusal([400, malformed], "The XML is not well-formed");
  }
}

export function elementsIn(parent: Element, name: string = "*"): Element[] {
  return [...parent.getElementsByTagName(name)];
}

export function textIn(parent: Element, name: string): string {
  return elementsIn(parent, name)[0]?.textContent ?? "";
}
