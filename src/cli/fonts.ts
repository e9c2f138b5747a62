import type { Command } from "commander";
import { inJob } from "../api/job.js";
import { type NeededFont, neededFonts } from "../template/needs.js";
import { LayerIndex } from "../template/references.js";
import { traitsOfName } from "../text/fonts/traits.js";
import { type JobFlags, jobOptionsOf, oneLine, printWarnings, withJobFlags } from "./options.js";
import { openInput } from "./render.js";

/** A stand-in that is the same family under another name would still warn, so the font is fetched for that name. */
function isWanted({ name, state, drawnAs = "" }: NeededFont): boolean {
  return state === "missing" || (state === "stand-in" && traitsOfName(drawnAs).family === traitsOfName(name).family);
}

async function listFonts(input: string, flags: JobFlags & { install?: string }): Promise<void> {
  const index = new LayerIndex(await openInput(input, flags));
  const survey = (fontDirs: JobFlags["fontDirs"]): Promise<NeededFont[]> =>
    inJob(jobOptionsOf({ ...flags, fontDirs }), async (context, warnings) => {
      const needed = await neededFonts(index, context);
      printWarnings(warnings);
      return needed;
    });
  const { install, fontDirs: given } = flags;
  let fonts: NeededFont[];
  if (install === undefined) {
    fonts = await survey(given);
  } else {
    const { installFonts, prepareFolder } = await import("./font-packages.js");
    const folders = [prepareFolder(install), ...(given ?? [])];
    const missing = (await survey(folders)).filter(isWanted);
    for (const line of installFonts(
      missing.map(({ name }) => name),
      install,
    ))
      console.error(oneLine(line));
    fonts = await survey(folders);
    console.error(`To use them, add --fonts ${install} to a command`);
  }
  const width = Math.max(...fonts.map(({ name }) => name.length));
  for (const { name, state, drawnAs } of fonts)
    console.log(oneLine(`${name.padEnd(width)}  ${state}${drawnAs ? `  (drawn as ${drawnAs})` : ""}`));
}

export function addFontsCommand(program: Command): void {
  const command = program
    .command("fonts")
    .description("print each font that a PSD uses, and whether it is found, has a stand-in or is missing")
    .argument("<input>", "a path or a URL")
    .option("--install <dir>", "fetch the missing open fonts from npm into this folder");
  withJobFlags(command).action(listFonts);
}
