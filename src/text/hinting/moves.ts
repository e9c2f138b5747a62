import type { Machine } from "./machine.js";
import { contoursOf, nearest, PIXEL, type Vector, type ZonePoint } from "./zone.js";

// The instructions that move points. `flags` are the low bits of the opcode.

const SETS_RP0 = 16;
const KEEPS_MINIMUM = 8;
const ROUNDS = 4;

/** Twilight points have no outline to start from, so the instruction that first places one gives it its origin. */
export function placeTwilight(point: ZonePoint, { x, y }: Vector): void {
  for (const place of [point.now, point.original, point.exact]) Object.assign(place, { x: nearest(x), y: nearest(y) });
}

function alongFreedom({ freedom }: Machine, from: Vector, distance: number): Vector {
  return { x: from.x + freedom.x * distance, y: from.y + freedom.y * distance };
}

/** MDAP */
export function moveDirectAbsolute(machine: Machine, rounds: number): void {
  const index = machine.pop();
  const point = machine.point(0, index);
  const place = machine.measure(point.now);
  machine.move(point, rounds ? machine.round(place) - place : 0);
  machine.references.fill(index, 0, 2);
}

/** MIAP */
export function moveIndirectAbsolute(machine: Machine, rounds: number): void {
  const [wanted, index] = [machine.controlValue(machine.pop()), machine.pop()];
  const point = machine.point(0, index);
  if (machine.isTwilight(0)) placeTwilight(point, alongFreedom(machine, { x: 0, y: 0 }, wanted));
  const place = machine.measure(point.now);
  const isNear = Math.abs(wanted - place) <= machine.settings.controlValueCutIn;
  const target = rounds ? machine.round(isNear ? wanted : place) : wanted;
  machine.move(point, target - place);
  machine.references.fill(index, 0, 2);
}

/** Puts the point of zp1 at `distance` from rp0, and passes the references on. */
function moveRelative(machine: Machine, index: number, distance: number, setsRp0: boolean): void {
  const { references } = machine;
  const point = machine.point(1, index);
  machine.move(point, distance - machine.measure(point.now, machine.point(0, references[0]).now));
  references[1] = references[0];
  references[2] = index;
  if (setsRp0) references[0] = index;
}

function withSingleWidth({ settings }: Machine, distance: number): number {
  const isNear = Math.abs(Math.abs(distance) - settings.singleWidth) < settings.singleWidthCutIn;
  if (!isNear) return distance;
  return distance < 0 ? -settings.singleWidth : settings.singleWidth;
}

/** A distance after the rounding and the minimum that the flags ask for. It keeps to the side of `original`. */
function settled(machine: Machine, distance: number, original: number, flags: number): number {
  const rounded = flags & ROUNDS ? machine.round(distance) : distance;
  if (!(flags & KEEPS_MINIMUM)) return rounded;
  const least = machine.settings.minimumDistance;
  return original >= 0 ? Math.max(rounded, least) : Math.min(rounded, -least);
}

/** The distance between two points before any instruction moved them. */
export function originalDistance(machine: Machine, to: ZonePoint, from: ZonePoint): number {
  const outline = machine.isTwilight(0) || machine.isTwilight(1) ? "original" : "exact";
  return machine.measure(to[outline], from[outline], machine.dual);
}

/** MDRP */
export function moveDirectRelative(machine: Machine, flags: number): void {
  const index = machine.pop();
  const reference = machine.point(0, machine.references[0]);
  const original = withSingleWidth(machine, originalDistance(machine, machine.point(1, index), reference));
  moveRelative(machine, index, settled(machine, original, original, flags), (flags & SETS_RP0) > 0);
}

/** MIRP */
export function moveIndirectRelative(machine: Machine, flags: number): void {
  const { settings, zones } = machine;
  let wanted = withSingleWidth(machine, machine.controlValue(machine.pop()));
  const index = machine.pop();
  const [point, reference] = [machine.point(1, index), machine.point(0, machine.references[0])];
  if (machine.isTwilight(1)) placeTwilight(point, alongFreedom(machine, reference.original, wanted));
  const original = machine.measure(point.original, reference.original, machine.dual);
  if (settings.autoFlip && original < 0 !== wanted < 0) wanted = -wanted;
  const isFar = Math.abs(wanted - original) > settings.controlValueCutIn;
  if (flags & ROUNDS && zones[0] === zones[1] && isFar) wanted = original;
  moveRelative(machine, index, settled(machine, wanted, original, flags), (flags & SETS_RP0) > 0);
}

/** MSIRP */
export function moveStackRelative(machine: Machine, setsRp0: number): void {
  const [distance, index] = [machine.pop(), machine.pop()];
  if (machine.isTwilight(1)) {
    const [{ original }, step] = [machine.point(0, machine.references[0]), machine.stepFor(distance)];
    placeTwilight(machine.point(1, index), { x: original.x + step.x, y: original.y + step.y });
  }
  moveRelative(machine, index, distance, setsRp0 > 0);
}

/** SCFS */
export function setCoordinate(machine: Machine): void {
  const [target, point] = [machine.pop(), machine.point(2, machine.pop())];
  machine.move(point, target - machine.measure(point.now));
  if (machine.isTwilight(2)) placeTwilight(point, point.now);
}

/** ALIGNRP */
export function alignToReference(machine: Machine): void {
  const reference = machine.point(0, machine.references[0]);
  for (const point of machine.popPoints(1)) machine.move(point, -machine.measure(point.now, reference.now));
}

/** ALIGNPTS */
export function alignPoints(machine: Machine): void {
  const [second, first] = [machine.point(0, machine.pop()), machine.point(1, machine.pop())];
  const half = Math.trunc(machine.measure(second.now, first.now) / 2);
  machine.move(first, half);
  machine.move(second, -half);
}

/** IP */
export function interpolatePoints(machine: Machine): void {
  const outline = [0, 1, 2].some((zone) => machine.isTwilight(zone)) ? "original" : "exact";
  const [from, to] = [machine.point(0, machine.references[1]), machine.point(1, machine.references[2])];
  const { dual } = machine;
  const wayTo = (point: ZonePoint): number =>
    (point[outline].x - from[outline].x) * dual.x + (point[outline].y - from[outline].y) * dual.y;
  const scale = wayTo(to) === 0 ? 1 : machine.measure(to.now, from.now) / wayTo(to);
  for (const point of machine.popPoints(2))
    machine.move(point, nearest(wayTo(point) * scale) - machine.measure(point.now, from.now));
}

/** ISECT. Lines that are nearly parallel meet in the middle of their four ends. */
export function moveToIntersection(machine: Machine): void {
  const [b1, b0, a1, a0] = [0, 0, 1, 1].map((zone) => machine.point(zone, machine.pop()).now);
  const { now, touched } = machine.point(2, machine.pop());
  const a = { x: a1.x - a0.x, y: a1.y - a0.y };
  const b = { x: b1.x - b0.x, y: b1.y - b0.y };
  const cross = a.x * b.y - a.y * b.x;
  const isParallel = 19 * Math.abs(cross) <= Math.abs(a.x * b.x + a.y * b.y);
  const share = ((b0.x - a0.x) * b.y - (b0.y - a0.y) * b.x) / cross;
  for (const axis of ["x", "y"] as const) {
    now[axis] = nearest(isParallel ? (a0[axis] + a1[axis] + b0[axis] + b1[axis]) / 4 : a0[axis] + share * a[axis]);
    touched[axis] = true;
  }
}

/** The reference point that the shift instructions follow, and how far it has moved. */
function displacement(machine: Machine, usesRp1: number): { reference: ZonePoint; step: Vector } {
  const reference = usesRp1 ? machine.point(0, machine.references[1]) : machine.point(1, machine.references[2]);
  return { reference, step: machine.stepFor(machine.measure(reference.now, reference.original)) };
}

/** SHP */
export function shiftPoints(machine: Machine, usesRp1: number): void {
  const { step } = displacement(machine, usesRp1);
  for (const point of machine.popPoints(2)) machine.shift(point, step);
}

/** SHC */
export function shiftContour(machine: Machine, usesRp1: number): void {
  const { reference, step } = displacement(machine, usesRp1);
  machine.spend(machine.zones[2].points.length);
  for (const point of contoursOf(machine.zones[2])[machine.pop()] ?? [])
    if (point !== reference) machine.shift(point, step);
}

/** SHZ. The points that only carry a glyph's metrics stay. */
export function shiftZone(machine: Machine, usesRp1: number): void {
  machine.pop();
  const { reference, step } = displacement(machine, usesRp1);
  const zone = machine.zones[2];
  machine.spend(zone.points.length);
  for (const point of machine.isTwilight(2) ? zone.points : contoursOf(zone).flat())
    if (point !== reference) machine.shift(point, step, false);
}

/** SHPIX */
export function shiftByPixels(machine: Machine): void {
  const { x, y } = alongFreedom(machine, { x: 0, y: 0 }, machine.pop());
  for (const point of machine.popPoints(2)) machine.shift(point, { x: nearest(x), y: nearest(y) });
}

/** The exceptions of a DELTA instruction that hold at this size. `band` says which 16 sizes it covers. */
function popDeltas(machine: Machine, band: number): { index: number; amount: number }[] {
  const { deltaBase, deltaShift } = machine.settings;
  const count = Math.max(0, Math.min(machine.pop(), machine.stack.length >> 1));
  machine.spend(count);
  return Array.from({ length: count }, () => [machine.pop(), machine.pop()]).flatMap(([index, packed]) => {
    if (deltaBase + 16 * band + ((packed >> 4) & 15) !== machine.projectedSize) return [];
    // The 16 amounts run from -8 to 8, without 0.
    const steps = (packed & 15) - 8;
    return [{ index, amount: (steps >= 0 ? steps + 1 : steps) * (PIXEL >> deltaShift) }];
  });
}

/** DELTAP. Real fonts name points here that they lack. */
export function adjustPoints(machine: Machine, band: number): void {
  for (const { index, amount } of popDeltas(machine, band))
    if (index in machine.zones[0].points) machine.move(machine.point(0, index), amount);
}

/** DELTAC */
export function adjustControlValues(machine: Machine, band: number): void {
  const { controlValues } = machine.memory;
  for (const { index, amount } of popDeltas(machine, band))
    if (index in controlValues) controlValues[index] += nearest(amount / machine.stretch);
}
