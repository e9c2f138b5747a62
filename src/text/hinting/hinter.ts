import type { Font } from "fontkit";
import { Memo, oncePer } from "../../base/memo.js";
import { type Path, PathBuilder } from "../../raster/path.js";
import { run } from "./interpreter.js";
import { BadProgram, type Code, DEFAULT_SETTINGS, Machine, type Memory, type Size } from "./machine.js";
import { type FontPrograms, type GlyphComponent, type GlyphProgram, readPrograms } from "./programs.js";
import { contoursOf, nearest, PIXEL, type Vector, type Zone, type ZonePoint, zonePoint } from "./zone.js";

const MOST_STEPS = 1_000_000;
/** The steps are shared among a glyph's parts, so their number is bounded too. */
const MOST_PARTS = 64;
const MOST_TWILIGHT = 4096;
const METRIC_POINTS = 4;
/** A point may be moved by half an em, or by this many pixels. A program that moves one further is not used. */
const LEAST_REACH = 4;
const AXES = ["x", "y"] as const;
/** In pixels to the em. Below this, rounding the size would change the letter too much. */
const LEAST_SIZE = 4;
const KEPT_SIZES = 16;
const NO_POINTS: Zone = { points: [], ends: [] };

function copyOf(memory: Memory): Memory {
  const points = memory.twilight.points.map(({ now, original }) => ({
    ...zonePoint(original.x, original.y),
    now: { ...now },
  }));
  return {
    functions: new Map(memory.functions),
    controlValues: [...memory.controlValues],
    storage: new Map(memory.storage),
    twilight: { points, ends: [] },
    settings: { ...(memory.settings.instructControl & 2 ? DEFAULT_SETTINGS : memory.settings) },
  };
}

function toGrid(place: number): number {
  return Math.round(place / PIXEL) * PIXEL;
}

/** A contour's points off the curve steer quadratic curves, and two in a row imply a point halfway between them. */
function addContour(builder: PathBuilder, contour: readonly ZonePoint[]): void {
  const onCurveAfter = (i: number): Vector => {
    const [point, next] = [contour[i], contour[(i + 1) % contour.length]];
    if (next.onCurve) return next.now;
    return point.onCurve ? point.now : { x: (point.now.x + next.now.x) / 2, y: (point.now.y + next.now.y) / 2 };
  };
  const start = onCurveAfter(contour.length - 1);
  builder.moveTo(start.x, start.y);
  for (const [i, { now, onCurve }] of contour.entries()) {
    const end = onCurveAfter(i);
    if (!onCurve) builder.quadraticCurveTo(now.x, now.y, end.x, end.y);
    else if (end !== now) builder.lineTo(end.x, end.y);
  }
  builder.closePath();
}

/** One glyph at one size. */
class GlyphFitter {
  private readonly scale: Vector;
  private parts = 0;

  constructor(
    private readonly font: FontPrograms,
    private readonly memory: Memory,
    private readonly size: Size,
  ) {
    const { pixelsPerEm, unitsPerEm } = size;
    this.scale = { x: (pixelsPerEm.x * PIXEL) / unitsPerEm, y: (pixelsPerEm.y * PIXEL) / unitsPerEm };
  }

  /** The outline's points, then the four that carry the glyph's metrics, of which the first is its origin. */
  fit(id: number): Zone {
    if (++this.parts > MOST_PARTS) throw new BadProgram("a glyph has too many parts");
    const glyph = this.font.glyphs.get(id);
    // Reading the points is what makes opentype.js parse the rest.
    const { points, ends } = glyph.points && glyph.components ? this.assembled(glyph.components) : this.scaled(glyph);
    const left = ((glyph.xMin ?? 0) - glyph.leftSideBearing) * this.scale.x;
    const metrics = [left, left + glyph.advanceWidth * this.scale.x, 0, 0].map((x) => zonePoint(x, 0));
    const zone = { points: [...points, ...metrics], ends };
    if (glyph.instructions?.length && !(this.memory.settings.instructControl & 1)) {
      for (const { now } of metrics) now.x = toGrid(now.x);
      run(new Machine(copyOf(this.memory), this.size, zone, MOST_STEPS / this.parts), glyph.instructions);
    }
    return zone;
  }

  private scaled({ points = [] }: GlyphProgram): Zone {
    return {
      points: points.map(({ x, y, onCurve }) => zonePoint(x * this.scale.x, y * this.scale.y, onCurve)),
      ends: points.flatMap(({ lastPointOfContour }, i) => (lastPointOfContour ? [i] : [])),
    };
  }

  /** Each part is hinted alone, and then placed on the grid. */
  private assembled(components: readonly GlyphComponent[]): Zone {
    const [points, ends]: [ZonePoint[], number[]] = [[], []];
    const aspect = this.scale.x / this.scale.y;
    for (const { glyphIndex, xScale, scale01, scale10, yScale, dx, dy, matchedPoints } of components) {
      const part = this.fit(glyphIndex);
      const turned = part.points.slice(0, -METRIC_POINTS).map(({ now: { x, y }, onCurve }) => ({
        x: nearest(xScale * x + scale10 * y * aspect),
        y: nearest((scale01 * x) / aspect + yScale * y),
        onCurve,
      }));
      const [anchor, own] = matchedPoints ? [points[matchedPoints[0]]?.now, turned[matchedPoints[1]]] : [];
      const offset =
        anchor && own
          ? { x: anchor.x - own.x, y: anchor.y - own.y }
          : { x: toGrid(dx * this.scale.x), y: toGrid(dy * this.scale.y) };
      for (const end of part.ends) ends.push(end + points.length);
      for (const { x, y, onCurve } of turned) points.push(zonePoint(x + offset.x, y + offset.y, onCurve));
    }
    return { points, ends };
  }
}

/** Runs a TrueType font's own instructions, which fit its glyphs to the pixel grid. */
export class Hinter {
  private readonly sizes = new Memo<Memory | undefined>(KEPT_SIZES);

  constructor(private readonly font: FontPrograms) {}

  /** The glyph's advance in whole pixels. Undefined if the font's programs fail. */
  advance(id: number, pixelsPerEm: number): number | undefined {
    const [left, right] = this.fit(id, { x: pixelsPerEm, y: pixelsPerEm })?.points.slice(-METRIC_POINTS) ?? [];
    return right && Math.round((right.now.x - left.now.x) / PIXEL);
  }

  /** The glyph in ems, with y pointing down. Undefined if the font's programs fail. */
  outline(id: number, pixelsPerEm: Vector): Path | undefined {
    const zone = this.fit(id, pixelsPerEm);
    if (!zone) return undefined;
    const builder = new PathBuilder();
    for (const contour of contoursOf(zone)) addContour(builder, contour);
    const origin = zone.points[zone.points.length - METRIC_POINTS].now.x;
    const toEms = ({ x, y }: Vector): Vector => ({
      x: (x - origin) / PIXEL / pixelsPerEm.x,
      y: -y / PIXEL / pixelsPerEm.y,
    });
    return builder.path.map(({ points, closed }) => ({ points: points.map(toEms), closed }));
  }

  /** Instructions are written for whole sizes, so a letter is drawn at the nearest, as in Photoshop. */
  fit(id: number, { x, y }: Vector): Zone | undefined {
    const pixelsPerEm = { x: Math.round(x), y: Math.round(y) };
    if (Math.min(pixelsPerEm.x, pixelsPerEm.y) < LEAST_SIZE) return undefined;
    const size = { pixelsPerEm, unitsPerEm: this.font.unitsPerEm };
    const memory = this.sizes.get(`${pixelsPerEm.x} ${pixelsPerEm.y}`, () => unlessBad(() => this.prepare(size)));
    const zone = memory && unlessBad(() => new GlyphFitter(this.font, memory, size).fit(id));
    const strays = ({ now, original }: ZonePoint): boolean =>
      AXES.some(
        (axis) => !(Math.abs(now[axis] - original[axis]) <= PIXEL * Math.max(LEAST_REACH, pixelsPerEm[axis] / 2)),
      );
    return zone?.points.some(strays) ? undefined : zone;
  }

  /** Runs the font's program, and then its program for a size. */
  private prepare(size: Size): Memory {
    const { fpgm = [], prep = [], cvt = [], maxp } = this.font.tables;
    const scale = (Math.max(size.pixelsPerEm.x, size.pixelsPerEm.y) * PIXEL) / size.unitsPerEm;
    // Some fonts use a few more twilight points than they declare.
    const points = Array.from({ length: Math.min(MOST_TWILIGHT, (maxp.maxTwilightPoints ?? 0) + 4) }, () =>
      zonePoint(0, 0),
    );
    const memory: Memory = {
      functions: new Map(),
      controlValues: cvt.map((units) => nearest(units * scale)),
      storage: new Map(),
      twilight: { points, ends: [] },
      settings: { ...DEFAULT_SETTINGS },
    };
    for (const code of [fpgm, prep] as Code[]) run(new Machine(memory, size, NO_POINTS, MOST_STEPS), code);
    return memory;
  }
}

/** Broken tables and broken programs alike leave the glyph to be drawn without them. */
function unlessBad<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const hinterOf = oncePer((font: Font): Hinter | undefined => {
  const programs = unlessBad(() => readPrograms(font));
  return programs && new Hinter(programs);
});
