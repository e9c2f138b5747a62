import { BadProgram, type Machine, type Rounding, TO_GRID, X_AXIS, Y_AXIS } from "./machine.js";
import * as moves from "./moves.js";
import { interpolateUntouched, nearest, PIXEL, type Vector, type Zone } from "./zone.js";

// Every instruction that does not read or steer the code itself, under its name in the OpenType specification.

/** `flags` is the opcode less the first of its group. */
export type Instruction = (machine: Machine, flags: number) => void;

const UNIT_VECTOR = 0x4000;
/** The version of the rasteriser that fonts are told of: the last before ClearType. */
const RASTERISER = 35;

function unary(operate: (value: number, machine: Machine) => number | boolean): Instruction {
  return (machine) => machine.push(operate(machine.pop(), machine));
}

function binary(operate: (first: number, second: number) => number | boolean): Instruction {
  return (machine) => {
    const second = machine.pop();
    machine.push(operate(machine.pop(), second));
  };
}

function setting(
  name: "minimumDistance" | "controlValueCutIn" | "singleWidthCutIn" | "deltaBase" | "deltaShift",
): Instruction {
  return (machine) => {
    machine.settings[name] = machine.pop();
  };
}

function assign(change: (machine: Machine, flags: number) => Partial<Machine>): Instruction {
  return (machine, flags) => void Object.assign(machine, change(machine, flags));
}

function roundingTo(rounding: Rounding): Instruction {
  return assign(() => ({ rounding }));
}

function superRounding(grid: number): Instruction {
  return assign((machine) => {
    const packed = machine.pop();
    const period = grid * [0.5, 1, 2, 1][(packed >> 6) & 3];
    const phase = (period * ((packed >> 4) & 3)) / 4;
    const threshold = packed & 15 ? (((packed & 15) - 4) * period) / 8 : period - 1;
    return { rounding: { period, phase, threshold } };
  });
}

function unit(x: number, y: number): Vector {
  const length = Math.hypot(x, y);
  return length > 0 ? { x: x / length, y: y / length } : X_AXIS;
}

/** Along the line between two points or, if `isAcross`, at a right angle to it. */
function direction(to: Vector, from: Vector, isAcross: number): Vector {
  const [x, y] = [to.x - from.x, to.y - from.y];
  return isAcross ? unit(-y, x) : unit(x, y);
}

function popLine(machine: Machine, isAcross: number): Vector {
  const [from, to] = [machine.point(2, machine.pop()), machine.point(1, machine.pop())];
  return direction(to.now, from.now, isAcross);
}

function popVector(machine: Machine): Vector {
  const y = machine.pop();
  return unit(machine.pop(), y);
}

function pushVector(machine: Machine, { x, y }: Vector): void {
  machine.push(nearest(x * UNIT_VECTOR));
  machine.push(nearest(y * UNIT_VECTOR));
}

function projecting(vector: Vector): Partial<Machine> {
  return { projection: vector, dual: vector };
}

function axisOf(isX: number): Vector {
  return isX ? X_AXIS : Y_AXIS;
}

function setDualVector(machine: Machine, isAcross: number): void {
  const [from, to] = [machine.point(2, machine.pop()), machine.point(1, machine.pop())];
  machine.dual = direction(to.original, from.original, isAcross);
  machine.projection = direction(to.now, from.now, isAcross);
}

function popZone(machine: Machine): Zone {
  return machine.pop() === 0 ? machine.memory.twilight : machine.glyph;
}

/** The index in the stack of the element that the top one counts down to. */
function popDepth(machine: Machine): number {
  const depth = machine.pop();
  if (depth < 1 || depth > machine.stack.length) throw new BadProgram("it reads below its stack");
  return machine.stack.length - depth;
}

function raise(machine: Machine, index: number): void {
  machine.spend((machine.stack.length - index) >> 4);
  machine.push(machine.stack.splice(index, 1)[0]);
}

function measureDistance(machine: Machine, isCurrent: number): void {
  const [from, to] = [machine.point(1, machine.pop()), machine.point(0, machine.pop())];
  machine.push(isCurrent ? machine.measure(to.now, from.now) : moves.originalDistance(machine, to, from));
}

function getCoordinate(machine: Machine, isOriginal: number): void {
  const { now, original } = machine.point(2, machine.pop());
  machine.push(isOriginal ? machine.measure(original, undefined, machine.dual) : machine.measure(now));
}

function divide(dividend: number, divisor: number): number {
  if (divisor === 0) throw new BadProgram("it divides by zero");
  return Math.trunc((dividend * PIXEL) / divisor);
}

function untouch(machine: Machine): void {
  const { touched } = machine.point(0, machine.pop());
  touched.x &&= machine.freedom.x === 0;
  touched.y &&= machine.freedom.y === 0;
}

function interpolate(machine: Machine, isX: number): void {
  machine.spend(machine.glyph.points.length);
  interpolateUntouched(machine.glyph, isX ? "x" : "y");
}

function flipPoints(machine: Machine): void {
  for (const point of machine.popPoints(0)) point.onCurve = !point.onCurve;
}

function flipRange(machine: Machine, isOff: number): void {
  const [last, first] = [machine.pop(), machine.pop()];
  machine.spend(machine.glyph.points.length);
  for (const point of machine.glyph.points.slice(first, last + 1)) point.onCurve = !isOff;
}

function write(store: (machine: Machine, index: number, value: number) => void): Instruction {
  return (machine) => {
    const value = machine.pop();
    store(machine, machine.pop(), value);
  };
}

function writeFontUnits(machine: Machine, index: number, units: number): void {
  const { controlValues } = machine.memory;
  if (index in controlValues) controlValues[index] = machine.fromFontUnits(units);
}

function controlInstructions(machine: Machine): void {
  const bit = 1 << (machine.pop() - 1);
  const { settings } = machine;
  settings.instructControl = machine.pop() ? settings.instructControl | bit : settings.instructControl & ~bit;
}

const discard: Instruction = (machine) => void machine.pop();

/** Each is its first opcode, how many opcodes it has, and what it does. */
const INSTRUCTIONS: Record<string, [opcode: number, count: number, Instruction]> = {
  SVTCA: [0x00, 2, assign((_, isX) => ({ ...projecting(axisOf(isX)), freedom: axisOf(isX) }))],
  SPVTCA: [0x02, 2, assign((_, isX) => projecting(axisOf(isX)))],
  SFVTCA: [0x04, 2, assign((_, isX) => ({ freedom: axisOf(isX) }))],
  SPVTL: [0x06, 2, assign((machine, isAcross) => projecting(popLine(machine, isAcross)))],
  SFVTL: [0x08, 2, assign((machine, isAcross) => ({ freedom: popLine(machine, isAcross) }))],
  SPVFS: [0x0a, 1, assign((machine) => projecting(popVector(machine)))],
  SFVFS: [0x0b, 1, assign((machine) => ({ freedom: popVector(machine) }))],
  GPV: [0x0c, 1, (machine) => pushVector(machine, machine.projection)],
  GFV: [0x0d, 1, (machine) => pushVector(machine, machine.freedom)],
  SFVTPV: [0x0e, 1, assign(({ projection }) => ({ freedom: projection }))],
  ISECT: [0x0f, 1, moves.moveToIntersection],
  SRP: [0x10, 3, (machine, which) => machine.references.fill(machine.pop(), which, which + 1)],
  SZP: [0x13, 3, (machine, which) => machine.zones.fill(popZone(machine), which, which + 1)],
  SZPS: [0x16, 1, (machine) => machine.zones.fill(popZone(machine))],
  SLOOP: [0x17, 1, assign((machine) => ({ loop: Math.max(0, machine.pop()) }))],
  RTG: [0x18, 1, roundingTo(TO_GRID)],
  RTHG: [0x19, 1, roundingTo({ ...TO_GRID, phase: PIXEL / 2 })],
  SMD: [0x1a, 1, setting("minimumDistance")],
  SCVTCI: [0x1d, 1, setting("controlValueCutIn")],
  SSWCI: [0x1e, 1, setting("singleWidthCutIn")],
  SSW: [0x1f, 1, (machine) => Object.assign(machine.settings, { singleWidth: machine.fromFontUnits(machine.pop()) })],
  DUP: [0x20, 1, (machine) => machine.push(machine.stack.at(-1) ?? 0)],
  POP: [0x21, 1, discard],
  CLEAR: [0x22, 1, ({ stack }) => stack.splice(0)],
  SWAP: [0x23, 1, (machine) => raise(machine, machine.stack.length - 2)],
  DEPTH: [0x24, 1, (machine) => machine.push(machine.stack.length)],
  CINDEX: [0x25, 1, (machine) => machine.push(machine.stack[popDepth(machine)])],
  MINDEX: [0x26, 1, (machine) => raise(machine, popDepth(machine))],
  ALIGNPTS: [0x27, 1, moves.alignPoints],
  UTP: [0x29, 1, untouch],
  MDAP: [0x2e, 2, moves.moveDirectAbsolute],
  IUP: [0x30, 2, interpolate],
  SHP: [0x32, 2, moves.shiftPoints],
  SHC: [0x34, 2, moves.shiftContour],
  SHZ: [0x36, 2, moves.shiftZone],
  SHPIX: [0x38, 1, moves.shiftByPixels],
  IP: [0x39, 1, moves.interpolatePoints],
  MSIRP: [0x3a, 2, moves.moveStackRelative],
  ALIGNRP: [0x3c, 1, moves.alignToReference],
  RTDG: [0x3d, 1, roundingTo({ period: PIXEL / 2, phase: 0, threshold: PIXEL / 4 })],
  MIAP: [0x3e, 2, moves.moveIndirectAbsolute],
  WS: [0x42, 1, write(({ memory }, index, value) => memory.storage.set(index & 0xffff, value))],
  RS: [0x43, 1, unary((index, { memory }) => memory.storage.get(index) ?? 0)],
  WCVTP: [0x44, 1, write((machine, index, value) => machine.setControlValue(index, value))],
  RCVT: [0x45, 1, unary((index, machine) => machine.controlValue(index))],
  GC: [0x46, 2, getCoordinate],
  SCFS: [0x48, 1, moves.setCoordinate],
  MD: [0x49, 2, (machine, isOriginal) => measureDistance(machine, 1 - isOriginal)],
  MPPEM: [0x4b, 2, (machine) => machine.push(machine.projectedSize)],
  FLIPON: [0x4d, 2, ({ settings }, isOff) => Object.assign(settings, { autoFlip: !isOff })],
  DEBUG: [0x4f, 1, discard],
  LT: [0x50, 1, binary((a, b) => a < b)],
  LTEQ: [0x51, 1, binary((a, b) => a <= b)],
  GT: [0x52, 1, binary((a, b) => a > b)],
  GTEQ: [0x53, 1, binary((a, b) => a >= b)],
  EQ: [0x54, 1, binary((a, b) => a === b)],
  NEQ: [0x55, 1, binary((a, b) => a !== b)],
  ODD: [0x56, 1, unary((value, machine) => (machine.round(value) & 127) === PIXEL)],
  EVEN: [0x57, 1, unary((value, machine) => (machine.round(value) & 127) === 0)],
  AND: [0x5a, 1, binary((a, b) => a !== 0 && b !== 0)],
  OR: [0x5b, 1, binary((a, b) => a !== 0 || b !== 0)],
  NOT: [0x5c, 1, unary((value) => value === 0)],
  DELTAP1: [0x5d, 1, moves.adjustPoints],
  SDB: [0x5e, 1, setting("deltaBase")],
  SDS: [0x5f, 1, setting("deltaShift")],
  ADD: [0x60, 1, binary((a, b) => a + b)],
  SUB: [0x61, 1, binary((a, b) => a - b)],
  DIV: [0x62, 1, binary(divide)],
  MUL: [0x63, 1, binary((a, b) => nearest((a * b) / PIXEL))],
  ABS: [0x64, 1, unary(Math.abs)],
  NEG: [0x65, 1, unary((value) => -value)],
  FLOOR: [0x66, 1, unary((value) => Math.floor(value / PIXEL) * PIXEL)],
  CEILING: [0x67, 1, unary((value) => Math.ceil(value / PIXEL) * PIXEL)],
  ROUND: [0x68, 4, unary((value, machine) => machine.round(value))],
  NROUND: [0x6c, 4, unary((value) => value)],
  WCVTF: [0x70, 1, write(writeFontUnits)],
  DELTAP2: [0x71, 2, (machine, band) => moves.adjustPoints(machine, band + 1)],
  DELTAC: [0x73, 3, moves.adjustControlValues],
  SROUND: [0x76, 1, superRounding(PIXEL)],
  S45ROUND: [0x77, 1, superRounding(PIXEL / Math.SQRT2)],
  ROFF: [0x7a, 1, roundingTo({ period: 1, phase: 0, threshold: 0 })],
  RUTG: [0x7c, 1, roundingTo({ ...TO_GRID, threshold: PIXEL - 1 })],
  RDTG: [0x7d, 1, roundingTo({ ...TO_GRID, threshold: 0 })],
  SANGW: [0x7e, 2, discard],
  FLIPPT: [0x80, 1, flipPoints],
  FLIPRGON: [0x81, 2, flipRange],
  SCANCTRL: [0x85, 1, discard],
  SDPVTL: [0x86, 2, setDualVector],
  GETINFO: [0x88, 1, unary((selector) => (selector & 1 ? RASTERISER : 0))],
  ROLL: [0x8a, 1, (machine) => raise(machine, machine.stack.length - 3)],
  MAX: [0x8b, 1, binary(Math.max)],
  MIN: [0x8c, 1, binary(Math.min)],
  SCANTYPE: [0x8d, 1, discard],
  INSTCTRL: [0x8e, 1, controlInstructions],
  MDRP: [0xc0, 32, moves.moveDirectRelative],
  MIRP: [0xe0, 32, moves.moveIndirectRelative],
};

export const BY_OPCODE: (((machine: Machine) => void) | undefined)[] = [];
for (const [first, count, instruction] of Object.values(INSTRUCTIONS))
  for (let flags = 0; flags < count; flags++) BY_OPCODE[first + flags] = (machine) => instruction(machine, flags);
