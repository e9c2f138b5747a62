import { existsSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { assetPath } from "../../base/assets.js";
import { messageOf } from "../../base/errors.js";
import { Memo } from "../../base/memo.js";
import type { Warn } from "../../base/warnings.js";
import { wantsColor } from "../unicode.js";
import { aliasesIn } from "./aliases.js";
import type { DamagedFont, Face } from "./face.js";
import { type IndexedFont, indexFolder, systemFontFolders } from "./folder-index.js";
import { axesInName, blockOf, FontFile, type Fontkit, type FontSummary } from "./font-file.js";
import { NARROWED, standInFor, twinFamilyOf } from "./stand-ins.js";
import {
  BOLD_WEIGHT,
  distanceBetween,
  type FontStyle,
  foldFamily,
  NORMAL_WIDTH,
  type Traits,
  traitsOfName,
} from "./traits.js";

interface FontSettings {
  fontDirs?: readonly string[];
  systemFonts?: boolean;
}

export interface FoundFont {
  readonly face: Face;
  /** Whether it is another font with the letter widths of the one that was asked for. */
  readonly standsIn: boolean;
}

/** A font that was found by its family, and the style that it has. */
export type StyledFace = FoundFont & FontStyle;

/** A file that a job was given, or one on disk. */
type Source = (FontSummary & { readonly file: FontFile }) | IndexedFont;

interface Candidate extends Traits {
  readonly name: string;
  readonly families: readonly string[];
  readonly source: Source;
}

export const DEFAULT_FONT = "ArialMT";

const BUNDLED: readonly IndexedFont[] = (["Sans", "Serif", "Mono"] as const).flatMap((family) =>
  ["Regular", "Bold", "Italic", "BoldItalic"].map((style) => {
    const face = {
      name: `Liberation${family}-${style}`.replace("-Regular", ""),
      family: `liberation${family.toLowerCase()}`,
      families: [`liberation${family.toLowerCase()}`],
      weight: style.includes("Bold") ? 700 : 400,
      width: NORMAL_WIDTH,
      isItalic: style.includes("Italic"),
      kind: family.toLowerCase() as Lowercase<typeof family>,
    };
    const path = assetPath("fonts", `Liberation${family}-${style}.ttf`);
    return { path, stamp: "", faces: [face], blocks: {}, hasLatin: true, hasColor: false };
  }),
);

/** A font of the wanted family is nearer than any of another that is less than this far off in style. */
const SAME_FAMILY = 3.5;
/** The bundled fonts look the same on every machine, so another has to be nearer by this much. */
const BUNDLED_LEAD = 0.75;

// Opened fonts are shared by the jobs of a process; which of them a job may use is its library's business.
const KEPT_FILES = 48;
const filesByPath = new Memo<FontFile>(KEPT_FILES);
const filesByContent: { bytes: Uint8Array; file: FontFile }[] = [];

function openBytes(fontkit: Fontkit, bytes: Uint8Array): FontFile {
  const known = filesByContent.find((kept) => Buffer.compare(kept.bytes, bytes) === 0);
  if (known) return known.file;
  const file = new FontFile(fontkit, bytes);
  if (filesByContent.unshift({ bytes, file }) > KEPT_FILES) filesByContent.pop();
  return file;
}

function candidatesIn(sources: readonly Source[]): Candidate[] {
  return sources.flatMap((source) => source.faces.map((face) => ({ ...face, source })));
}

function byLeast(candidates: readonly Candidate[], cost: (candidate: Candidate) => number): Candidate[] {
  return candidates.toSorted((a, b) => cost(a) - cost(b));
}

function hasSameStyle(a: Traits, b: Traits): boolean {
  return a.weight === b.weight && a.width === b.width && a.isItalic === b.isItalic;
}

/** The fonts that one job can use: those supplied, then `fontDirs`, the system's and the bundled ones. */
export class FontLibrary {
  private readonly supplied: Source[] = [];
  private readonly damaged = new Set<Face>();
  private readonly folders = new Memo<readonly IndexedFont[]>(Infinity);
  private readonly aliases = new Memo<ReadonlyMap<string, unknown>>(Infinity);
  private found = new Memo<FoundFont | undefined>(Infinity);
  private chosen = new Memo<Face | undefined>(Infinity);

  private constructor(
    private readonly fontkit: Fontkit,
    private readonly settings: FontSettings,
    private readonly warn: Warn,
  ) {}

  static async open(settings: FontSettings, warn: Warn): Promise<FontLibrary> {
    const library = new FontLibrary(await import("fontkit"), settings, warn);
    for (const folder of settings.fontDirs ?? []) {
      if (!existsSync(folder)) warn("font_not_loaded", `The font folder ${folder} does not exist`);
      for (const { path, problem } of library.fontsIn(folder)) if (problem) library.skip(path, problem);
    }
    return library;
  }

  /** Adds a font file for this job alone. `label` names it if it is damaged. */
  supply(bytes: Uint8Array, label: string): void {
    try {
      const file = openBytes(this.fontkit, bytes);
      file.face(file.summary.faces[0].name);
      this.supplied.push({ ...file.summary, file });
    } catch (error) {
      this.skip(label, messageOf(error));
    }
  }

  /** Stops using a face that failed while it was drawn with. */
  reject({ face, message }: DamagedFont): void {
    this.skip(face.name, message);
    this.damaged.add(face);
    this.found = new Memo(Infinity);
    this.chosen = new Memo(Infinity);
  }

  /** The font of this name, or one with the same letter widths. */
  find(postScriptName: string): FoundFont | undefined {
    return this.found.get(postScriptName, () => {
      const face = this.named(postScriptName) ?? this.fetchedFor(postScriptName);
      if (face) return { face, standsIn: false };
      const twin = this.twinOf(postScriptName);
      return twin && { face: twin, standsIn: true };
    });
  }

  /** As SVG and PDF name a font: by its family and a style, or else by its PostScript name. */
  ofFamily(family: string, style: FontStyle): StyledFace | undefined {
    const folded = foldFamily(family);
    for (const shelf of this.shelves()) {
      const members = candidatesIn(shelf).filter(({ families }) => families.includes(folded));
      const found = this.nearestInStyle(members, style);
      if (found) return found;
    }
    const name = family.replaceAll(" ", "");
    const suffix = `${style.weight >= BOLD_WEIGHT ? "Bold" : ""}${style.isItalic ? "Italic" : ""}`;
    for (const each of suffix ? [`${name}-${suffix}`, name] : [name]) {
      const found = this.find(each);
      if (found) return { ...traitsOfName(each), ...found };
    }
    return undefined;
  }

  /** The face nearest to `style` in a file that only its caller uses. Throws if the file is no font. */
  ofFile(bytes: Uint8Array, style: FontStyle): StyledFace {
    const file = new FontFile(this.fontkit, bytes, "Embedded");
    file.face(file.summary.faces[0].name);
    return this.nearestInStyle(candidatesIn([{ ...file.summary, file }]), style) as StyledFace;
  }

  /** The font at hand that looks most like a missing one, going by its name. */
  nearest(postScriptName: string): Face | undefined {
    return this.chosen.get(`nearest ${postScriptName}`, () => {
      const wanted = traitsOfName(postScriptName);
      const isNarrow = wanted.width <= NARROWED.width;
      // Any font can be narrowed, which does nearly as well as one that was drawn narrow.
      const asUsed = (other: Traits): Traits =>
        isNarrow && other.width === NORMAL_WIDTH ? { ...other, width: NARROWED.width + 0.5 } : other;
      const cost = (other: Candidate): number => {
        const isRelated = other.family === wanted.family;
        const distance = distanceBetween(wanted, isRelated ? { ...asUsed(other), kind: wanted.kind } : asUsed(other));
        return (
          distance - (isRelated ? SAME_FAMILY : 0) - (BUNDLED.includes(other.source as IndexedFont) ? BUNDLED_LEAD : 0)
        );
      };
      const sources = [...this.shelves()].flat().filter(({ hasLatin, hasColor }) => hasLatin && !hasColor);
      for (const candidate of byLeast(candidatesIn(sources), cost)) {
        const face = this.faceOf(candidate);
        if (face)
          return isNarrow && candidate.width === NORMAL_WIDTH ? face.fittedTo({ widthScale: NARROWED.scale }) : face;
      }
      return undefined;
    });
  }

  /**
   * A face that has `character`, for text in the font `postScriptName`. Another file of that very font comes first,
   * since web fonts are split by script. After that it is the nearest in style, from the first shelf that has one.
   */
  fallback(character: string, codePoints: readonly number[], postScriptName: string): Face | undefined {
    return this.chosen.get(`${character} ${postScriptName}`, () => {
      const [wanted, block, inColor] = [traitsOfName(postScriptName), blockOf(codePoints[0]), wantsColor(character)];
      const cost = (other: Candidate): number => {
        const kinship = other.family === wanted.family ? SAME_FAMILY : 0;
        // Of fonts that are as near, the best is one whose name says its kind, and then one that has most of the script.
        const plainness = Number(other.family.includes(wanted.kind)) / 4 + (other.source.blocks[block] ?? 0) / 1000;
        return distanceBetween(wanted, other) - kinship - plainness;
      };
      const covering = (sources: readonly Source[]): Candidate[] =>
        candidatesIn(sources.filter((source) => source.blocks[block] > 0 || BUNDLED.includes(source as IndexedFont)));
      const hasAll = (face: Face): boolean => codePoints.every((codePoint) => face.has(codePoint));
      // Several files of a split emoji font may have the parts of a sequence, and only one the picture that they make.
      const joinsAll = (face: Face): boolean =>
        hasAll(face) && face.shape(character, []).filter(({ advance }) => advance > 0).length === 1;
      const first = (candidates: readonly Candidate[]): Face | undefined => {
        const nearestFirst = byLeast(candidates, cost);
        return (inColor ? this.firstFace(nearestFirst, joinsAll) : undefined) ?? this.firstFace(nearestFirst, hasAll);
      };
      const [supplied, ...folders] = [...this.shelves()].slice(0, -1).map(covering);
      // The bundled fonts are ahead of the folders, so that what they have looks the same on every machine.
      const shelves = [supplied, byLeast(covering(BUNDLED), cost).slice(0, 1), ...folders];
      const own = shelves.flat().filter(({ name }) => name === postScriptName);
      const [colored, plain] = [true, false].map((hasColor) =>
        shelves.map((shelf) => shelf.filter(({ source }) => source.hasColor === hasColor)),
      );
      const inOrder = inColor ? [...colored, own, ...plain] : [own, ...plain, ...colored];
      return inOrder.reduce<Face | undefined>((face, candidates) => face ?? first(candidates), undefined);
    });
  }

  private skip(label: string, problem: string): void {
    this.warn("font_not_loaded", `The font ${label} is damaged or is no font, and is not used: ${problem}`);
  }

  private fontsIn(folder: string): readonly IndexedFont[] {
    return this.folders.get(folder, () => indexFolder(this.fontkit, folder));
  }

  private nearestInStyle(candidates: readonly Candidate[], style: FontStyle): StyledFace | undefined {
    const cost = (other: Candidate): number =>
      distanceBetween({ ...style, kind: other.kind }, other) + Number(!other.source.hasLatin) / 4;
    for (const candidate of byLeast(candidates, cost)) {
      const face = this.faceOf(candidate);
      const { weight, width, isItalic } = candidate;
      if (face) return { face, standsIn: false, weight, width, isItalic };
    }
    return undefined;
  }

  /** The places to look in, in order. A folder is indexed only when the search reaches it. */
  private *shelves(): Generator<readonly Source[]> {
    const { fontDirs = [], systemFonts = true } = this.settings;
    yield this.supplied;
    for (const folder of fontDirs) yield this.fontsIn(folder);
    if (systemFonts) yield systemFontFolders().flatMap((folder) => this.fontsIn(folder));
    yield BUNDLED;
  }

  private faceOf({ source, name }: Pick<Candidate, "source" | "name">): Face | undefined {
    try {
      const open = ({ path }: IndexedFont): FontFile => new FontFile(this.fontkit, readFileSync(path));
      const file = "file" in source ? source.file : filesByPath.get(source.path + source.stamp, () => open(source));
      const face = file.face(name);
      return face && !this.damaged.has(face) ? face : undefined;
    } catch (error) {
      this.skip("file" in source ? name : source.path, messageOf(error));
      return undefined;
    }
  }

  private firstFace(
    candidates: readonly Pick<Candidate, "source" | "name">[],
    suits: (face: Face) => boolean = () => true,
  ): Face | undefined {
    for (const candidate of candidates) {
      const face = this.faceOf(candidate);
      if (face && suits(face)) return face;
    }
    return undefined;
  }

  /** Of several files with one name, the one with the Latin letters and the style that the name says is the font. */
  private named(name: string): Face | undefined {
    for (const shelf of this.shelves()) {
      const files = candidatesIn(shelf.filter(({ faces }) => faces.some((face) => face.name === name)));
      const cost = (other: Candidate): number =>
        distanceBetween(traitsOfName(name), other) + Number(!other.source.hasLatin) / 2;
      const instances = shelf
        .filter(({ instancePrefix }) => axesInName(name, instancePrefix))
        .map((source) => ({ source, name }));
      const face = this.firstFace([
        ...byLeast(
          files.filter((other) => other.name === name),
          cost,
        ),
        ...instances,
      ]);
      if (face) return face;
    }
    return undefined;
  }

  /** The file that `fonts --install` took for a name. */
  private fetchedFor(name: string): Face | undefined {
    const isListed = ({ path }: IndexedFont): boolean =>
      this.aliases.get(dirname(path), () => aliasesIn(dirname(path))).get(name) === basename(path);
    return this.firstFace(
      candidatesIn([...this.shelves()].flat().filter((source) => "path" in source && isListed(source))),
    );
  }

  /** A font that was drawn to another's letter widths, or the same one under another name, as `OpenSans-Regular` for `OpenSans`. */
  private twinOf(name: string): Face | undefined {
    const standIn = standInFor(name);
    const bundled = standIn && this.firstFace(candidatesIn(BUNDLED).filter((other) => other.name === standIn.face));
    if (bundled) return bundled.fittedTo(standIn.fit);
    const wanted = traitsOfName(name);
    const families = [wanted.family, twinFamilyOf(wanted.family)];
    const candidates = candidatesIn([...this.shelves()].flat().filter(({ hasLatin }) => hasLatin));
    return this.firstFace(candidates.filter((other) => families.includes(other.family) && hasSameStyle(wanted, other)));
  }
}
