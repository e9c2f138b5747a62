import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { type Verdict, verify } from "../api/verify.js";
import { invalidParameters, JobError } from "../base/errors.js";
import { REDRAW_KINDS } from "../render/context.js";
import { writeWhole } from "../storage/files.js";
import { type JobFlags, jobOptionsOf, oneLine, warningText, withJobFlags } from "./options.js";

interface Flags extends JobFlags {
  diff?: string;
}

function summary({ match, within2, within10 }: Verdict): string {
  if (match === "no preview") return "only a PSD saved with Maximize Compatibility has a picture to compare with";
  const percent = (share: number): string => `${(Math.floor(share * 1000) / 10).toFixed(1)}%`;
  return `${percent(within2)} of content pixels within 2 levels, ${percent(within10)} within 10`;
}

async function verifyFile(
  path: string,
  diff: string | undefined,
  flags: Flags,
  keepsExactDiff: boolean,
): Promise<Verdict["match"]> {
  const verdict = await verify(path, { difference: diff !== undefined }, jobOptionsOf(flags));
  console.log(oneLine(`${verdict.match.padEnd(10)} ${path}: ${summary(verdict)}`));
  for (const warning of verdict.warnings) console.log(`           ${warningText(warning)}`);
  if (diff && verdict.difference && (keepsExactDiff || verdict.match !== "exact")) writeWhole(diff, verdict.difference);
  return verdict.match;
}

async function verifyFolder(folder: string, flags: Flags): Promise<string[]> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.ps[db]$/i.test(name))
    .sort();
  if (names.length === 0) throw invalidParameters(`There is no PSD or PSB file in ${folder}`);
  const matches: string[] = [];
  for (const name of names) {
    try {
      matches.push(await verifyFile(join(folder, name), flags.diff && join(flags.diff, `${name}.png`), flags, false));
    } catch (error) {
      if (!(error instanceof JobError)) throw error;
      console.log(
        oneLine(`error      ${error.message.includes(name) ? "" : `${join(folder, name)}: `}${error.message}`),
      );
      matches.push("error");
    }
  }
  console.log(
    `${names.length} files: ${[...new Set(matches)]
      .sort()
      .map((match) => `${matches.filter((other) => other === match).length} ${match}`)
      .join(", ")}`,
  );
  return matches;
}

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("compare our render with the preview that Photoshop stored; exits 1 if they differ")
    .argument("<input>", "a PSD, or a folder of them")
    .option(
      "--diff <path>",
      "write Photoshop's picture, ours and the error to this PNG, or for a folder into this folder",
    )
    .option("--redraw", "also redraw text, smart objects and shapes from their data, as an edit would");
  withJobFlags(command).action(async (input: string, given: Omit<Flags, "redraw"> & { redraw?: true }) => {
    const flags = { ...given, redraw: given.redraw && REDRAW_KINDS };
    const isFolder = statSync(input, { throwIfNoEntry: false })?.isDirectory();
    const matches = isFolder ? await verifyFolder(input, flags) : [await verifyFile(input, flags.diff, flags, true)];
    if (matches.includes("different") || matches.includes("error")) process.exitCode = 1;
  });
}
