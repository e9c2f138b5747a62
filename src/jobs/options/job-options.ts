import { resolve } from "node:path";
import type { JobOptions } from "../../api/job.js";
import { dataUrlOf } from "../../base/buffers.js";
import { DEFAULT_LIMITS, type Limits } from "../../base/limits.js";
import { checkFailOn, type FailOn } from "../../base/warnings.js";
import { REDRAW_KINDS, type RedrawKind } from "../../render/context.js";
import { isWebUrl, liesUnder } from "../../storage/access.js";
import { openFile } from "../../storage/files.js";
import { fontsIn, linkablesIn } from "./folder-files.js";
import { collect, positiveNumber } from "./parsers.js";
import { type OptionTable, optionsIn } from "./table.js";

function collectLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [name, value] = text.split("=");
  if (!Object.hasOwn(DEFAULT_LIMITS, name))
    throw new RangeError(`Expected name=number, with one of ${Object.keys(DEFAULT_LIMITS).join(", ")}.`);
  return { ...earlier, [name]: positiveNumber(value) };
}

function redrawKinds(text: string): RedrawKind[] {
  const kinds = text.split(",") as RedrawKind[];
  if (kinds.every((kind) => REDRAW_KINDS.includes(kind))) return kinds;
  throw new RangeError(`Expected some of ${REDRAW_KINDS.join(",")}.`);
}

function warningCodes(text: string): FailOn {
  const codes = text === "all" ? text : text.split(",").map((code) => code.trim());
  checkFailOn(codes);
  return codes;
}

/** A URL that reads the same from a request's folder, and outside a server's root. */
function portableUrl(file: string): string {
  if (isWebUrl(file)) return file;
  return dataUrlOf(openFile(file, Infinity).data.bytes());
}

/** The options of every job. One that names folders has `filesIn`, which gives the files of a folder that count. */
export const JOB_OPTIONS: OptionTable<JobOptions, { filesIn?(folder: string): string[] }> = {
  strict: { flag: "--strict", help: "accept only what the cloud accepts today", changesPicture: true },
  fontDirs: {
    flag: "--fonts <dir>",
    help: "look for fonts here first (repeatable)",
    parse: collect,
    changesPicture: true,
    filesIn: fontsIn,
  },
  systemFonts: { flag: "--no-system-fonts", help: "leave the system's fonts out", changesPicture: true },
  linkDirs: {
    flag: "--links <dir>",
    help: "look for the files of linked smart objects here (repeatable)",
    parse: collect,
    changesPicture: true,
    filesIn: linkablesIn,
  },
  textGamma: {
    flag: "--text-gamma <gamma>",
    help: 'Photoshop\'s "Blend Text Colors Using Gamma"; 1 turns it off',
    parse: positiveNumber,
    changesPicture: true,
  },
  redraw: {
    flag: "--redraw <kinds>",
    help: `draw some of ${REDRAW_KINDS.join(",")} from their data`,
    parse: redrawKinds,
    changesPicture: true,
  },
  subjectMask: {
    flag: "--subject-mask <file>",
    help: "for cutouts: a picture that is white on the subject",
    parse: portableUrl,
    changesPicture: true,
  },
  failOn: {
    flag: "--fail-on <codes>",
    help: "make these warnings failures: codes with commas between them, or all",
    parse: warningCodes,
    changesPicture: true,
  },
  // These two only say where a request's files are. It is the files that travel, and that are compared.
  creativeCloudDir: {
    flag: "--creative-cloud <dir>",
    help: "the folder that stands for Creative Cloud storage",
    changesPicture: false,
  },
  baseDir: { changesPicture: false },
  limits: {
    flag: "--limit <name=number>",
    help: "change a limit (repeatable)",
    parse: collectLimit,
    changesPicture: false,
  },
  signal: { changesPicture: false, staysWithCaller: true },
};

export type PortableOptions = Omit<JobOptions, "signal">;

/** The job's options that another thread can have. */
export function portableOptions(given: JobOptions): PortableOptions {
  return optionsIn(JOB_OPTIONS, given, (row) => !row.staysWithCaller);
}

/** Those that go with a job wherever it runs. Folders go as their files, and the rest is the worker's. */
export function travellingOptions(given: JobOptions): PortableOptions {
  return optionsIn(JOB_OPTIONS, given, (row) => row.changesPicture && !row.filesIn);
}

/** What counts of one folder that an option names. */
export interface FolderFiles {
  option: keyof JobOptions;
  folder: string;
  paths: readonly string[];
}

/** `only` narrows an option to these of its files. */
export function folderFilesOf(
  given: JobOptions,
  only: { [Name in keyof JobOptions]?: readonly string[] } = {},
): FolderFiles[] {
  return (Object.keys(JOB_OPTIONS) as (keyof JobOptions)[]).flatMap((option) => {
    const { filesIn } = JOB_OPTIONS[option];
    if (!filesIn) return [];
    const folders = ((given[option] ?? []) as string[]).map((folder) => resolve(folder));
    const pathsIn = (folder: string): string[] =>
      only[option]?.filter((path) => liesUnder(path, folder)) ?? filesIn(folder);
    return folders.map((folder) => ({ option, folder, paths: pathsIn(folder) }));
  });
}
