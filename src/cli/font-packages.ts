import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import spawn from "cross-spawn";
import { extract } from "tar";
import { JobError } from "../base/errors.js";
import { Memo } from "../base/memo.js";
import { addAlias } from "../text/fonts/aliases.js";
import { forgetFolder } from "../text/fonts/folder-index.js";
import type { FontStyle } from "../text/fonts/traits.js";
import { type FontGuess, guessesFor } from "./font-names.js";

// Open fonts from the npm packages that hold whole TrueType files. The user's own npm fetches them, with its settings.

interface FontPackage {
  name: string;
  /** The path of the fonts' licence in it. */
  licence: string;
  /** Undefined for a file that is none of its fonts. */
  styleOf(path: string): Omit<FontStyle, "width"> | undefined;
}

const SCOPE = "@expo-google-fonts";
/** Such as `OpenSans_700Bold_Italic.ttf`. */
const GOOGLE_FILE = /_(\d{3})[A-Za-z]*(_Italic)?\.ttf$/;
const SELAWIK_WEIGHTS: Record<string, number> = { l: 300, sl: 350, "": 400, sb: 600, b: 700 };
/** Its makers publish Selawik only in their stylesheet's package. */
const SELAWIK: FontPackage = {
  name: "winstrap",
  licence: "dist/fonts/LICENSE.txt",
  styleOf(path) {
    const weight = SELAWIK_WEIGHTS[/dist.fonts.selawk(s?[lb]?)\.ttf$/.exec(path)?.[1] ?? "none"];
    return weight ? { weight, isItalic: false } : undefined;
  },
};

function packageOf(family: string): FontPackage {
  const styleOf: FontPackage["styleOf"] = (path) => {
    const [, digits, italic] = GOOGLE_FILE.exec(path) ?? [];
    return digits ? { weight: Number(digits), isItalic: Boolean(italic) } : undefined;
  };
  return family === "selawik" ? SELAWIK : { name: `${SCOPE}/${family}`, licence: "LICENSE_FONT", styleOf };
}

export function prepareFolder(folder: string): string {
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Unpacks a package into `folder`. Undefined if npm has none of that name. */
function unpacked({ name, licence, styleOf }: FontPackage, folder: string): string | undefined {
  const args = ["pack", name, "--ignore-scripts", "--loglevel=error", "--pack-destination", prepareFolder(folder)];
  const { status, stderr, error } = spawn.sync("npm", args, { encoding: "utf8" });
  if (status !== 0 && /E404|ETARGET|ENOVERSIONS/.test(stderr ?? "")) return undefined;
  if (status !== 0)
    throw new JobError("download_error", `npm cannot fetch ${name}: ${error?.message ?? stderr.trim()}`);
  const [tarball] = readdirSync(folder);
  const filter = (path: string): boolean => styleOf(path) !== undefined || path.endsWith(licence);
  extract({ file: join(folder, tarball), cwd: folder, strip: 1, sync: true, filter });
  return folder;
}

/** A family's only font is the one that is meant, unless the name asks for another. */
function fileFor(
  { weight, isItalic }: FontGuess["style"],
  { styleOf }: FontPackage,
  folder: string,
): string | undefined {
  const fonts = readdirSync(folder, { recursive: true, encoding: "utf8" }).flatMap((path) => {
    const style = styleOf(path);
    return style ? [{ path, ...style }] : [];
  });
  const exact = fonts.find((font) => font.weight === (weight ?? 400) && font.isItalic === (isItalic ?? false));
  const isOnly = fonts.length === 1 && weight === undefined && (fonts[0].isItalic || !isItalic);
  return (exact ?? (isOnly ? fonts[0] : undefined))?.path;
}

/** Gives a line about what became of the font. */
function install(font: string, target: string, fetch: (family: string) => string | undefined): string {
  let outcome = `not among the open fonts of ${SCOPE}`;
  for (const { family, style, isTwin } of guessesFor(font)) {
    if (family.startsWith("texgyre")) return "its twin is one of the TeX Gyre fonts: install those from CTAN";
    const [source, folder] = [packageOf(family), fetch(family)];
    const file = folder && fileFor(style, source, folder);
    if (folder && !file) outcome = `${source.name} has no such style`;
    if (!folder || !file) continue;
    const licence = join(folder, source.licence);
    copyFileSync(join(folder, file), join(target, basename(file)));
    if (existsSync(licence)) copyFileSync(licence, join(target, `${family}-LICENSE.txt`));
    if (!isTwin) addAlias(target, font, basename(file));
    return `fetched ${isTwin ? "its twin " : ""}${basename(file)} from ${source.name}`;
  }
  return outcome;
}

/** Puts each font that npm has into `target`, beside its licence, and yields a line about each. */
export function* installFonts(postScriptNames: readonly string[], target: string): Generator<string> {
  const scratch = mkdtempSync(join(tmpdir(), "psd-composite-fonts-"));
  const folders = new Memo<string | undefined>(Infinity);
  const fetch = (family: string): string | undefined =>
    folders.get(family, () => unpacked(packageOf(family), join(scratch, family)));
  try {
    for (const font of postScriptNames) yield `${font}: ${install(font, target, fetch)}`;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
    forgetFolder(target);
  }
}
