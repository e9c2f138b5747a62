import { invalidParameters } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import { decodeText } from "../base/text-files.js";
import type { EditContext } from "../edit/context.js";
import type { Source } from "../schema/locations.js";

const PLACEHOLDER = /^(?:__ADDITIONAL_CONTENTS_PATH_(\d+)__|ACTION_JSON_OPTIONS_ADDITIONAL_IMAGES_(\d+))$/;
const TEMPORARY = /^(?:plugin-temp:|__UXP_OUTPUT_PATH__)[\\/]*(.*)$/s;
/** What an entry is taken to cost beside its bytes, so that endless empty files meet the limit too. */
const ENTRY_BYTES = 1024;

export function textIn(bytes: Uint8Array, where: string, { warn }: EditContext): string {
  return decodeText(bytes, () => warn("approximated", `${where} is not UTF-8, so it is read as Windows-1252`));
}

/** All the files that actions and scripts can reach: the request's additional contents, and a folder in memory. */
export class JobFiles {
  /** By their path under plugin-temp:/. */
  readonly written = new Map<string, Uint8Array>();
  private size = 0;

  constructor(
    private readonly contents: readonly Source[],
    private readonly context: EditContext,
  ) {}

  private nameOf(path: string): string {
    const name = TEMPORARY.exec(path)?.[1].replaceAll("\\", "/");
    if (name === undefined || name.split("/").includes(".."))
      throw invalidParameters(`Route not found: "${path}" is neither under plugin-temp:/ nor an additional content`);
    return name;
  }

  private stored(path: string): Uint8Array {
    const bytes = this.written.get(this.nameOf(path));
    if (!bytes) throw invalidParameters(`No such file: "${path}"`);
    return bytes;
  }

  private contentAt(path: string): Source | undefined {
    const [, index = "", legacyIndex] = PLACEHOLDER.exec(path) ?? [];
    if (!index && !legacyIndex) return undefined;
    const source = this.contents[Number(legacyIndex ?? index)];
    if (!source) throw invalidParameters(`${path}: options.additionalContents has ${this.contents.length} entries`);
    return source;
  }

  sourceOf(path: string): Source {
    return this.contentAt(path) ?? { url: `data:;base64,${Buffer.from(this.stored(path)).toString("base64")}` };
  }

  /** Whether a path is one of these, as opposed to one on the machine where an action was recorded. */
  holds(path: string): boolean {
    return PLACEHOLDER.test(path) || TEMPORARY.test(path);
  }

  async read(path: string): Promise<Uint8Array> {
    const source = this.contentAt(path);
    return source ? (await this.context.load(source)).data.bytes() : this.stored(path);
  }

  write(path: string, bytes: Uint8Array): void {
    const name = this.nameOf(path);
    if (this.written.has(name)) this.remove(path);
    const cost = bytes.length + name.length + ENTRY_BYTES;
    enforceLimit("scriptBytes", this.size + cost, "The size of the files under plugin-temp:/");
    this.size += cost;
    this.written.set(name, bytes);
  }

  remove(path: string): void {
    const name = this.nameOf(path);
    this.size -= this.stored(path).length + name.length + ENTRY_BYTES;
    this.written.delete(name);
  }

  list(folder: string): string[] {
    const prefix = this.nameOf(folder).replace(/(?<=[^/])$/, "/");
    const inside = [...this.written.keys()].filter((name) => name.startsWith(prefix));
    return [...new Set(inside.map((name) => name.slice(prefix.length).split("/")[0]))];
  }
}
