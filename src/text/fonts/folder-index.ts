import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { messageOf } from "../../base/errors.js";
import { checkpoint } from "../../base/limits.js";
import { homeFolder, unlessRefused, userCachePath, writeToUserCache } from "../../base/user-cache.js";
import { FontFile, type Fontkit, type FontSummary } from "./font-file.js";

// What the fonts in a folder are called and what they cover. It is kept on disk, so a font file is opened once
// when it is installed or changed, and after that only to draw with it.

export interface IndexedFont extends FontSummary {
  readonly path: string;
  /** The file's size and time. */
  readonly stamp: string;
  /** Why the file cannot be read. */
  readonly problem?: string;
}

const FONT_FILE = /\.(ttf|otf|ttc|otc|woff2?|dfont)$/i;
/** A process that keeps running sees new fonts after this long. */
const FRESH_SECONDS = 10;

const indexes = new Map<string, { at: number; fonts: IndexedFont[] }>();

export function systemFontFolders(): string[] {
  const { WINDIR = "C:\\Windows", LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  if (process.platform === "win32")
    return [join(WINDIR, "Fonts"), ...(LOCALAPPDATA ? [join(LOCALAPPDATA, "Microsoft", "Windows", "Fonts")] : [])];
  if (process.platform === "darwin")
    return [join(homeFolder(), "Library", "Fonts"), "/Library/Fonts", "/System/Library/Fonts"];
  const data = XDG_DATA_HOME || join(homeFolder(), ".local", "share");
  return [join(data, "fonts"), join(homeFolder(), ".fonts"), "/usr/local/share/fonts", "/usr/share/fonts"];
}

/** Font files in name order. `seen` ends loops of links. */
export function* fontFiles(folder: string, seen: Set<string>): Generator<{ path: string; stamp: string }> {
  const real = unlessRefused(() => realpathSync(folder));
  if (!real || seen.has(real)) return;
  seen.add(real);
  for (const name of unlessRefused(() => readdirSync(folder).sort()) ?? []) {
    const path = folder + sep + name;
    const stats = unlessRefused(() => statSync(path));
    if (stats?.isDirectory()) yield* fontFiles(path, seen);
    else if (stats?.isFile() && FONT_FILE.test(name) && !name.startsWith("._"))
      yield { path, stamp: `${stats.size}:${stats.mtimeMs}` };
  }
}

function describe(fontkit: Fontkit, path: string, stamp: string): IndexedFont {
  checkpoint();
  try {
    return { path, stamp, ...new FontFile(fontkit, readFileSync(path)).summary };
  } catch (error) {
    return { path, stamp, faces: [], blocks: {}, hasLatin: false, hasColor: false, problem: messageOf(error) };
  }
}

function cachePath(folder: string): string {
  return userCachePath(`fonts-3-${createHash("sha1").update(folder).digest("hex")}.json`);
}

function readCache(folder: string): IndexedFont[] {
  const stored: unknown = unlessRefused(() => JSON.parse(readFileSync(cachePath(folder), "utf8")));
  return Array.isArray(stored) ? stored.filter((font) => Array.isArray(font?.faces) && font.blocks) : [];
}

/** A file that failed is tried again, as the cause may lie outside it: a permission, or a share that was down. */
function retried(fontkit: Fontkit, font: IndexedFont): IndexedFont {
  const again = font.problem === undefined ? font : describe(fontkit, font.path, font.stamp);
  return again.problem === font.problem ? font : again;
}

/** Makes the next look at a folder see what has just been put into it. */
export function forgetFolder(folder: string): void {
  indexes.delete(resolve(folder));
}

/** The fonts in a folder and its subfolders; none if it does not exist. */
export function indexFolder(fontkit: Fontkit, given: string): readonly IndexedFont[] {
  const folder = resolve(given);
  const last = indexes.get(folder);
  if (last && process.uptime() - last.at < FRESH_SECONDS) {
    last.fonts = last.fonts.map((font) => retried(fontkit, font));
    return last.fonts;
  }
  const known = new Map((last?.fonts ?? readCache(folder)).map((font) => [font.path, font]));
  const fonts = [...fontFiles(folder, new Set())].map(({ path, stamp }) => {
    const old = known.get(path);
    return old?.stamp === stamp ? retried(fontkit, old) : describe(fontkit, path, stamp);
  });
  if (fonts.length !== known.size || fonts.some((font) => font !== known.get(font.path)))
    writeToUserCache(cachePath(folder), () => JSON.stringify(fonts));
  indexes.set(folder, { at: process.uptime(), fonts });
  return fonts;
}
