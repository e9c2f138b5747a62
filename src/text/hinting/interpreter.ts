import { BY_OPCODE } from "./instructions.js";
import { BadProgram, type Code, type Machine } from "./machine.js";

// Runs TrueType code: the data in it, branches and calls. A font is untrusted, so steps and calls are bounded.

const [ELSE, JMPR, LOOPCALL, CALL, FDEF, ENDF] = [0x1b, 0x1c, 0x2a, 0x2b, 0x2c, 0x2d];
const [NPUSHB, NPUSHW, IF, EIF, JROT, JROF, IDEF] = [0x40, 0x41, 0x58, 0x59, 0x78, 0x79, 0x89];
const [PUSHB, PUSHW, AFTER_PUSHES] = [0xb0, 0xb8, 0xc0];
const DEEPEST_CALL = 64;

/** Where the instruction after the one `at` starts. */
function after(code: Code, at: number): number {
  const opcode = code[at];
  if (opcode === NPUSHB || opcode === NPUSHW) return at + 2 + code[at + 1] * (opcode === NPUSHW ? 2 : 1);
  if (opcode < PUSHB || opcode >= AFTER_PUSHES) return at + 1;
  return at + 1 + ((opcode & 7) + 1) * (opcode >= PUSHW ? 2 : 1);
}

function pushData(machine: Machine, code: Code, at: number, end: number): void {
  const opcode = code[at];
  const first = opcode < PUSHB ? at + 2 : at + 1;
  if (opcode === NPUSHW || opcode >= PUSHW)
    for (let i = first; i < end; i += 2) machine.push(((code[i] << 24) >> 16) | code[i + 1]);
  else for (let i = first; i < end; i++) machine.push(code[i]);
}

/** Passes over code up to and including the first of `ends` that is not inside a further IF. */
function skip(machine: Machine, code: Code, from: number, ...ends: number[]): number {
  for (let at = from, depth = 0; at < code.length; at = after(code, at)) {
    machine.spend(1);
    if (ends.includes(code[at]) && (depth === 0 || code[at] === ENDF)) return at + 1;
    depth += Number(code[at] === IF) - Number(code[at] === EIF);
  }
  throw new BadProgram("a block has no end");
}

/** Instructions that a font defines for itself are kept among its functions, under negative numbers. */
function definedInstruction(opcode: number): number {
  return -1 - opcode;
}

function call(machine: Machine, number: number, times: number, depth: number): void {
  const routine = machine.memory.functions.get(number);
  if (!routine) throw new BadProgram("it calls what it has not defined");
  if (depth >= DEEPEST_CALL) throw new BadProgram("its calls go too deep");
  for (let i = 0; i < times; i++) run(machine, routine.code, routine.start, depth + 1);
}

/** Does an instruction that steers the code, and returns where to go on. */
function steer(machine: Machine, code: Code, at: number, depth: number): number {
  const [opcode, next] = [code[at], at + 1];
  switch (opcode) {
    case IF:
      return machine.pop() ? next : skip(machine, code, next, ELSE, EIF);
    case ELSE:
      return skip(machine, code, next, EIF);
    case EIF:
      return next;
    case JMPR:
      return at + machine.pop();
    case JROT:
    case JROF: {
      const [isTrue, offset] = [machine.pop() !== 0, machine.pop()];
      return isTrue === (opcode === JROT) ? at + offset : next;
    }
    case FDEF:
    case IDEF: {
      const number = machine.pop();
      machine.memory.functions.set(opcode === FDEF ? number : definedInstruction(number), { code, start: next });
      return skip(machine, code, next, ENDF);
    }
    case CALL:
    case LOOPCALL: {
      const number = machine.pop();
      call(machine, number, opcode === CALL ? 1 : machine.pop(), depth);
      return next;
    }
    default:
      call(machine, definedInstruction(opcode), 1, depth);
      return next;
  }
}

/** Throws `BadProgram`. */
export function run(machine: Machine, code: Code, start: number = 0, depth: number = 0): void {
  machine.spend(1);
  for (let at = start; at < code.length && code[at] !== ENDF; ) {
    if (at < 0) throw new BadProgram("it jumps out of its code");
    const [instruction, next] = [BY_OPCODE[code[at]], after(code, at)];
    machine.spend(next - at || 1);
    if (instruction) instruction(machine);
    else if (next > at + 1) pushData(machine, code, at, next);
    at = instruction || next > at + 1 ? next : steer(machine, code, at, depth);
  }
}
