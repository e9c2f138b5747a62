import { nearest, PIXEL, type Vector, type Zone, type ZonePoint } from "./zone.js";

// The state that TrueType instructions work on. The names of its parts are those of the OpenType specification.

/** A font's program has broken a rule or a bound. The glyph is then drawn without it. */
export class BadProgram extends Error {}

export type Code = ArrayLike<number>;

/** The body of a function that a program has defined. */
export interface Routine {
  readonly code: Code;
  readonly start: number;
}

/** Distances go to `phase` plus a multiple of `period`. They go up once they are within `threshold` of one. */
export interface Rounding {
  readonly period: number;
  readonly phase: number;
  readonly threshold: number;
}

export const TO_GRID: Rounding = { period: PIXEL, phase: 0, threshold: PIXEL / 2 };
export const X_AXIS: Vector = { x: 1, y: 0 };
export const Y_AXIS: Vector = { x: 0, y: 1 };

/** What a font's size program may set for all of its glyphs. */
export const DEFAULT_SETTINGS = {
  minimumDistance: PIXEL,
  controlValueCutIn: (17 * PIXEL) / 16,
  singleWidthCutIn: 0,
  singleWidth: 0,
  deltaBase: 9,
  deltaShift: 3,
  autoFlip: true,
  /** Bit 0 turns the glyphs' instructions off, and bit 1 makes them ignore these settings. */
  instructControl: 0,
};

/** What lasts from one program to the next. */
export interface Memory {
  readonly functions: Map<number, Routine>;
  /** In 64ths of a pixel at the larger of the two sizes. */
  readonly controlValues: number[];
  readonly storage: Map<number, number>;
  readonly twilight: Zone;
  readonly settings: typeof DEFAULT_SETTINGS;
}

export interface Size {
  /** Pixels to the em, across and up. */
  readonly pixelsPerEm: Vector;
  readonly unitsPerEm: number;
}

const DEEPEST_STACK = 1 << 16;

export class Machine {
  readonly stack: number[] = [];
  readonly settings: Memory["settings"];
  /** zp0, zp1 and zp2. */
  readonly zones: [Zone, Zone, Zone];
  /** rp0, rp1 and rp2. */
  readonly references = [0, 0, 0];
  /** Distances are measured along `projection`, and those in the original outline along `dual`. */
  projection = X_AXIS;
  dual = X_AXIS;
  /** Points move along this. */
  freedom = X_AXIS;
  rounding = TO_GRID;
  loop = 1;

  constructor(
    readonly memory: Memory,
    readonly size: Size,
    readonly glyph: Zone,
    private stepsLeft: number,
  ) {
    this.settings = memory.settings;
    this.zones = [glyph, glyph, glyph];
  }

  /** Every instruction and every point that it goes over is counted, so no program can run long. */
  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw new BadProgram("it runs too long");
  }

  push(value: number | boolean): void {
    if (this.stack.push(Number(value) | 0) > DEEPEST_STACK) throw new BadProgram("its stack overflows");
  }

  /** Real fonts do pop an empty stack, and count on getting 0. */
  pop(): number {
    return this.stack.pop() ?? 0;
  }

  point(zone: number, index: number): ZonePoint {
    const point = this.zones[zone].points[index];
    if (!point) throw new BadProgram(`it has no point ${index}`);
    return point;
  }

  /** The points that an instruction repeats over. */
  popPoints(zone: number): ZonePoint[] {
    this.spend(this.loop);
    const points = Array.from({ length: this.loop }, () => this.point(zone, this.pop()));
    this.loop = 1;
    return points;
  }

  isTwilight(zone: number): boolean {
    return this.zones[zone] === this.memory.twilight;
  }

  get largerSize(): number {
    return Math.max(this.size.pixelsPerEm.x, this.size.pixelsPerEm.y);
  }

  /** Pixels to the em along the projection vector, as a share of the larger size. */
  get stretch(): number {
    const { x, y } = this.size.pixelsPerEm;
    return x === y ? 1 : Math.hypot(x * this.projection.x, y * this.projection.y) / this.largerSize;
  }

  get projectedSize(): number {
    return Math.round(this.largerSize * this.stretch);
  }

  fromFontUnits(units: number): number {
    return nearest((units * PIXEL * this.largerSize) / this.size.unitsPerEm);
  }

  controlValue(index: number): number {
    return nearest((this.memory.controlValues[index] ?? 0) * this.stretch);
  }

  setControlValue(index: number, value: number): void {
    if (index in this.memory.controlValues) this.memory.controlValues[index] = nearest(value / this.stretch);
  }

  round(distance: number): number {
    const { period, phase, threshold } = this.rounding;
    const rounded = Math.floor((Math.abs(distance) - phase + threshold) / period) * period + phase;
    const size = rounded < 0 ? phase : Math.round(rounded);
    return distance < 0 ? -size : size;
  }

  /** How far `to` lies beyond `from`, or beyond the origin. */
  measure(to: Vector, from: Vector = { x: 0, y: 0 }, along: Vector = this.projection): number {
    return nearest((to.x - from.x) * along.x + (to.y - from.y) * along.y);
  }

  /** The step along the freedom vector that changes a point's projection by `distance`. */
  stepFor(distance: number): Vector {
    const { freedom, projection } = this;
    const cosine = freedom.x * projection.x + freedom.y * projection.y;
    // Vectors at nearly a right angle would throw the point far away.
    const length = Math.abs(cosine) < 1 / 16 ? distance : distance / cosine;
    return { x: nearest(freedom.x * length), y: nearest(freedom.y * length) };
  }

  shift({ now, touched }: ZonePoint, step: Vector, touches: boolean = true): void {
    now.x += step.x;
    now.y += step.y;
    touched.x ||= touches && this.freedom.x !== 0;
    touched.y ||= touches && this.freedom.y !== 0;
  }

  move(point: ZonePoint, distance: number): void {
    this.shift(point, this.stepFor(distance));
  }
}
