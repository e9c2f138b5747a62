import { type Command, InvalidArgumentError } from "commander";
import type { JobOptions } from "../api/job.js";
import { DEFAULT_LIMITS, type Limits } from "../base/limits.js";
import { checkFailOn, type FailOn, type Warning } from "../base/warnings.js";
import { REDRAW_KINDS, type RedrawKind } from "../render/context.js";
import { isWebUrl } from "../storage/access.js";
import { hostAsDataUrl } from "../storage/destinations.js";
import { openFile } from "../storage/files.js";

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Expected a whole number, ${least} or more.`);
    return Number(text);
  };
}

export function positiveNumber(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Expected a number above 0.");
  return Number(text);
}

function collectLimit(text: string, earlier: Partial<Limits> = {}): Partial<Limits> {
  const [name, value] = text.split("=");
  if (!Object.hasOwn(DEFAULT_LIMITS, name))
    throw new InvalidArgumentError(`Expected name=number, with one of ${Object.keys(DEFAULT_LIMITS).join(", ")}.`);
  return { ...earlier, [name]: positiveNumber(value) };
}

function redrawKinds(text: string): RedrawKind[] {
  const kinds = text.split(",") as RedrawKind[];
  if (kinds.every((kind) => REDRAW_KINDS.includes(kind))) return kinds;
  throw new InvalidArgumentError(`Expected some of ${REDRAW_KINDS.join(",")}.`);
}

function warningCodes(text: string): FailOn {
  const codes = text === "all" ? text : text.split(",").map((code) => code.trim());
  checkFailOn(codes);
  return codes;
}

export interface JobFlags {
  failOn?: FailOn;
  strict?: boolean;
  fonts?: string[];
  systemFonts: boolean;
  links?: string[];
  textGamma?: number;
  /** `true` is every kind. */
  redraw?: RedrawKind[] | true;
  creativeCloud?: string;
  subjectMask?: string;
  limit?: Partial<Limits>;
}

/** The flags of every command that runs jobs. */
export function withJobFlags(command: Command): Command {
  // The flag of `verify` takes no value.
  if (!command.options.some(({ long }) => long === "--redraw"))
    command.option("--redraw <kinds>", `draw some of ${REDRAW_KINDS.join(",")} from their data`, redrawKinds);
  return command
    .option("--strict", "accept only what the cloud accepts today")
    .option("--fonts <dir>", "look for fonts here first (repeatable)", collect)
    .option("--no-system-fonts", "leave the system's fonts out")
    .option("--links <dir>", "look for the files of linked smart objects here (repeatable)", collect)
    .option("--text-gamma <gamma>", 'Photoshop\'s "Blend Text Colors Using Gamma"; 1 turns it off', positiveNumber)
    .option("--creative-cloud <dir>", "the folder that stands for Creative Cloud storage")
    .option("--subject-mask <file>", "for cutouts: a picture that is white on the subject")
    .option("--fail-on <codes>", "make these warnings failures: codes with commas between them, or all", warningCodes)
    .option("--limit <name=number>", "change a limit (repeatable)", collectLimit);
}

/** A URL that reads the same from a request's folder, and outside a server's root. */
function portableUrl(file: string): string {
  if (isWebUrl(file)) return file;
  return hostAsDataUrl({ bytes: openFile(file, Infinity).data.bytes(), mediaType: "application/octet-stream" }, 0);
}

export function jobOptionsOf({
  failOn,
  strict,
  fonts,
  systemFonts,
  links,
  textGamma,
  redraw,
  creativeCloud,
  subjectMask,
  limit,
}: JobFlags): JobOptions {
  return {
    failOn,
    strict,
    fontDirs: fonts,
    systemFonts,
    linkDirs: links,
    textGamma,
    redraw: redraw === true ? REDRAW_KINDS : redraw,
    creativeCloudDir: creativeCloud,
    subjectMask: subjectMask && portableUrl(subjectMask),
    limits: limit,
  };
}

/** Text from a file, made safe for one line of a terminal. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

export function warningText({ code, message, layer }: Warning): string {
  return oneLine(`warning: ${layer === undefined ? "" : `layer "${layer}": `}${message} [${code}]`);
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const warning of warnings) console.error(warningText(warning));
}
