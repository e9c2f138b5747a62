import { createRequire } from "node:module";
import type { ParseError } from "jsonc-parser";
import { invalidParameters, messageOf, RequestError } from "./errors.js";

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, the zero halves of ASCII characters give it away.
  const zero = bytes.subarray(0, 512).indexOf(0);
  if (zero < 0 || bytes.length % 2 !== 0) return undefined;
  return zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

// Windows-1252's characters for the bytes 0x80 to 0x9F. Node's own decoder gives Latin-1's in some versions.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The code pages that Windows knows by a number, and the Encoding Standard only by a name. */
const WINDOWS_NAMES: Record<string, string> = {
  874: "windows-874",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
};

/** `encoding` is a label such as `windows-1251` or `shift_jis`. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(WINDOWS_NAMES[encoding.toLowerCase().replace(/^(cp|windows)-?/, "")] ?? encoding, {
      fatal: true,
    });
    if (decoder.encoding !== "windows-1252") return decoder.decode(bytes);
  } catch (error) {
    throw invalidParameters(`Cannot read the text as ${encoding}: ${messageOf(error)}`);
  }
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** Characters of Windows-1252 that Western text hardly has, but that other code pages' letters are read as. */
const UNLIKELY_CHARACTER = /[\x80-\x9fƒ†‡ˆ˜¤¦¨¬¯¸¶]|\p{L}[‰¢£¥§©«±³¹»¼½¾¿÷]\p{L}/u;
/** Western words have an accent here and there. Other alphabets come out as whole words of them, or as long runs. */
const FOREIGN_WORD =
  /(?<![a-z\xc0-\xff])[\xc0-\xff]{2,}(?![a-z\xc0-\xff])|[^\0-\x7f\xa0«»“”„‘’…–—•€]{4,}|[‚„‰‹Š•–—“”‘’][^\0-\x7f\xa0]{3,}/i;

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}

/** Why bytes that are not UTF-8 should not be read as Windows-1252 either. */
function doubtAboutWestern(bytes: Uint8Array, western: string): string | undefined {
  const lenient = new TextDecoder().decode(bytes);
  const [damaged, whole] = [/\ufffd/g, /[^\0-\x7f\ufffd]/gu].map((pattern) => lenient.match(pattern)?.length ?? 0);
  if (whole >= damaged)
    return `it is UTF-8, but line ${lineAt(lenient, lenient.indexOf("\ufffd"))} has a byte that is not`;
  const odd = UNLIKELY_CHARACTER.exec(western) ?? FOREIGN_WORD.exec(western);
  return odd ? `it is not UTF-8, and line ${lineAt(western, odd.index)} is no Windows-1252 text either` : undefined;
}

/**
 * Text as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a mark, or else Windows-1252. `onGuess`
 * is told of that last case, with the `doubt` if the text does not read like a Western language.
 */
export function decodeText(bytes: Uint8Array, onGuess?: (doubt?: string) => void): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const western = decodeAs(bytes, "windows-1252");
    onGuess?.(doubtAboutWestern(bytes, western));
    return western;
  }
}

/** What is wrong with text that `JSON.parse` has refused, and on which line. Node's own message often has no place. */
export function jsonProblem(text: string, error: unknown): string {
  const { parse, printParseErrorCode } = createRequire(import.meta.url)(
    "jsonc-parser",
  ) as typeof import("jsonc-parser");
  const problems: ParseError[] = [];
  try {
    parse(text, problems, { disallowComments: true });
  } catch {
    // Nested too deeply for this parser; what it has found so far still holds.
  }
  if (problems.length === 0) return messageOf(error);
  const words = printParseErrorCode(problems[0].error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  return `${words} on line ${lineAt(text, problems[0].offset)}`;
}

/** Parses a request body, or refuses it as the cloud does. */
export function parseJsonBody(bytes: Uint8Array, what: string = "The request body"): unknown {
  const refusal = (problem: string): RequestError =>
    new RequestError(400, { error_code: "invalid_json", message: `${what} is not valid JSON: ${problem}` });
  const text = decodeText(bytes, () => {
    throw refusal("it is neither UTF-8 nor UTF-16");
  });
  try {
    return JSON.parse(text);
  } catch (error) {
    throw refusal(jsonProblem(text, error));
  }
}
