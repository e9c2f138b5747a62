import type { JobSetting } from "../api/job.js";
import type { LoadedFile } from "../base/loaded-file.js";
import { oncePer } from "../base/memo.js";
import { isEmpty, type Rect, unionOf } from "../base/rect.js";
import type { Warning } from "../base/warnings.js";
import type { PsdDocument } from "../document/document.js";
import { type Layer, walk } from "../document/layer.js";
import { recordAt, recordsIn } from "../schema/json.js";
import { digestOf } from "./digest.js";
import { downloadsOf } from "./locations.js";

/** What a batch wants to know of a row beyond its result, for its record and its report. */
export interface Trace {
  /** A digest for each of the request's `downloadsOf`; null for one that it did not need. */
  downloads: (string | null)[];
  /** Where on the canvas the layers lie that the warnings name. */
  layers: { name: string; bounds: Rect }[];
  /** By output, if there are such layers: the part of the canvas that it shows. */
  areas: (Rect | null)[];
}

const digestOfFile = oncePer(({ data }: LoadedFile) => digestOf(data));

/** A layer inside a smart object is called `Holder>Inner`, and lies where its holder does. */
function layersCalled(name: string, document: PsdDocument, changedIds: readonly unknown[]): Layer[] {
  const all = document.descendants();
  const exact = all.filter((layer) => layer.name === name);
  const called = exact.length > 0 ? exact : all.filter((layer) => name.startsWith(`${layer.name}>`));
  const changed = called.filter(({ id }) => changedIds.includes(id));
  return changed.length > 0 ? changed : called.filter(({ isShown }) => isShown);
}

/** Watches one job: it is given the `hooks`, and `trace` is asked for when it has ended. */
export class Tracer {
  private readonly loaded = new Map<string | undefined, LoadedFile>();
  private readonly areas: Rect[] = [];
  private document: PsdDocument | undefined;

  constructor(private readonly request: unknown) {}

  readonly hooks: Pick<JobSetting, "onLoad" | "onPicture"> = {
    onLoad: ({ url }, file) => void this.loaded.set(url, file),
    onPicture: (output, document, area) => {
      this.areas[output] = area;
      this.document = document;
    },
  };

  trace(warnings: readonly Warning[]): Trace {
    const files = downloadsOf(this.request).map((url) => this.loaded.get(url));
    const layers = [...new Set(warnings.flatMap(({ layer }) => layer ?? []))].flatMap((name) => this.placesOf(name));
    const areas = layers.length > 0 ? Array.from(this.areas, (area) => area ?? null) : [];
    return { downloads: files.map((file) => (file ? digestOfFile(file) : null)), layers, areas };
  }

  private placesOf(name: string): Trace["layers"] {
    const changedIds = recordsIn(recordAt(this.request, "filling").layers).map(({ path }) => [path].flat()[0]);
    return (this.document ? layersCalled(name, this.document, changedIds) : [])
      .map((layer) => ({ name, bounds: unionOf([...walk([layer])].map(({ bounds }) => bounds)) }))
      .filter(({ bounds }) => !isEmpty(bounds));
  }
}
