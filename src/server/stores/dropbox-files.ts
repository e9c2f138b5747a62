import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { dirname, posix } from "node:path";
import { type Bytes, Refusal } from "./call.js";
import { checkedIfGiven, SUMMERS } from "./checksums.js";
import type { Folder, StoredObject } from "./folder.js";

const BUCKET = "dropbox";

/** How an upload is to be kept. */
export interface Commit {
  path: string;
  mode?: string | { ".tag": string; update?: string };
  autorename?: boolean;
  content_hash?: string;
}

/** A failure of one endpoint. `tags` lead through its nested unions, as in `path/not_found`. */
export function endpointError(tags: string): Refusal {
  return new Refusal([409, tags], tags);
}

function revisionOf({ version }: StoredObject): string {
  return BigInt(version).toString(16).padStart(15, "0");
}

/** Dropbox's tree, whose folders are real and whose names ignore case. */
export class DropboxFiles {
  constructor(private readonly folder: Folder) {}

  /** The key for a path or an id, spelt as the files that exist are. `field` names the argument in an error. */
  keyOf(path: unknown, field: string): string {
    if (typeof path !== "string" || !/^(\/|id:|$)/.test(path))
      throw new Refusal("badRequest", `path: ${JSON.stringify(path)} must start with a slash`);
    const asked = path.startsWith("id:") ? Buffer.from(path.slice(3), "base64url").toString() : path.slice(1);
    const parts = asked === "" ? [] : asked.split("/");
    if (parts.some((part) => ["", ".", ".."].includes(part))) throw endpointError(`${field}/malformed_path`);
    mkdirSync(this.folder.pathOf(BUCKET), { recursive: true });
    return parts.reduce((key, part) => {
      const names = this.isFolder(key) ? readdirSync(this.folder.pathOf(BUCKET, key)) : [];
      const spelt = names.includes(part) ? part : names.find((name) => name.toLowerCase() === part.toLowerCase());
      return posix.join(key, spelt ?? part);
    }, "");
  }

  isFolder(key: string): boolean {
    return this.folder.folderTime(BUCKET, key) !== undefined;
  }

  private exists(key: string): boolean {
    return this.isFolder(key) || this.folder.find(BUCKET, key) !== undefined;
  }

  existing(path: unknown, field: string): string {
    const key = this.keyOf(path, field);
    if (key === "") throw new Refusal("badRequest", "path: The root folder is unsupported");
    if (!this.exists(key)) throw endpointError(`${field}/not_found`);
    return key;
  }

  file(path: unknown): StoredObject {
    const object = this.folder.find(BUCKET, this.existing(path, "path"));
    if (!object) throw endpointError("path/not_file");
    return object;
  }

  /** The keys in a folder. */
  keysIn(key: string, isRecursive: boolean): string[] {
    const prefix = key === "" ? "" : `${key}/`;
    const keys = this.folder.entries(BUCKET).map((entry) => entry.key);
    return keys.filter((each) => each.startsWith(prefix) && (isRecursive || !each.includes("/", prefix.length)));
  }

  async metadata(key: string): Promise<object> {
    const named = {
      name: posix.basename(key),
      id: `id:${Buffer.from(key).toString("base64url")}`,
      path_lower: `/${key.toLowerCase()}`,
      path_display: `/${key}`,
    };
    const object = this.folder.find(BUCKET, key);
    if (!object) return { ".tag": "folder", ...named };
    const time = object.modified.toISOString().replace(/\.\d+/, "");
    const content_hash = (await this.folder.digest(object, "dropbox")).toString("hex");
    const state = { client_modified: time, server_modified: time, rev: revisionOf(object), size: object.size };
    return { ".tag": "file", ...named, ...state, is_downloadable: true, content_hash };
  }

  /** `key` if nothing has it, and else with `autorename` the first free one of `a (1).png`, `a (2).png` and so on. */
  freeKey(key: string, autorename: boolean | undefined, field: string): string {
    if (!this.exists(key)) return key;
    if (!autorename) throw endpointError(`${field}/conflict/${this.isFolder(key) ? "folder" : "file"}`);
    const { dir, name, ext } = posix.parse(key);
    for (let number = 1; ; number++) {
      const other = posix.join(dir, `${name} (${number})${ext}`);
      if (!this.exists(other)) return other;
    }
  }

  /** `content` can be read more than once. Bytes that the file has already are no conflict. */
  async commit(
    { path, mode = "add", autorename, content_hash }: Partial<Commit>,
    content: () => Bytes,
  ): Promise<string> {
    const wanted = this.keyOf(path, "path");
    const old = this.folder.find(BUCKET, wanted);
    const { ".tag": kind, update } = typeof mode === "string" ? { ".tag": mode, update: undefined } : mode;
    const replaces = old && (kind === "overwrite" || update === revisionOf(old));
    if (old && !replaces) {
      const summer = SUMMERS.dropbox();
      for await (const chunk of content()) summer.update(chunk);
      if (summer.digest().equals(await this.folder.digest(old, "dropbox"))) return wanted;
    }
    const key = replaces ? wanted : this.freeKey(wanted, autorename, "path");
    const hash = content_hash && Buffer.from(content_hash, "hex").toString("base64");
    await this.folder.write(BUCKET, key, checkedIfGiven(content(), "dropbox", hash));
    return key;
  }

  makeFolder(key: string): void {
    mkdirSync(this.folder.pathOf(BUCKET, key), { recursive: true });
  }

  remove(key: string): void {
    this.folder.removeFolder(BUCKET, key);
  }

  move(from: string, to: string): void {
    const target = this.folder.pathOf(BUCKET, to);
    mkdirSync(dirname(target), { recursive: true });
    renameSync(this.folder.pathOf(BUCKET, from), target);
  }

  async copy(from: string, to: string): Promise<void> {
    for (const key of [from, ...this.keysIn(from, true)]) {
      const [object, target] = [this.folder.find(BUCKET, key), to + key.slice(from.length)];
      if (object) await this.folder.write(BUCKET, target, this.folder.bytes(object));
      else this.makeFolder(target);
    }
  }
}
