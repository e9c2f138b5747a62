import { recognise } from "../../api/recognise.js";
import type { OutputSpec } from "../../api/request-forms.js";
import { v1TraitsOf } from "../../api/v1/traits.js";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { mediaTypeFor } from "../../export/media-types.js";
import { type Json, recordAt, recordsIn } from "../../schema/json.js";
import { type Access, localPath } from "../../storage/access.js";
import { isLocal, localSources } from "../locations.js";
import type { Task } from "../task.js";
import type { Columns } from "./columns.js";
import type { FileClaims } from "./file-claims.js";
import { foldName } from "./names.js";
import { fieldsOf, outputPath, ROW_FIELD } from "./output-pattern.js";

/** An output of every row: a path with `{column}` fields, and the other fields of a request's output. */
export interface BatchOutput extends OutputSpec {
  path: string;
}

export interface Plan {
  task: Task;
  /** The local files that the task writes. */
  paths: string[];
  warnings: Warning[];
}

const REQUEST_KEYS = ["outputs", "edits", "inputs", "images"];

function cellText(column: string, value: unknown): string {
  if (typeof value === "object" && value !== null)
    throw invalidParameters(`Column "${column}": expected text, a number or true or false`);
  return String(value ?? "");
}

/** Turns each row into the request that it stands for. */
export class Planner {
  private readonly fields: Set<string>;
  /** Whether any row so far has had a column that sets a layer. */
  private setsLayers = false;
  private readonly reportedColumns = new Set<string>();

  constructor(
    private readonly template: string,
    private readonly columns: Columns,
    private readonly outputs: readonly BatchOutput[],
    private readonly options: Access & Pick<Task, "strict" | "dryRun"> & { resume?: boolean },
    private readonly requestFields: Json,
    private readonly claims: FileClaims,
  ) {
    this.fields = new Set(outputs.flatMap(({ path }) => fieldsOf(path)));
  }

  readonly isKnownColumn = (column: string): boolean =>
    this.fields.has(foldName(column)) || this.columns.setsLayer(column);

  /** Throws for what would be wrong with every row that has these columns. */
  checkColumns(names: readonly string[]): void {
    if (this.outputs.length === 0)
      throw invalidParameters("The rows of a CSV need an output pattern (-o), such as out/{row}.jpg");
    for (const name of names) this.columns.layersOf(name);
    this.checkForTypo(names);
    const missing = [...this.fields].find(
      (field) => field !== ROW_FIELD && !names.some((name) => foldName(name) === field),
    );
    if (missing)
      throw invalidParameters(
        `No column is named "${missing}", which an output needs. The columns are ${names.join(", ")}`,
      );
  }

  private outputsFor(cells: readonly [string, string][], row: number): Json[] {
    if (this.outputs.length === 0)
      throw invalidParameters("The row has no outputs of its own, and the batch has no output pattern");
    const named = new Map([
      [ROW_FIELD, String(row)],
      ...cells.map(([column, cell]) => [foldName(column), cell] as const),
    ]);
    return this.outputs.map(({ path, ...spec }) => ({
      ...spec,
      mediaType: spec.mediaType ?? mediaTypeFor(path),
      destination: { url: outputPath(path, named) },
    }));
  }

  private unusedColumns(cells: readonly [string, string][]): Warning[] {
    const fresh = cells
      .map(([column]) => column)
      .filter((column) => !this.isKnownColumn(column) && !this.reportedColumns.has(column));
    for (const column of fresh) this.reportedColumns.add(column);
    return fresh.map((column) => ({
      code: "column_unused",
      message: `Column "${column}" sets no layer and is in no output's name. ${this.columns.suggestion(column)}`,
    }));
  }

  /** With a column that does nothing and none that does something, every picture would be the template's. */
  private checkForTypo(names: readonly string[]): void {
    this.setsLayers ||= names.some((name) => this.columns.setsLayer(name));
    const unused = this.setsLayers ? undefined : names.find((name) => !this.isKnownColumn(name));
    if (unused !== undefined)
      throw invalidParameters(
        `Column "${unused}" sets no layer, and no other column does, so every picture would be the template's. ${this.columns.suggestion(unused)}`,
      );
  }

  /** A row is a whole request if it has a request's keys; what it lacks comes from the batch. */
  private split(given: Json): { body: Json; cells: [string, string][]; isRequest: boolean } {
    const isRequest = REQUEST_KEYS.some((key) => typeof given[key] === "object" && given[key] !== null);
    const isCell = ([column, value]: [string, unknown]): boolean =>
      !isRequest || (typeof value !== "object" && this.fields.has(foldName(column)));
    const entries = Object.entries(given);
    const cells = entries.filter(isCell).map(([column, value]): [string, string] => [column, cellText(column, value)]);
    const body: Json = Object.fromEntries(entries.filter((entry) => !isCell(entry)));
    if (!body.inputs && !body.images) body.image ??= { source: { url: this.template } };
    if (!isRequest) body.edits = { layers: cells.flatMap(([column, cell]) => this.columns.edits(column, cell)) };
    return { body: body.edits ? { ...this.requestFields, ...body } : body, cells, isRequest };
  }

  private noteInputs(request: unknown, row: number): void {
    for (const url of localSources(request)) {
      if (url !== this.template) this.claims.read(localPath(url, this.options), `an input of row ${row}`, row);
    }
  }

  /** Looks at a row before any runs, so that an earlier row cannot write over what this one reads. */
  survey(given: Json, row: number): void {
    try {
      this.setsLayers ||= Object.keys(given).some((name) => this.columns.setsLayer(name));
      const { body, isRequest } = this.split(given);
      this.noteInputs(isRequest && body.inputs ? recognise(body).request : body, row);
    } catch (error) {
      // The row says what is wrong with it when its turn comes.
      if (!(error instanceof JobError || error instanceof RequestError)) throw error;
    }
  }

  plan(given: Json, row: number): Plan {
    const { body, cells, isRequest } = this.split(given);
    if (!isRequest) this.checkForTypo(cells.map(([column]) => column));
    const hasOwnOutputs = Boolean(body.outputs ?? body.inputs);
    if (!hasOwnOutputs) body.outputs = this.outputsFor(cells, row);
    const { operation, request, isV1 } = recognise(body);
    const destinations = recordsIn(recordAt(request).outputs).map((output) => recordAt(output, "destination"));
    const paths = destinations.filter(isLocal).map(({ url }) => localPath(String(url), this.options));
    this.noteInputs(request, row);
    // A resumed run could not tell a file that was edited in place from one that is still to be.
    this.claims.write(paths, row, hasOwnOutputs && !this.options.resume);
    const task = {
      operation,
      request,
      strict: this.options.strict && !isV1,
      v1: v1TraitsOf(request),
      dryRun: this.options.dryRun,
    };
    return { task, paths, warnings: this.unusedColumns(cells) };
  }
}
