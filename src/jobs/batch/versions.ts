import { resolve } from "node:path";
import { invalidParameters } from "../../base/errors.js";
import { compsOf } from "../../document/layer-comps.js";
import type { Row } from "../../template/changes.js";
import type { Cell, Columns } from "../../template/columns.js";
import { foldName } from "../../template/names.js";
import { fieldsOf, uniqueNames, withFieldsFilled } from "./output-pattern.js";

/** What a batch adds to every row, and what it repeats each row for. */
export interface VersionOptions {
  /** Cells that every row has, in place of its own in those columns. A path starts where the outputs' do. */
  set?: Row;
  /** Repeats every row for each of a column's values. The field of that name tells their files apart. */
  vary?: Record<string, readonly (string | number | boolean)[]>;
  /** A file for each artboard, named by `{artboard}`. */
  artboards?: boolean;
  /** A file for each layer comp, named by `{comp}`. */
  comps?: boolean;
  /** Multiplies the size. A list gives a file for each, named by `{scale}`. */
  scale?: number | readonly number[];
}

/** One of the ways in which each row is drawn. */
export interface Version {
  /** By field: what tells it from the other versions. */
  names: Record<string, string | number | boolean>;
  /** They replace the row's own in the same columns. */
  cells: Cell[];
  artboardId?: number;
  comp?: string;
  scale?: number;
}

export interface VersionSetting {
  columns: Columns;
  patterns: readonly string[];
  /** Where a picture's path starts. */
  baseDir?: string;
  /** Whether a column may be meant for another template. */
  isOneOfMany: boolean;
}

/** Such as all artboards. A version has one choice of each. */
type Choices = Partial<Version>[];

export const SCALE_FIELD = "scale";
const MOST_VERSIONS = 10_000;

/** Throws if the cell is wrong, or if its column neither sets a layer nor names a file. */
function checkedCell(column: string, value: unknown, setting: VersionSetting): Cell {
  const { columns, patterns, baseDir = "", isOneOfMany } = setting;
  const [, text] = columns.cellOf(column, value);
  // A row's own paths start at its file.
  const isPath = text !== "" && columns.takesPicture(column) && !/^\s*(https?|file|data):/i.test(text);
  const cell: Cell = [column, isPath ? resolve(baseDir, text) : text];
  const mayBeIdle = isOneOfMany || patterns.flatMap(fieldsOf).includes(foldName(column));
  if (columns.setsLayer(column) || !mayBeIdle) columns.strictFilling([cell]);
  return cell;
}

function valueChoices(column: string, values: unknown, setting: VersionSetting): Choices {
  if (!Array.isArray(values) || values.length === 0 || values.some((value) => typeof value === "object"))
    throw invalidParameters(`vary: expected a list of one or more texts or numbers for "${column}"`);
  const cells = values.map((value) => checkedCell(column, value, setting));
  // Its field would excuse a misspelt column, and every version would be the same picture.
  if (!setting.isOneOfMany) setting.columns.strictFilling(cells.slice(0, 1));
  return values.map((value, i) => ({ names: { [column]: value }, cells: [cells[i]] }));
}

function partChoices(
  field: "artboard" | "comp",
  parts: readonly { id: number; name: string }[],
  choose: (id: number) => Partial<Version>,
): Choices {
  if (parts.length === 0) throw invalidParameters(`The template has no ${field === "comp" ? "layer comp" : field}s`);
  const names = uniqueNames(parts.map(({ name }) => name));
  return parts.map(({ id }, i) => ({ names: { [field]: names[i] }, ...choose(id) }));
}

function scaleChoices(scales: readonly number[]): Choices {
  if (scales.length === 0 || !scales.every((scale) => Number.isFinite(scale) && scale > 0))
    throw invalidParameters(`scale: expected numbers above 0, got ${JSON.stringify(scales)}`);
  return scales.map((scale) => ({ names: { [SCALE_FIELD]: scale }, scale }));
}

function combined(version: Version, choice: Partial<Version>): Version {
  const cells = [...version.cells, ...(choice.cells ?? [])];
  return { ...version, ...choice, names: { ...version.names, ...choice.names }, cells };
}

export function fieldsOfVersion({ names }: Version): [field: string, text: string][] {
  return Object.entries(names).map(([field, value]) => [foldName(field), String(value)]);
}

function checkNamesDiffer(versions: readonly Version[], pattern: string): void {
  const taken = new Map<string, Version>();
  for (const version of versions) {
    const name = withFieldsFilled(pattern, new Map(fieldsOfVersion(version)))
      .normalize()
      .toLowerCase();
    const rival = taken.get(name);
    taken.set(name, version);
    if (!rival) continue;
    const differing = Object.keys(version.names).filter((field) => version.names[field] !== rival.names[field]);
    const lacking = differing.filter((field) => !fieldsOf(pattern).includes(foldName(field)));
    const advice = lacking.length > 0 ? `add {${lacking.join("} and {")}} to it` : "give them values that differ more";
    const [one, other] = [rival, version].map(({ names }) => JSON.stringify(names));
    throw invalidParameters(`An output's pattern gives the versions ${one} and ${other} one name: ${advice}`);
  }
}

/** In the order in which each row is drawn. There is at least one. */
export function versionsOf(options: VersionOptions, setting: VersionSetting): Version[] {
  const { set = {}, vary = {}, artboards, comps, scale } = options;
  const { document } = setting.columns.index;
  const given = Object.entries(set).filter(([, value]) => value !== undefined);
  const named = [...given.map(([column]) => column), ...Object.keys(vary)];
  const repeated = named.find((column, i) => named.map(foldName).indexOf(foldName(column)) < i);
  if (repeated !== undefined) throw invalidParameters(`Column "${repeated}" is set or varied twice`);

  const boards = document.descendants().filter(({ isArtboard }) => isArtboard);
  const all: Choices[] = [
    ...Object.entries(vary).map(([column, values]) => valueChoices(column, values, setting)),
    ...(comps ? [partChoices("comp", compsOf(document), (id) => ({ comp: `#${id}` }))] : []),
    ...(artboards ? [partChoices("artboard", boards, (artboardId) => ({ artboardId }))] : []),
    ...(typeof scale === "object" ? [scaleChoices(scale)] : []),
  ];
  const count = all.reduce((product, choices) => product * choices.length, 1);
  if (count > MOST_VERSIONS) throw invalidParameters(`Each row would have ${count} versions, over ${MOST_VERSIONS}`);
  let versions: Version[] = [{ names: {}, cells: given.map(([column, value]) => checkedCell(column, value, setting)) }];
  for (const choices of all)
    versions = versions.flatMap((version) => choices.map((choice) => combined(version, choice)));
  for (const pattern of setting.patterns) checkNamesDiffer(versions, pattern);
  return versions;
}
