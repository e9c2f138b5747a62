import type { Warning } from "../../base/warnings.js";
import type { OutputResult } from "../../storage/destinations.js";
import type { JobFailure } from "../task.js";
import type { Trace } from "../trace.js";
import type { InputRow } from "./rows.js";

export interface BatchRowResult {
  /** From 1, not counting the header. With a folder of templates, the count goes on from one to the next. */
  row: number;
  /** The path of the row's template, if the batch has a folder of them. */
  template?: string;
  /** If each row is drawn in several versions: this one's `artboard`, `comp`, `scale` and varied columns. */
  version?: Record<string, string | number | boolean>;
  /** Where the row begins in its file. */
  line?: number;
  /** `skipped` is a row that `resume` found finished. It has the warnings that it had when it was drawn. */
  status: "succeeded" | "failed" | "skipped";
  /** Set if `resume` had no record, and left out files of the row only because they exist. */
  unchecked?: true;
  /** The local files of the row, as absolute paths. */
  files: string[];
  outputs: OutputResult[];
  warnings: Warning[];
  error?: JobFailure;
}

/** A result, and what the contact sheet and the report need besides. */
export interface FinishedRow {
  result: BatchRowResult;
  input?: InputRow;
  /** As in the row's plan. */
  places?: readonly (string | undefined)[];
  trace?: Trace;
}
