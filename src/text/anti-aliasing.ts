import type { Point } from "../base/matrix.js";
import type { AntiAliasing } from "./model.js";
import type { SampleGrid } from "./sampling.js";

// What each anti-aliasing mode does to a letter, as measured on the pixels that Photoshop stored.

export interface Rasterisation {
  /** Without a grid, the outline is filled as any other path. */
  readonly grid?: SampleGrid;
  /** The font's instructions are run at this many times the size, across and down. */
  readonly hintScale?: Point;
  /** Whether a font without instructions is fitted to whole pixels by its shape. */
  readonly fitsShape?: boolean;
  /** How many places within a pixel a letter may start at, across and down. */
  readonly steps: Point;
}

/** Of a letter on the canvas, in pixels. */
export interface LetterSize {
  readonly em: number;
  /** The width of its font's upright strokes. */
  readonly stem: number;
  /** Whether its baseline is level. No other letter is hinted. */
  readonly isLevel: boolean;
}

const QUARTERS: Point = { x: 4, y: 4 };
const WHOLE: Point = { x: 1, y: 1 };

/** Sharp letters of this many pixels to the em are filled as paths. In the other modes only far larger ones are. */
const [SHARP_PATHS_FROM, PATHS_FROM] = [150, 300];

function seventeenLevels(share: number): number {
  return Math.min(255, Math.round(16 * share) * 16);
}

/** A half is rounded down. */
function sixteenLevels(share: number): number {
  return Math.abs(Math.ceil(15 * share - 0.5)) * 17;
}

/** Sharp and Crisp letters stand on a whole pixel, and the larger they are, the fewer places they may start at. */
function levelSteps(em: number): Point {
  if (em < 23) return { x: 4, y: 1 };
  return em < 31 ? { x: 2, y: 1 } : WHOLE;
}

/** Sharp darkens thin fonts: by three sixteenths of a pixel on either side for the thinnest. */
function darkening(stem: number): number {
  return [0.6, 1.6, 2.4].filter((limit) => stem < limit).length;
}

function sharp({ em, stem, isLevel }: LetterSize): Rasterisation {
  if (!isLevel) return crisp({ em, stem, isLevel });
  const grid = { samples: { x: 8, y: 2 }, widening: darkening(stem), tone: sixteenLevels };
  return { grid, hintScale: { x: 8, y: 1 }, fitsShape: true, steps: levelSteps(em) };
}

function crisp({ em, isLevel }: LetterSize): Rasterisation {
  return {
    grid: { samples: QUARTERS, tone: sixteenLevels },
    hintScale: QUARTERS,
    steps: isLevel ? levelSteps(em) : QUARTERS,
  };
}

function smooth(): Rasterisation {
  return { grid: { samples: QUARTERS, tone: seventeenLevels }, hintScale: QUARTERS, steps: QUARTERS };
}

function strong(): Rasterisation {
  return { ...smooth(), grid: { samples: QUARTERS, widening: 1, deepens: true, tone: seventeenLevels } };
}

function none(): Rasterisation {
  const grid = { samples: WHOLE, tone: (share: number): number => 255 * share };
  return { grid, hintScale: WHOLE, fitsShape: true, steps: WHOLE };
}

/** The system draws these, so they vary by machine. Windows fits letters to whole rows, and smooths small ones only across. */
function platform({ em }: LetterSize): Rasterisation {
  const tone = (share: number): number => sixteenLevels(share ** 0.75);
  const rows = em <= 20 ? 1 : 5;
  return {
    grid: { samples: { x: 6, y: rows }, tone },
    hintScale: { x: 6, y: 1 },
    fitsShape: rows === 1,
    steps: WHOLE,
  };
}

const MODES: Record<AntiAliasing, (size: LetterSize) => Rasterisation> = {
  none,
  sharp,
  crisp,
  smooth,
  strong,
  platform,
  platform_lcd: platform,
  platform_gray: platform,
};

export function rasterisationOf(mode: AntiAliasing, size: LetterSize): Rasterisation {
  if (size.em < (mode === "sharp" ? SHARP_PATHS_FROM : PATHS_FROM)) return MODES[mode](size);
  return { steps: size.isLevel ? WHOLE : QUARTERS };
}

/** The system's modes set letters a whole number of pixels apart. */
export function hasWholeAdvances(mode: AntiAliasing): boolean {
  return MODES[mode] === platform;
}
