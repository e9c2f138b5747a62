import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import type { Dispatcher } from "undici";
import { countMemory, enforceLimit } from "../base/limits.js";

// Reading what a store answers.

export type Answer = Dispatcher.ResponseData;
type Chunks = AsyncIterable<Buffer>;

/** `deflate` means zlib's format, whose first byte ends in 8. Some servers leave that wrapper out. */
const DECODERS: Record<string, (firstByte: number) => Transform> = {
  gzip: () => createGunzip(),
  "x-gzip": () => createGunzip(),
  deflate: (firstByte) => ((firstByte & 15) === 8 ? createInflate() : createInflateRaw()),
  br: () => createBrotliDecompress(),
};
/** A request that names none allows every coding. */
export const ACCEPTED_CODINGS = "gzip, deflate, br";
const UNSUPPORTED_CODINGS = ["zstd", "compress", "x-compress"];
const REDIRECTS = [300, 301, 302, 303, 307, 308];
const LONGEST_EXPLANATION = 16 << 10;

export function headerOf({ headers }: Answer, name: string): string {
  return [headers[name] ?? []].flat().join(", ");
}

/** A body without a byte stays empty, whichever coding it names. */
async function* decoded(body: Chunks, coding: string): AsyncGenerator<Buffer> {
  const rest = body[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  if (UNSUPPORTED_CODINGS.includes(coding)) throw new Error(`its Content-Encoding, ${coding}, cannot be decoded`);
  async function* whole(): AsyncGenerator<Buffer> {
    yield first.value;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  yield* pipeline(whole(), DECODERS[coding](first.value[0]), () => {});
}

/** Stores repeat whatever Content-Encoding the uploader set, so one that is no coding, such as "utf-8", is passed over. */
function decodedBody(answer: Answer): Chunks {
  const codings = headerOf(answer, "content-encoding")
    .toLowerCase()
    .split(/\s*,\s*/);
  let body: Chunks = answer.body;
  for (const coding of codings.toReversed())
    if (Object.hasOwn(DECODERS, coding) || UNSUPPORTED_CODINGS.includes(coding)) body = decoded(body, coding);
  return body;
}

export async function receive(answer: Answer): Promise<Uint8Array> {
  enforceLimit("fileBytes", Number(headerOf(answer, "content-length")) || 0, "The size of a download");
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of decodedBody(answer)) {
    length += chunk.length;
    enforceLimit("fileBytes", length, "The size of a download");
    countMemory(chunk.length, "a download");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** As much as can be read of it. */
export async function startOfBody(answer: Answer): Promise<string> {
  let text = "";
  try {
    for await (const chunk of decodedBody(answer)) {
      text += chunk;
      if (text.length > LONGEST_EXPLANATION) break;
    }
  } catch {
    // The status has told what matters.
  }
  return text;
}

/** The type alone does not tell, since many servers call even "OK" HTML. */
export function isWebPage(answer: Answer, start: string): boolean {
  const isCalledHtml = /^\s*(text\/html|application\/xhtml)/i.test(headerOf(answer, "content-type"));
  return (isCalledHtml ? /<[a-z!]/i : /^\s*<(!doctype html|html|head|body|form)\b/i).test(start);
}

/** Where a redirect leads. A header is read as Latin-1, so any other bytes, as of UTF-8, are escaped one by one. */
export function targetOf({ statusCode, headers }: Answer, base: URL): URL | undefined {
  const [location] = [headers.location ?? []].flat();
  if (!location || !REDIRECTS.includes(statusCode)) return undefined;
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (!URL.canParse(escaped, base)) throw new Error("it was redirected to something that is no URL");
  return new URL(escaped, base);
}

/**
 * The store's code and words for a refusal: XML from S3, Google and Azure, or JSON from Google and Dropbox. The rest of
 * the body is left out, as it may repeat the signature.
 */
export async function storeReason(answer: Answer): Promise<{ code?: string; message?: string }> {
  const body = await startOfBody(answer);
  const code = /<Code>([\w.]{1,80})<|"(?:error_summary|reason)"\s*:\s*"([\w./]{1,80})/.exec(body);
  const message = /<Message>([^<\n]{1,200})|"message"\s*:\s*"([^"\\]{1,200})/.exec(body);
  return {
    code: code?.[1] ?? code?.[2] ?? (headerOf(answer, "x-ms-error-code") || undefined),
    message: message?.[1] ?? message?.[2],
  };
}

/** `Retry-After` is a number of seconds or a date, which is in GMT also in the form that does not say so. */
export function requestedPauseMs(answer: Answer): number {
  const value = headerOf(answer, "retry-after").trim();
  const pause = /^[\d.]+$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value.replace(/( GMT)?$/, " GMT")) - Date.now();
  return Math.max(0, pause || 0);
}
