/// <reference lib="esnext.disposable" preserve="true" />

import type { FileSpec } from "../../api/request-forms.js";
import type { PsdOptions } from "../../api/tree/workspace.js";
import type { Warning } from "../../base/warnings.js";
import type { FillOptions, Row, TemplateColumn } from "../../template/changes.js";

export interface TemplateOptions extends PsdOptions, FillOptions {
  /** Gives the template this many threads of its own. By default, all templates share one for each core. */
  workers?: number;
}

export interface Abortable {
  /** Drops the render, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface TemplateRendering {
  bytes: Uint8Array;
  warnings: Warning[];
}

/** A designer's file, ready to be filled in again and again. */
export interface Template {
  readonly width: number;
  readonly height: number;
  /** Its texts, smart objects and layer comps, top first. */
  readonly columns: readonly TemplateColumn[];
  /**
   * Fills in the designer's file with one row, on a thread. `output` is as for `toBytes`. `options` replace the
   * template's own for this row.
   */
  render(row: Row, output?: FileSpec & Abortable, options?: FillOptions & Abortable): Promise<TemplateRendering>;
  /** Frees the template, once the renders that were asked for have ended. */
  close(): Promise<void>;
  /** For `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}
