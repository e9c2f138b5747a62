import { dirname } from "node:path";
import { FILL_TEMPLATE } from "../../api/fill-template.js";
import type { JobOptions } from "../../api/job.js";
import { recognise } from "../../api/recognise.js";
import type { FileSpec } from "../../api/request-forms.js";
import { v1TraitsOf } from "../../api/v1/traits.js";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import { failOnWarnings, type Warning } from "../../base/warnings.js";
import type { PsdDocument } from "../../document/document.js";
import { mediaTypeFor } from "../../export/media-types.js";
import { type Json, recordAt, recordsIn } from "../../schema/json.js";
import { isWebUrl } from "../../storage/access.js";
import { destinationAt } from "../../storage/destinations.js";
import type { FillOptions, LayerChanges } from "../../template/changes.js";
import { type Binding, type Cell, Columns } from "../../template/columns.js";
import { foldName } from "../../template/names.js";
import { onlyPicture } from "../../template/only-picture.js";
import { withLayersFound } from "../../template/selection.js";
import { pathAt, sourcesIn, webUrlAt } from "../locations.js";
import { type FolderFiles, folderFilesOf } from "../options/job-options.js";
import { inFormat } from "../options/output-options.js";
import type { Task } from "../task.js";
import type { FileClaims } from "./file-claims.js";
import { linksOf, linksOfSvg } from "./links.js";
import { fieldsOf, placeFor, ROW_FIELD, TEMPLATE_FIELD } from "./output-pattern.js";
import type { InputRow } from "./rows.js";
import { fieldsOfVersion, SCALE_FIELD, type Version, type VersionOptions, versionsOf } from "./versions.js";

/** An output of every row: a path or a URL with `{column}` fields, and the other fields of a request's output. */
export interface BatchOutput extends FileSpec {
  path: string;
}

export interface Plan {
  task: Task;
  /** By output: the path or the URL that it goes to, unless it comes back in the result. */
  places: (string | undefined)[];
  /** The local files that it reads, besides the template. */
  sources: string[];
  /** What it may read of the folders that the options name, and beside its SVG files. */
  folders: readonly FolderFiles[];
  warnings: Warning[];
}

/** What is the same for all the templates of a batch. */
export interface PlanSetting extends JobOptions, Pick<Task, "dryRun"> {
  outputs: readonly BatchOutput[];
  /** Where their patterns start. */
  outputDir?: string;
  fill: FillOptions;
  versions: VersionOptions;
  into?: string;
  /** Whether the rows fill other templates too, which may have the layers that this one lacks. */
  isOneOfMany: boolean;
  resume?: boolean;
  /** Those of a request that every row has. */
  requestFields: Json;
  claims: FileClaims;
}

const REQUEST_KEYS = ["outputs", "edits", "inputs", "images"];

function isNested(value: unknown): boolean {
  return typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
}

/** Turns each row into the request that it stands for. */
export class Planner {
  readonly versions: readonly Version[];
  private readonly fields: Set<string>;
  private readonly columns: Columns;
  private readonly outputs: readonly BatchOutput[];
  /** What the outputs' choice of layers takes. */
  private readonly isolation: LayerChanges[];
  /** Where a folder's pictures go, once a row has asked. */
  private pictureLayers: Binding[] | undefined;
  /** Whether any row so far has had a column that sets a layer. */
  private setsLayers = false;
  private readonly reportedColumns = new Set<string>();
  /** A row of cells can only need the files that the template links to. A whole request may need any. */
  private readonly folders: { ofCells: FolderFiles[]; ofRequests?: FolderFiles[] };

  /** `template` is the path of the `document`, and `name` what outputs call it. */
  constructor(
    private readonly template: string,
    private readonly name: string,
    document: PsdDocument,
    private readonly setting: PlanSetting,
  ) {
    this.fields = new Set(setting.outputs.flatMap(({ path }) => fieldsOf(path)));
    this.columns = new Columns(document, setting.fill, this.fields, setting.isOneOfMany);
    const { columns } = this;
    const [patterns, baseDir] = [setting.outputs.map(({ path }) => path), setting.outputDir];
    this.versions = versionsOf(setting.versions, { columns, patterns, baseDir, isOneOfMany: setting.isOneOfMany });
    this.setsLayers = this.versions[0].cells.some(([column]) => columns.setsLayer(column));
    const { outputs, changes } = withLayersFound(setting.outputs, this.columns.index);
    [this.outputs, this.isolation] = [outputs, changes];
    const links = linksOf(document, setting.linkDirs ?? []);
    for (const path of links) setting.claims.read(path, "a file that the template links to");
    this.folders = { ofCells: folderFilesOf(setting, { linkDirs: links }) };
  }

  readonly isKnownColumn = (column: string): boolean =>
    this.fields.has(foldName(column)) || this.columns.setsLayer(column);

  readonly takesPicture = (column: string): boolean => this.columns.takesPicture(column);

  /** Throws for what would be wrong with every row that has these columns. */
  checkColumns(names: readonly string[]): void {
    if (this.outputs.length === 0)
      throw invalidParameters("The rows of a CSV need an output pattern (-o), such as out/{row}.jpg");
    for (const name of names) this.columns.check(name);
    this.checkForTypo(names);
    failOnWarnings(this.unusedColumns(names), this.setting.failOn);
    const [version] = this.versions;
    const given = this.fieldsFor([...names.map((name): Cell => [name, ""]), ...version.cells], {}, 1, version);
    const missing = [...this.fields].find((field) => !given.has(field));
    if (missing)
      throw invalidParameters(
        `No column is named "${missing}", which an output needs. The columns are ${names.join(", ")}`,
      );
  }

  /** What a pattern's fields stand for, by folded name. Later ones win. */
  private fieldsFor(
    cells: readonly Cell[],
    { fields = {} }: InputRow,
    row: number,
    version: Version,
  ): Map<string, string> {
    return new Map([
      [ROW_FIELD, String(row)],
      [TEMPLATE_FIELD, this.name],
      [SCALE_FIELD, String(this.setting.fill.scale ?? 1)],
      ...[...Object.entries(fields), ...cells].map(([column, cell]) => [foldName(column), cell] as const),
      ...fieldsOfVersion(version),
    ]);
  }

  private outputsFor(cells: readonly Cell[], input: InputRow, row: number, version: Version): Json[] {
    if (this.outputs.length === 0)
      throw invalidParameters("The row has no outputs of its own, and the batch has no output pattern");
    const named = this.fieldsFor(cells, input, row, version);
    return this.outputs.map(({ path, ...whole }) => {
      const spec = version.artboardId === undefined ? whole : { ...whole, layers: [{ id: version.artboardId }] };
      const place = placeFor(path, named, this.setting.outputDir);
      return { ...(spec.mediaType ? spec : inFormat(spec, mediaTypeFor(place))), destination: destinationAt(place) };
    });
  }

  private unusedColumns(names: readonly string[]): Warning[] {
    return names
      .filter((column) => !this.isKnownColumn(column) && !this.reportedColumns.has(column))
      .map((column) => ({
        code: "column_unused",
        message: `Column "${column}" sets no layer and is in no output's name. ${this.columns.suggestion(column)}`,
      }));
  }

  /** With a column that does nothing and none that does something, every picture would be the template's. */
  private checkForTypo(names: readonly string[]): void {
    this.setsLayers ||= names.some((name) => this.columns.setsLayer(name));
    const unused =
      this.setsLayers || this.setting.isOneOfMany ? undefined : names.find((name) => !this.isKnownColumn(name));
    if (unused !== undefined)
      throw invalidParameters(
        `Column "${unused}" sets no layer, and no other column does, so every picture would be the template's. ${this.columns.suggestion(unused)}`,
      );
  }

  private pictureCell(url: string): Cell {
    const { into } = this.setting;
    this.pictureLayers ??= into === undefined ? onlyPicture(this.columns.index) : this.columns.pictureLayers(into);
    return [into ?? "picture", url, this.pictureLayers];
  }

  /** A row is a whole request if it has a request's keys; what it lacks comes from the batch. */
  private split(
    { cells: given = {}, picture }: InputRow,
    version: Version,
  ): { body: Json; cells: Cell[]; isRequest: boolean } {
    const isRequest = REQUEST_KEYS.some((key) => isNested(given[key]));
    const isCell = ([column, value]: [string, unknown]): boolean =>
      !isRequest || (typeof value !== "object" && this.fields.has(foldName(column)));
    const entries = Object.entries(given);
    const isOverruled = (column: string): boolean =>
      version.cells.some(([common]) => foldName(common) === foldName(column));
    const own = entries.filter((entry) => isCell(entry) && !isOverruled(entry[0]));
    const cells = [...own.map(([column, value]) => this.columns.cellOf(column, value)), ...version.cells];
    const body: Json = Object.fromEntries(entries.filter((entry) => !isCell(entry)));
    if (!body.inputs && !body.images) body.image ??= { source: { url: this.template } };
    const [fillOption] =
      Object.entries({ ...this.setting.fill, ...this.setting.versions }).find(
        ([, value]) => value !== undefined && value !== false,
      ) ?? [];
    if (isRequest && fillOption)
      throw invalidParameters(`The row is a whole request, so ${fillOption} does not apply to it`);
    if (!isRequest) {
      const filling = this.columns.filling(picture ? [this.pictureCell(picture), ...cells] : cells);
      const { comp = filling.comp, scale = filling.scale } = version;
      body.filling = { comp, scale, layers: [...filling.layers, ...this.isolation] };
    }
    return { body: body.edits || !isRequest ? { ...this.setting.requestFields, ...body } : body, cells, isRequest };
  }

  /** The files that an SVG links to, in the form of folders to look for links in. */
  private foldersOfSvg(path: string): FolderFiles[] {
    const { linkDirs = [] } = this.setting;
    const links = linksOfSvg(path, linkDirs);
    const folders =
      links.length > 0 ? folderFilesOf({ linkDirs: [dirname(path), ...linkDirs] }, { linkDirs: links }) : [];
    return folders.filter(({ paths }) => paths.length > 0);
  }

  private noteInputs(request: unknown, row: number): Pick<Plan, "sources" | "folders"> {
    const places = sourcesIn(request)
      .filter(({ url }) => url !== this.template)
      .flatMap((source) => this.placeAt(source) ?? []);
    const sources = places.filter((place) => !isWebUrl(place));
    const folders = sources.flatMap((path) => this.foldersOfSvg(path));
    for (const place of [...places, ...folders.flatMap(({ paths }) => paths)])
      this.setting.claims.readInRow(place, row);
    return { sources, folders };
  }

  private placeAt(location: Json): string | undefined {
    return pathAt(location, this.setting) ?? webUrlAt(location);
  }

  private placesOf(outputs: unknown): Plan["places"] {
    return recordsIn(outputs).map((output) => this.placeAt(recordAt(output, "destination")));
  }

  private foldersFor(isRequest: boolean): FolderFiles[] {
    if (!isRequest) return this.folders.ofCells;
    this.folders.ofRequests ??= folderFilesOf(this.setting);
    return this.folders.ofRequests;
  }

  /** Looks at a row before any runs, so that an earlier row cannot write over what this one reads. */
  survey(input: InputRow, row: number, version: Version): void {
    try {
      if (input.picture) this.setting.claims.read(input.picture, "one of the pictures");
      this.setsLayers ||= Object.keys(input.cells ?? {}).some((name) => this.columns.setsLayer(name));
      const { body, cells, isRequest } = this.split(input, version);
      const request = isRequest && body.inputs ? recognise(body).request : body;
      this.noteInputs(request, row);
      if (!this.setting.claims.hasReserved) return;
      const places = this.placesOf(recordAt(request).outputs ?? this.outputsFor(cells, input, row, version));
      this.setting.claims.foresee(
        places.filter((place) => place !== undefined),
        row,
      );
    } catch (error) {
      // The row says what is wrong with it when its turn comes.
      if (!(error instanceof JobError || error instanceof RequestError)) throw error;
    }
  }

  plan(input: InputRow, row: number, version: Version): Plan {
    const { strict, dryRun, failOn, resume, claims } = this.setting;
    const { body, cells, isRequest } = this.split(input, version);
    const names = cells.map(([column]) => column);
    if (!isRequest) this.checkForTypo(names);
    const warnings = [...this.unusedColumns(names), ...(input.warnings ?? [])];
    failOnWarnings(warnings, failOn);
    const hasOwnOutputs = Boolean(body.outputs ?? body.inputs);
    if (!hasOwnOutputs) body.outputs = this.outputsFor(cells, input, row, version);
    const { operation, request, isV1 } = isRequest
      ? recognise(body)
      : { operation: FILL_TEMPLATE, request: body, isV1: false };
    const places = this.placesOf(recordAt(request).outputs);
    const { sources, folders } = this.noteInputs(request, row);
    // A resumed run could not tell a file that was edited in place from one that is still to be.
    claims.write(
      places.filter((place) => place !== undefined),
      row,
      hasOwnOutputs && !resume,
    );
    for (const name of warnings.length > 0 ? names : []) this.reportedColumns.add(name);
    const task = {
      operation,
      request,
      strict: strict && !isV1,
      v1: v1TraitsOf(request),
      dryRun,
      failOn,
      isTraced: true,
    };
    return { task, places, sources, folders: [...folders, ...this.foldersFor(isRequest)], warnings };
  }
}
