import { latin1Bytes } from "../../native-free-codecs/bytes.js";
import { latin1Text } from "../base/buffers.js";
import { corruptFile, type JobError } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import { utf16Text } from "./byte-reader.js";
import { utf16Bytes } from "./byte-writer.js";

// EngineData is the text engine's PostScript-like notation: << /Key value >>, [ lists ], (UTF-16 strings).

/** A number written with a decimal point. The text engine tells these from integers. */
export class Real {
  constructor(readonly value: number) {}
}

/** A /name in the place of a value. */
export class Name {
  constructor(readonly value: string) {}
}

export type EngineValue = number | Real | boolean | string | Name | null | EngineValue[] | EngineDict;

export interface EngineDict {
  [key: string]: EngineValue | undefined;
}

const BYTE_ORDER_MARK = "\xfe\xff";
const TOKEN = /[\s\0]*(<<|>>|[[\](]|\/[^\s\0/[\]()<>]*|[^\s\0/[\]()<>]+)/y;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const KEYWORDS = new Map<string, EngineValue>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** A key that is a number is marked in a dictionary, since an object would not keep such keys in their order. */
export function numberedKey(number: number | string): string {
  return `#${number}`;
}

function formatKey(key: string): string {
  return `/${key.replace(/^#(?=\d+$)/, "")}`;
}

class Parser {
  private at = 0;

  constructor(private readonly source: string) {}

  error(expected: string, got: string): JobError {
    return corruptFile(`Damaged text EngineData at byte ${this.at}: expected ${expected}, got ${got}`);
  }

  token(): string {
    TOKEN.lastIndex = this.at;
    const match = TOKEN.exec(this.source);
    if (!match) throw this.error("a value", this.at < this.source.length ? "a stray character" : "the end");
    this.at = TOKEN.lastIndex;
    return match[1];
  }

  value(token: string, depth: number): EngineValue {
    enforceLimit("dataDepth", depth, "The nesting of text EngineData");
    if (token === "<<") return this.dict(depth);
    if (token === "[") return this.list(depth);
    if (token === "(") return this.string();
    if (token.startsWith("/")) return new Name(token.slice(1));
    if (NUMBER.test(token)) return /[.e]/i.test(token) ? new Real(Number(token)) : Number(token);
    const keyword = KEYWORDS.get(token);
    if (keyword === undefined) throw this.error("a value", JSON.stringify(token.slice(0, 20)));
    return keyword;
  }

  dict(depth: number): EngineDict {
    const entries: [string, EngineValue][] = [];
    for (let token = this.token(); token !== ">>"; token = this.token()) {
      if (!token.startsWith("/")) throw this.error("a /key", JSON.stringify(token.slice(0, 20)));
      const name = token.slice(1);
      entries.push([/^\d+$/.test(name) ? numberedKey(name) : name, this.value(this.token(), depth + 1)]);
    }
    return Object.fromEntries(entries);
  }

  private list(depth: number): EngineValue[] {
    const items: EngineValue[] = [];
    for (let token = this.token(); token !== "]"; token = this.token()) items.push(this.value(token, depth + 1));
    return items;
  }

  // Escapes work on bytes, so either half of a UTF-16 unit may be one.
  private string(): string {
    const start = this.at;
    while (this.source[this.at] !== ")") {
      if (this.at >= this.source.length) throw this.error('")"', "the end");
      this.at += this.source[this.at] === "\\" ? 2 : 1;
    }
    const bytes = this.source.slice(start, this.at++).replace(/\\(.)/gs, "$1");
    return bytes.startsWith(BYTE_ORDER_MARK) ? utf16Text(latin1Bytes(bytes.slice(2))) : bytes;
  }
}

export function readEngineData(bytes: Uint8Array): EngineDict {
  const parser = new Parser(latin1Text(bytes));
  const first = parser.token();
  if (first !== "<<") throw parser.error('"<<"', JSON.stringify(first.slice(0, 20)));
  return parser.dict(0);
}

/** The document's `Txt2` block is the inside of a dictionary. */
export function readDocumentEngine(bytes: Uint8Array): EngineDict {
  return new Parser(`${latin1Text(bytes)} >>`).dict(0);
}

export function isEngineDict(value: EngineValue | undefined): value is EngineDict {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Five decimals at most and no leading zero, as Photoshop writes them: 1.0, .5, -.25. */
function formatReal(value: number): string {
  return value
    .toFixed(5)
    .replace(/0{1,4}$/, "")
    .replace(/^(-?)0\.(?!0$)/, "$1.");
}

function formatScalar(value: Exclude<EngineValue, EngineValue[] | EngineDict>): string {
  if (value instanceof Real) return formatReal(value.value);
  if (value instanceof Name) return `/${value.value}`;
  if (typeof value === "string")
    return `(${BYTE_ORDER_MARK}${latin1Text(utf16Bytes(value)).replace(/[()\\]/g, "\\$&")})`;
  return typeof value === "number" && !Number.isInteger(value) ? formatReal(value) : String(value);
}

/** A value with the white space before it. */
function format(value: EngineValue, indent: string): string {
  if (Array.isArray(value)) {
    return ` [${value.map((item) => format(item, indent)).join("")}${value.some(isEngineDict) ? `\n${indent}` : " "}]`;
  }
  if (!isEngineDict(value)) return ` ${formatScalar(value)}`;
  const inner = `${indent}\t`;
  const lines = Object.entries(value).map(([key, item]) =>
    item === undefined ? "" : `\n${inner}${formatKey(key)}${format(item, inner)}`,
  );
  return `\n${indent}<<${lines.join("")}\n${indent}>>`;
}

export function writeEngineData(root: EngineDict): Uint8Array {
  return latin1Bytes(`\n${format(root, "")}`);
}

function formatInLine(value: EngineValue): string {
  if (Array.isArray(value)) return ` [${value.map(formatInLine).join("")} ]`;
  return isEngineDict(value) ? ` <<${formatEntries(value)} >>` : ` ${formatScalar(value)}`;
}

function formatEntries(dict: EngineDict): string {
  return Object.entries(dict)
    .map(([key, item]) => (item === undefined ? "" : ` ${formatKey(key)}${formatInLine(item)}`))
    .join("");
}

export function writeDocumentEngine(root: EngineDict): Uint8Array {
  return latin1Bytes(formatEntries(root));
}
