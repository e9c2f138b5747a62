import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import spawn from "cross-spawn";
import { extract } from "tar";
import { JobError } from "../base/errors.js";
import { traitsOfName } from "../text/fonts/traits.js";

// Open fonts from the npm packages that hold whole TrueType files. The user's own npm fetches them, with its settings.

const SCOPE = "@expo-google-fonts";
const LICENCE = "LICENSE_FONT";
/** Such as `OpenSans_700Bold_Italic.ttf`. */
const FONT_FILE = /_(\d{3})[A-Za-z]*(_Italic)?\.ttf$/;
/** Families that have been published under a new name since designers installed them. */
const RENAMED: Record<string, string> = { muli: "mulish" };

export function prepareFolder(folder: string): string {
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** `OpenSans-BoldItalic` is in `open-sans`, and `PTSans-NarrowBold` in `pt-sans-narrow`. */
function packageNameOf(postScriptName: string): string {
  const [family, style = ""] = postScriptName.split(/[-_]/);
  const width = /Condensed|Narrow|Caption/.exec(style)?.[0] ?? "";
  const words = `${family}${width}`.replace(/(Roman|Italic)$/, "").match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [];
  const name = words.join("-").toLowerCase();
  return RENAMED[name] ?? name;
}

/** Unpacks a package into a new folder under `scratch`. Undefined if npm has none of that name. */
function unpacked(name: string, scratch: string): string | undefined {
  const folder = prepareFolder(join(scratch, name));
  const args = ["pack", `${SCOPE}/${name}`, "--ignore-scripts", "--loglevel=error", "--pack-destination", folder];
  const { status, stderr, error } = spawn.sync("npm", args, { encoding: "utf8" });
  if (status !== 0 && /E404|ETARGET|ENOVERSIONS/.test(stderr ?? "")) return undefined;
  if (status !== 0)
    throw new JobError("download_error", `npm cannot fetch ${SCOPE}/${name}: ${error?.message ?? stderr.trim()}`);
  const [tarball] = readdirSync(folder);
  const filter = (path: string): boolean => FONT_FILE.test(path) || basename(path) === LICENCE;
  extract({ file: join(folder, tarball), cwd: folder, strip: 1, sync: true, filter });
  return folder;
}

function fileFor(postScriptName: string, folder: string): string | undefined {
  const { weight, isItalic } = traitsOfName(postScriptName);
  return readdirSync(folder, { recursive: true, encoding: "utf8" }).find((path) => {
    const [, digits, italic] = FONT_FILE.exec(path) ?? [];
    return Number(digits) === weight && Boolean(italic) === isItalic;
  });
}

/** Puts each font that npm has into `target`, beside its licence, and yields a line about each. */
export function* installFonts(postScriptNames: readonly string[], target: string): Generator<string> {
  const scratch = mkdtempSync(join(tmpdir(), "psd-composite-fonts-"));
  const folders = new Map<string, string | undefined>();
  try {
    for (const font of postScriptNames) {
      const name = packageNameOf(font);
      if (!folders.has(name)) folders.set(name, name ? unpacked(name, scratch) : undefined);
      const folder = folders.get(name);
      const file = folder && fileFor(font, folder);
      if (!folder || !file) {
        yield `${font}: ${folder ? `${SCOPE}/${name} has no such style` : `not among the open fonts of ${SCOPE}`}`;
        continue;
      }
      copyFileSync(join(folder, file), join(target, basename(file)));
      if (existsSync(join(folder, LICENCE))) copyFileSync(join(folder, LICENCE), join(target, `${name}-LICENSE.txt`));
      yield `${font}: fetched ${basename(file)} from ${SCOPE}/${name}`;
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
