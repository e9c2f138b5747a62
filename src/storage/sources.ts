import { basename } from "node:path";
import { invalidParameters, JobError } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import type { LoadedFile } from "../base/loaded-file.js";
import { shownUrl } from "../base/secrets.js";
import { Span } from "../base/span.js";
import type { Source } from "../schema/locations.js";
import { type Access, creativeCloudFile, isWebUrl, localPath } from "./access.js";
import type { FileCache } from "./file-cache.js";
import { existingSpelling, type OpenFile, openFile } from "./files.js";

function percentDecoded(text: string): Buffer {
  const bytes = Buffer.from(text)
    .toString("latin1")
    .replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}

function readDataUrl(url: string): LoadedFile {
  const comma = url.indexOf(",");
  if (comma < 0) throw new JobError("download_error", "Cannot read a data: URL that has no comma");
  const payload = url.slice(comma + 1);
  const isBase64 = /;base64$/i.test(url.slice(0, comma));
  const bytes = isBase64
    ? Buffer.from(payload.includes("%") ? percentDecoded(payload).toString("latin1") : payload, "base64")
    : percentDecoded(payload);
  enforceLimit("fileBytes", bytes.length, "The size of a data: URL");
  return { data: Span.of(bytes), origin: "a data: URL" };
}

async function download(url: string, access: Access): Promise<LoadedFile> {
  const { httpTransfer } = await import("./http.js");
  const data = Span.of(await httpTransfer(url, { method: "GET" }, access));
  return {
    data,
    name: percentDecoded(basename(new URL(url).pathname)).toString() || undefined,
    origin: shownUrl(url),
  };
}

export function checkOpenable(input: unknown, caller: string): void {
  if (!(typeof input === "string" || input instanceof URL || ArrayBuffer.isView(input)))
    throw invalidParameters(`${caller}: expected a path, a URL or a Uint8Array, got ${String(input)}`);
}

/** A copy, since the caller may go on to change its own. */
export function givenFile(bytes: Uint8Array): LoadedFile {
  return { data: Span.of(new Uint8Array(bytes)), origin: "The given bytes" };
}

export type LoadedFiles = Map<string, Promise<LoadedFile>>;

/** Reads one job's inputs, each once. */
export class SourceReader {
  constructor(
    private readonly access: Access,
    private readonly cache?: FileCache,
    /** Gets each file that stays on the disk. */
    private readonly opened: OpenFile[] = [],
    /** Given by readers that are to share what they have read. */
    private readonly loaded: LoadedFiles = new Map(),
  ) {}

  async load(source: Source): Promise<LoadedFile> {
    const { url } = source;
    if (url !== undefined && url === this.access.template) return this.loadAllowed(url);
    if (url !== undefined && /^data:/i.test(url)) return this.once(url, async () => readDataUrl(url));
    // Signatures differ from job to job; the bytes decide whether the file is the same.
    if (url !== undefined && isWebUrl(url)) return this.once(url, () => download(url, this.access), url.split("?")[0]);
    const wanted = url === undefined ? creativeCloudFile(source, this.access) : localPath(url, this.access);
    const spelled = existingSpelling(wanted);
    return this.loadAllowed(spelled === wanted || url === undefined ? spelled : localPath(spelled, this.access));
  }

  /** A file that the caller has found in a folder that the user named for it, which may lie outside the roots. */
  loadAllowed(path: string): Promise<LoadedFile> {
    const read = async (): Promise<LoadedFile> => {
      const file = openFile(path, this.cache?.maxBytes);
      if (!file.data.inMemory) this.opened.push(file);
      return { data: file.data, name: basename(path), path, origin: path };
    };
    return this.once(path, read, path, path);
  }

  private once(
    key: string,
    read: () => Promise<LoadedFile>,
    cacheKey: string = key,
    path?: string,
  ): Promise<LoadedFile> {
    const file = this.loaded.get(key) ?? this.cache?.get(cacheKey, read, path, key === this.access.template) ?? read();
    this.loaded.set(key, file);
    return file;
  }

  close(): void {
    for (const file of this.opened.splice(0)) file.close();
  }
}
