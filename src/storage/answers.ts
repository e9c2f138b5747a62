import { pipeline, type Readable, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import type { Dispatcher } from "undici";
import { countMemory, enforceLimit } from "../base/limits.js";

// Reading what a store answers.

export type Answer = Dispatcher.ResponseData;

const DECODERS: Record<string, () => Transform> = {
  gzip: createGunzip,
  "x-gzip": createGunzip,
  deflate: createInflate,
  br: createBrotliDecompress,
};
const UNSUPPORTED_CODINGS = ["zstd", "compress"];
const LONGEST_EXPLANATION = 16 << 10;

export function headerOf({ headers }: Answer, name: string): string {
  return [headers[name] ?? []].flat().join(", ");
}

/** Stores repeat whatever Content-Encoding the uploader set, so one that is no coding, such as "utf-8", is passed over. */
function decodedBody(answer: Answer): Readable {
  const codings = headerOf(answer, "content-encoding")
    .toLowerCase()
    .split(/\s*,\s*/);
  let body: Readable = answer.body;
  for (const coding of codings.toReversed()) {
    if (UNSUPPORTED_CODINGS.includes(coding)) throw new Error(`its Content-Encoding, ${coding}, cannot be decoded`);
    if (Object.hasOwn(DECODERS, coding)) body = pipeline(body, DECODERS[coding](), () => {});
  }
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

async function startOfBody(answer: Answer): Promise<string> {
  let text = "";
  for await (const chunk of decodedBody(answer)) {
    text += chunk;
    if (text.length > LONGEST_EXPLANATION) break;
  }
  return text;
}

/**
 * The store's code and words for a refusal: XML from S3, Google and Azure, or JSON from Google and Dropbox. The rest of
 * the body is left out, as it may repeat the signature.
 */
export async function storeReason(answer: Answer): Promise<{ code?: string; message?: string }> {
  const body = await startOfBody(answer).catch(() => "");
  const code = /<Code>([\w.]{1,80})<|"(?:error_summary|reason)"\s*:\s*"([\w./]{1,80})/.exec(body);
  const message = /<Message>([^<\n]{1,200})|"message"\s*:\s*"([^"\\]{1,200})/.exec(body);
  return {
    code: code?.[1] ?? code?.[2] ?? (headerOf(answer, "x-ms-error-code") || undefined),
    message: message?.[1] ?? message?.[2],
  };
}

/** `Retry-After` is a number of seconds or a date. */
export function requestedPauseMs(answer: Answer): number {
  const value = headerOf(answer, "retry-after").trim();
  const pause = /^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Math.max(0, pause || 0);
}
