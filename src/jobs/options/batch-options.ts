import type { JobOptions } from "../../api/job.js";
import type { FillOptions } from "../../template/changes.js";
import type { BatchOptions } from "../batch/batch.js";
import { wholeNumber } from "./parsers.js";
import type { OptionTable } from "./table.js";

function pairIn(text: string): [column: string, value: string] {
  const at = text.indexOf("=");
  if (at < 1) throw new RangeError("Expected column=value.");
  return [text.slice(0, at), text.slice(at + 1)];
}

/** One that is neither in brackets, as in `rgb(1,2,3)`, nor after a backslash. */
const SEPARATING_COMMA = /(?<!\\),(?![^(]*\))/;

function withVaried(text: string, earlier: BatchOptions["vary"] = {}): NonNullable<BatchOptions["vary"]> {
  const [column, list] = pairIn(text);
  const values = list.split(SEPARATING_COMMA).map((value) => value.trim().replaceAll("\\,", ","));
  return { ...earlier, [column]: [...(Object.hasOwn(earlier, column) ? earlier[column] : []), ...values] };
}

/** A batch's own options. Those that change a picture do so through the request that each row becomes. */
export const BATCH_OPTIONS: OptionTable<Omit<BatchOptions, keyof JobOptions | keyof FillOptions>> = {
  output: {
    flag: "-o, --output <pattern>",
    help: "such as 'out/{sku}.jpg', or a URL; {row}, {template} and a picture's {name} work too (repeatable)",
    parse: (pattern, earlier = []) => [earlier, pattern].flat(),
    changesPicture: true,
  },
  set: {
    flag: "--set <column=value>",
    help: "give every row this cell, such as 'color:Title=teal' (repeatable)",
    parse: (text, earlier) => ({ ...earlier, ...Object.fromEntries([pairIn(text)]) }),
    changesPicture: true,
  },
  vary: {
    flag: "--vary <column=values>",
    help: "repeat every row for each value, such as 'color:Shirt=red,navy', named by {color:Shirt} (repeatable)",
    parse: withVaried,
    changesPicture: true,
  },
  artboards: { flag: "--artboards", help: "a file for each artboard, named by {artboard}", changesPicture: true },
  comps: { flag: "--comps", help: "a file for each layer comp, named by {comp}", changesPicture: true },
  into: {
    flag: "--into <layer>",
    help: "the layer that a folder's pictures go into (default: the only visible smart object)",
    changesPicture: true,
  },
  encoding: {
    flag: "--encoding <name>",
    help: "of the rows, such as windows-1251 or shift_jis",
    changesPicture: true,
  },
  locale: {
    flag: "--locale <tag>",
    help: "of a workbook's numbers and dates, such as de-DE",
    changesPicture: true,
  },
  fontOptions: {
    flag: "--require-fonts",
    help: "fail a row whose font is missing, instead of substituting one",
    preset: { missingFontStrategy: "fail" },
    changesPicture: true,
  },
  workers: {
    flag: "--workers <count>",
    help: "threads (default: one for each core); with --queue, rows out at a time",
    parse: wholeNumber(1),
    changesPicture: false,
  },
  resume: {
    flag: "--resume",
    help: "draw only the rows that are not finished, or have changed",
    changesPicture: false,
  },
  record: {
    flag: "--record <file>",
    help: "keep the record of finished rows here for good, for later runs with --resume",
    changesPicture: false,
  },
  contactSheet: {
    flag: "--contact-sheet <file>",
    help: "also write one picture of all the rows",
    changesPicture: false,
  },
  report: {
    flag: "--report <file>",
    help: "also write an HTML page with the rows to look at first",
    changesPicture: false,
  },
  dryRun: { flag: "--dry-run", help: "check rows, layers, files and fonts, and write nothing", changesPicture: false },
  queue: { flag: "--queue <url>", help: "run the rows on the workers of this Redis", changesPicture: false },
  onCount: { changesPicture: false, staysWithCaller: true },
};
