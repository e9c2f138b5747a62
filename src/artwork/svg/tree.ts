import { gunzipSync } from "node:zlib";
import { SaxesParser } from "saxes";
import { bufferOf } from "../../base/buffers.js";
import { corruptFile, JobError, messageOf } from "../../base/errors.js";
import { checkpoint, currentLimits, enforceLimit, reserveMemory } from "../../base/limits.js";
import { decodeAs, decodeText } from "../../base/text-files.js";
import { notAPicture } from "../../images/formats.js";

// An SVG file as a tree of its own elements. What editors add under their own prefixes is left out.

export interface SvgNode {
  name: string;
  attributes: Map<string, string>;
  /** Its CSS declarations, which outrank its attributes. */
  style: Map<string, string>;
  content: (SvgNode | string)[];
  parent?: SvgNode;
}

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')/g;
const CHUNK_LENGTH = 1 << 20;
/** The longest text that the JavaScript engine holds. */
const LONGEST_TEXT = 500e6;

export function element(name: string, attributes: Record<string, string | number>, content: SvgNode[] = []): SvgNode {
  const texts = Object.entries(attributes).map(([key, value]) => [key, String(value)] as const);
  return { name, attributes: new Map(texts), style: new Map(), content };
}

export function childrenOf({ content }: SvgNode): SvgNode[] {
  return content.filter((child) => typeof child !== "string");
}

/** A node and all below it, in the file's order. */
export function everyNode(node: SvgNode, list: SvgNode[] = []): SvgNode[] {
  list.push(node);
  for (const child of childrenOf(node)) everyNode(child, list);
  return list;
}

export function textIn({ content }: SvgNode): string {
  return content.map((child) => (typeof child === "string" ? child : textIn(child))).join("");
}

/** A property as the node itself sets it. */
export function ownValue({ style, attributes }: SvgNode, property: string): string | undefined {
  const value = (style.get(property) ?? attributes.get(property))?.trim();
  return value === "inherit" || value === "unset" || value === "" ? undefined : value;
}

export function inheritedValue(node: SvgNode | undefined, property: string): string | undefined {
  return node && (ownValue(node, property) ?? inheritedValue(node.parent, property));
}

export function isDisplayed(node: SvgNode | undefined): boolean {
  return !node || (ownValue(node, "display") !== "none" && isDisplayed(node.parent));
}

/** For a message, such as `<image id="logo">`. */
export function labelOf({ name, attributes }: SvgNode): string {
  return attributes.has("id") ? `<${name} id="${attributes.get("id")}">` : `<${name}>`;
}

function unpacked(bytes: Uint8Array): Uint8Array {
  const isPacked = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const maxOutputLength = Math.min(LONGEST_TEXT, currentLimits().fileBytes);
  return isPacked ? gunzipSync(bytes, { maxOutputLength }) : bytes;
}

export function sourceText(file: Uint8Array): string {
  const bytes = unpacked(file);
  const [, encoding = "utf"] =
    /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bufferOf(bytes).toString("latin1", 0, 99)) ?? [];
  return /^utf/i.test(encoding) ? decodeText(bytes) : decodeAs(bytes, encoding);
}

/** With the entities of its DOCTYPE written out, one level deep. Illustrator keeps namespaces and styles in them. */
function withoutEntities(text: string): string {
  const entities = new Map(Array.from(text.matchAll(ENTITY), ([, name, double, single]) => [name, double ?? single]));
  if (entities.size === 0) return text;
  let length = text.length;
  return text.replace(/&([^\s&;]+);/g, (reference, name) => {
    const value = entities.get(name) ?? reference;
    length += value.length;
    reserveMemory(2 * length, "an SVG's text");
    return value.includes("<") ? value : value.replaceAll('"', "&quot;").replaceAll("'", "&apos;");
  });
}

function attributesOf(given: Record<string, string>): SvgNode["attributes"] {
  const attributes = new Map(Object.entries(given).filter(([name]) => /^(xml:|(?!xmlns)[^:]*$)/.test(name)));
  const link = Object.keys(given).find((name) => name.endsWith(":href"));
  if (link && !attributes.has("href")) attributes.set("href", given[link]);
  return attributes;
}

/** `onStyleLink` is told of each stylesheet that the file asks for in an instruction. */
function treeOf(text: string, onStyleLink: (link: string) => void): SvgNode {
  const parser = new SaxesParser({ xmlns: false, position: true });
  const document = element("", {});
  const open = [document];
  let prefix: string | undefined;
  const addText = (words: string): void => void open[open.length - 1].content.push(words);
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("processinginstruction", ({ target, body }) => {
    if (target === "xml-stylesheet") onStyleLink(/href=["']([^"']*)/.exec(body)?.[1] ?? "");
  });
  parser.on("opentag", ({ name: full, attributes }) => {
    enforceLimit("dataDepth", open.length, "The nesting of an SVG's elements");
    const own = full.slice(0, full.indexOf(":") + 1);
    if (prefix === undefined && full !== `${own}svg`) throw notAPicture("something else");
    prefix ??= own;
    const parent = open.length > 1 ? open[open.length - 1] : undefined;
    const node = { ...element(full.slice(own.length), {}), attributes: attributesOf(attributes), parent };
    const isSvg = [prefix, "", "svg:"].includes(own) && (attributes.xmlns ?? SVG_NAMESPACE) === SVG_NAMESPACE;
    if (isSvg || !parent || node.name === "style") open[open.length - 1].content.push(node);
    open.push(node);
  });
  parser.on("closetag", () => open.pop());
  for (let at = 0; at < text.length; at += CHUNK_LENGTH) {
    checkpoint();
    parser.write(text.slice(at, at + CHUNK_LENGTH));
  }
  parser.close();
  return childrenOf(document)[0];
}

export function parseSvg(file: Uint8Array, onStyleLink: (link: string) => void = () => {}): SvgNode {
  try {
    return treeOf(withoutEntities(sourceText(file).trimStart()), onStyleLink);
  } catch (error) {
    checkpoint();
    throw error instanceof JobError ? error : corruptFile(`Damaged image: its XML is not sound at ${messageOf(error)}`);
  }
}

function escaped(text: string): string {
  return text.replace(/[&<"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Its elements alone, since words have become outlines by now. */
export function markupOf(node: SvgNode): string {
  const declarations = Array.from(node.style, ([property, value]) => `${property}:${value}`).join(";");
  const attributes = [...node.attributes, ...(declarations ? [["style", declarations]] : [])];
  const list = attributes.map(([name, value]) => ` ${name}="${escaped(value)}"`).join("");
  return `<${node.name}${list}>${childrenOf(node).map(markupOf).join("")}</${node.name}>`;
}
