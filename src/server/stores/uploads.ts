import { createHash, randomUUID } from "node:crypto";
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type Bytes, Refusal } from "./call.js";

export interface Part {
  path: string;
  size: number;
  md5: Buffer;
}

/** An upload in parts, blocks or chunks that is not finished. `about` is what its store wants to remember. */
export interface Upload<About> {
  id: string;
  about: About;
  parts: Map<string, Part>;
}

export async function* joined(parts: Iterable<Part>): Bytes {
  for (const { path } of parts) yield* createReadStream(path, { highWaterMark: 1 << 20 });
}

export function sizeOf({ parts }: Upload<unknown>): number {
  return [...parts.values()].reduce((size, part) => size + part.size, 0);
}

/** Parts wait in a temporary folder, so that a test never finds them among its files. */
export class Spool {
  private folder: string | undefined;

  async keep(bytes: Bytes): Promise<Part> {
    this.folder ??= mkdtempSync(join(tmpdir(), "psd-composite-parts-"));
    const [path, md5] = [join(this.folder, randomUUID()), createHash("md5")];
    let size = 0;
    async function* measured(): Bytes {
      for await (const chunk of bytes) {
        md5.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    await pipeline(measured(), createWriteStream(path));
    return { path, size, md5: md5.digest() };
  }

  clear(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 2 });
    this.folder = undefined;
  }
}

/** One store's unfinished uploads. */
export class Uploads<About> {
  private readonly open = new Map<string, Upload<About>>();

  constructor(private readonly spool: Spool) {}

  start(about: About, id: string = randomUUID()): Upload<About> {
    const upload = { id, about, parts: new Map() };
    this.open.set(id, upload);
    return upload;
  }

  find(id: string): Upload<About> | undefined {
    return this.open.get(id);
  }

  need(id: string | null | undefined): Upload<About> {
    const upload = this.find(id ?? "");
    if (!upload) throw new Refusal("noUpload", "There is no such upload: it may have been finished or given up");
    return upload;
  }

  /** Without a name, the part follows those before it. */
  async add({ parts }: Upload<About>, bytes: Bytes, name: string = String(parts.size)): Promise<Part> {
    const part = await this.spool.keep(bytes);
    parts.set(name, part);
    return part;
  }

  end(id: string): void {
    for (const { path } of this.find(id)?.parts.values() ?? []) rmSync(path, { force: true });
    this.open.delete(id);
  }
}
