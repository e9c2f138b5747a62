import { existsSync } from "node:fs";
import { bufferOf, dataUrlOf } from "../base/buffers.js";
import { invalidParameters, JobError, messageOf } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { withoutQuery } from "../base/secrets.js";
import { Span } from "../base/span.js";
import type { Destination } from "../schema/locations.js";
import { type Access, creativeCloudFile, isWebUrl, localPath } from "./access.js";
import { type StagedFile, stageFile } from "./files.js";
import type { Transfer } from "./http.js";

export interface EncodedFile {
  bytes: Uint8Array;
  mediaType: string;
  /** Given for a file that need never be in memory as a whole. Asking for its `bytes` reads all of this. */
  pieces?: Span;
}

/** A file that is copied to the disk piece by piece, some of them from the job's sources. */
export function piecemealFile(pieces: Span, mediaType: string): EncodedFile {
  return {
    pieces,
    mediaType,
    get bytes() {
      return pieces.bytes();
    },
  };
}

export function dataOf(file: EncodedFile): Span {
  return file.pieces ?? Span.of(file.bytes);
}

export function jsonFile(value: unknown): EncodedFile {
  return { bytes: Buffer.from(JSON.stringify(value)), mediaType: "application/json" };
}

/** One entry of the cloud's `result.outputs`. */
export interface OutputResult {
  mediaType: string;
  destination: {
    url?: string;
    mediaType?: string;
    embedded?: "json" | "string" | "base64";
    content?: unknown;
    creativeCloudPath?: string;
    creativeCloudProjectId?: string;
    creativeCloudFileId?: string;
  };
  /** The same as `destination.url`, where earlier guides had it. Not in strict mode. */
  url?: string;
}

/** Keeps a file for some seconds, and gives the URL that it can be fetched from. */
export type Host = (file: EncodedFile, seconds: number) => string;

/** With no server to host a file, its URL holds it. */
export const hostAsDataUrl: Host = ({ bytes, mediaType }) => dataUrlOf(bytes, mediaType);

function embed({ bytes, mediaType }: EncodedFile, form: NonNullable<Destination["embedded"]>): unknown {
  if (form === "base64") return bufferOf(bytes).toString("base64");
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return form === "json" ? JSON.parse(text) : text;
  } catch (error) {
    throw invalidParameters(
      `An output of type ${mediaType} cannot be embedded as "${form}" (${messageOf(error)}): use "base64"`,
    );
  }
}

/** The destination for a path or a URL that comes by itself, with the kind of storage that its host or signature tells. */
export function destinationAt(url: string): Destination {
  if (!isWebUrl(url) || !URL.canParse(url)) return { url };
  const { hostname, searchParams } = new URL(url);
  const hasAzureSignature = searchParams.has("sv") && searchParams.has("sig");
  if (hasAzureSignature || hostname.endsWith(".blob.core.windows.net")) return { url, storageType: "azure" };
  return hostname.endsWith(".dropboxapi.com") ? { url, storageType: "dropbox" } : { url };
}

function uploadOf({ bytes, mediaType }: EncodedFile, { storageType }: Destination): Transfer {
  if (storageType === "dropbox")
    return { method: "POST", body: bytes, headers: { "content-type": "application/octet-stream" } };
  const azure = storageType === "azure" && { "x-ms-blob-type": "BlockBlob" };
  return { method: "PUT", body: bytes, headers: { "content-type": mediaType, ...azure } };
}

/** Undefined for a destination that is not on this machine. */
export function pathOf(destination: Destination, access: Access): string | undefined {
  const { url, creativeCloudPath, creativeCloudFileId, shouldOverwrite } = destination;
  if (/^data:/i.test(url ?? ""))
    throw invalidParameters('A data: URL cannot be written to: use { "embedded": "base64" }');
  if (url === undefined ? !(creativeCloudPath ?? creativeCloudFileId) : isWebUrl(url)) return undefined;
  const given = url ?? creativeCloudPath ?? "";
  if (given.endsWith("/"))
    throw new JobError("upload_error", `Cannot write ${withoutQuery(given)}: it names a folder, not a file`);
  const path = url === undefined ? creativeCloudFile(destination, access) : localPath(url, access);
  if (shouldOverwrite === false && existsSync(path))
    throw new JobError("upload_error", `Cannot write ${path}: it exists, and shouldOverwrite is false`);
  return path;
}

function resultOf(file: EncodedFile, destination: Destination, host: Host): OutputResult["destination"] {
  const { url, validityPeriod, embedded, shouldOverwrite: _, ...inCreativeCloud } = destination;
  if (embedded) return { embedded, content: embed(file, embedded) };
  if (validityPeriod) return { mediaType: file.mediaType, url: host(file, validityPeriod) };
  return url === undefined ? inCreativeCloud : { url };
}

/**
 * Sends finished files to their destinations. No local file appears or changes unless every transfer succeeds.
 * `onceRead` is called before any does, when the files need nothing more from their sources.
 */
export async function deliver(
  deliveries: readonly (readonly [EncodedFile, Destination])[],
  access: Access,
  host: Host,
  onceRead?: () => void,
): Promise<OutputResult[]> {
  const paths = deliveries.map(([, destination]) => pathOf(destination, access));
  const repeated = paths.find((path, i) => path !== undefined && paths.indexOf(path) < i);
  if (repeated) throw invalidParameters(`Two outputs have the same destination, ${withoutQuery(repeated)}`);
  const results = deliveries.map(([file, destination]) => ({
    mediaType: file.mediaType,
    destination: resultOf(file, destination, host),
  }));
  const staged: StagedFile[] = [];
  try {
    for (const [i, path] of paths.entries()) if (path) staged.push(stageFile(path, dataOf(deliveries[i][0])));
    onceRead?.();
    for (const [file, destination] of deliveries) {
      if (!destination.url || !isWebUrl(destination.url)) continue;
      const { httpTransfer } = await import("./http.js");
      await httpTransfer(destination.url, uploadOf(file, destination), access);
    }
    checkpoint();
    for (const file of staged) file.commit();
  } catch (error) {
    for (const file of staged) file.discard();
    throw error;
  }
  return results;
}
