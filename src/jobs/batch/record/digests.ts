import { basename, extname, relative } from "node:path";
import { inJob, type JobOptions } from "../../../api/job.js";
import { packageVersion } from "../../../base/assets.js";
import { attempt } from "../../../base/errors.js";
import { Derived, Memo } from "../../../base/memo.js";
import type { Json } from "../../../schema/json.js";
import { stampOf } from "../../../storage/file-cache.js";
import { existingSpelling, openFile } from "../../../storage/files.js";
import { fontFiles, systemFontFolders } from "../../../text/fonts/folder-index.js";
import { digestOf } from "../../digest.js";
import type { HeldTemplate } from "../../loaded/held-template.js";
import { pathAt, webUrlAt } from "../../locations.js";
import { type FolderFiles, travellingOptions } from "../../options/job-options.js";
import type { Plan } from "../planner.js";
import type { BatchRecord } from "./record.js";

const KEPT_DIGESTS = 1024;

function systemFonts(): unknown[] {
  return systemFontFolders().flatMap((folder) => [...fontFiles(folder, new Set())]);
}

/** Says in a few letters all that a row's pictures depend on. Files count by their contents, not by their places or times. */
export class Digests {
  private readonly ofBatch: string;
  private readonly ofFiles = new Memo<string>(KEPT_DIGESTS);
  private readonly ofDownloads = new Memo<Promise<string | undefined>>(KEPT_DIGESTS);
  private readonly ofFolders = new Derived<FolderFiles, string>();

  constructor(
    private readonly setting: JobOptions,
    private readonly record: BatchRecord,
  ) {
    const options = Object.entries(travellingOptions(setting)).sort();
    this.ofBatch = digestOf(
      JSON.stringify([packageVersion(), options, setting.systemFonts === false || systemFonts()]),
    );
  }

  /** Undefined for a file that cannot be read, which is for its row to say. */
  private ofFile(given: string): string | undefined {
    const path = existingSpelling(given);
    const read = (): string => {
      const file = openFile(path);
      try {
        return digestOf(file.data);
      } finally {
        file.close();
      }
    };
    const stamp = stampOf(path);
    if (stamp === undefined) return attempt(read);
    const readAndNote = (): string => {
      const contents = read();
      if (stampOf(path) === stamp) this.record.append({ stamp, contents });
      return contents;
    };
    return this.record.contents.get(stamp) ?? attempt(() => this.ofFiles.get(stamp, readAndNote));
  }

  private ofSource(source: Json, template: HeldTemplate): unknown {
    // A file's name goes into a saved PSD. What a URL gives is compared apart, since only the job fetches it.
    const url = webUrlAt(source);
    if (url !== undefined) return basename(url.split(/[?#]/)[0]);
    const path = pathAt(source, this.setting);
    return path === undefined ? source : [basename(path), path === template.path ? template.digest : this.ofFile(path)];
  }

  private ofFolder(files: FolderFiles): string {
    const { option, folder, paths } = files;
    const listing = (): unknown => [option, paths.map((path) => [relative(folder, path), this.ofFile(path)])];
    return this.ofFolders.get(files, () => digestOf(JSON.stringify(listing())));
  }

  /** The record itself says where a row's outputs are, so only their kinds count here. */
  ofRow({ task, folders }: Plan, template: HeldTemplate): string {
    const ofFolders = folders.map((files) => this.ofFolder(files)).join();
    const inPlaceOf = (key: string, value: Json): unknown => {
      if (typeof value !== "object" || value === null) return value;
      if (key === "destination") return extname(String(value.url).split("?")[0]);
      return key === "source" ? this.ofSource(value, template) : value;
    };
    return digestOf(this.ofBatch + ofFolders + JSON.stringify([task.operation, task.request, task.v1], inPlaceOf));
  }

  /** Fetches it. Undefined if that fails. */
  ofDownload(url: string, signal: AbortSignal): Promise<string | undefined> {
    return this.ofDownloads.get(url, () =>
      inJob({ ...this.setting, signal }, async ({ load }) => digestOf((await load({ url })).data)).catch(
        () => undefined,
      ),
    );
  }
}
