import type { Command } from "commander";
import { invalidParameters } from "../base/errors.js";
import { FILL_OPTIONS } from "../jobs/options/fill-options.js";
import type { FillOptions } from "../template/changes.js";
import { VISIBILITY, WORDS } from "../template/column-kinds.js";
import type { Cell, Columns } from "../template/columns.js";
import { withFlags } from "./flags.js";
import { collect } from "./options.js";

export interface EditFlags extends FillOptions {
  set?: string[];
  text?: string[];
  replace?: string[];
  hide?: string[];
  show?: string[];
}

/** The flags for filling in, and those that stand for the cells of one row. */
export function withEditFlags(command: Command): Command {
  return withFlags(command, FILL_OPTIONS)
    .option("--set <column=value>", "any column of a batch, such as 'color:Title=teal' (repeatable)", collect)
    .option("--text <layer=text>", "set a text layer's words (repeatable)", collect)
    .option("--replace <layer=file>", "put a picture into a smart object, pixel layer or shape (repeatable)", collect)
    .option("--hide <layer>", "hide a layer (repeatable)", collect)
    .option("--show <layer>", "show a layer (repeatable)", collect);
}

/** Splits `Name=value` at the first `=` that ends a known name, since both may hold one. */
function assignment(text: string, isKnown: (name: string) => boolean): [name: string, value: string] {
  const places = [...text.matchAll(/=/g)].map(({ index }) => index);
  if (places.length === 0) throw invalidParameters(`Expected Layer=value, got "${text}"`);
  const at = places.find((index) => isKnown(text.slice(0, index))) ?? places[0];
  return [text.slice(0, at), text.slice(at + 1)];
}

/** Unlike an empty cell, which hides a layer, `--text` without words empties it. */
const ANY_WORDS = { ...WORDS, ifEmpty: { words: "" } };

export function cellsOf(
  columns: Columns,
  { set = [], text = [], replace = [], hide = [], show = [] }: EditFlags,
): Cell[] {
  const ofLayers = (pairs: string[]): [string, string][] =>
    pairs.map((pair) => assignment(pair, (name) => columns.index.find(name).length > 0));
  const picture = ([name, url]: [string, string]): Cell => {
    if (!url) throw invalidParameters(`--replace ${name}= needs the path or URL of a picture`);
    return [name, url, columns.pictureLayers(name)];
  };
  return [
    ...set.map((pair) => assignment(pair, (name) => columns.setsLayer(name))),
    ...ofLayers(text).map(([name, words]): Cell => [name, words, columns.layersFor(name, ANY_WORDS)]),
    ...ofLayers(replace).map(picture),
    ...hide.map((name): Cell => [name, "no", columns.layersFor(name, VISIBILITY)]),
    ...show.map((name): Cell => [name, "yes", columns.layersFor(name, VISIBILITY)]),
  ];
}
