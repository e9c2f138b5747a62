import { scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import type { KernelPlane } from "./surface.js";

/** A function on 0..1, sampled at even steps from end to end. */
export type Table = Float32Array;

export function clamp01(value: number): number {
  return value > 0 ? Math.min(1, value) : 0;
}

export function tabulate(size: number, curve: (value: number) => number): Table {
  const table = new Float32Array(size);
  for (let i = 0; i < size; i++) table[i] = curve(i / (size - 1));
  return table;
}

/** Fills `target` with the entries nearest to the values of `source`, which may be the same plane. */
export function lookUp(target: KernelPlane, source: KernelPlane, table: Table): void {
  scoped(() => kernels.lookUp(target.pointer, source.pointer, target.bytes, upload(table), table.length - 1));
}

/** As `lookUp`, but between the entries. */
export function lookUpSmoothly(target: KernelPlane, source: KernelPlane, table: Table): void {
  scoped(() => kernels.lookUpSmoothly(target.pointer, source.pointer, target.bytes, upload(table), table.length - 1));
}
