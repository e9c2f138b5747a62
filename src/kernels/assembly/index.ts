export * from "./adjustments";
export * from "./blend-gates";
export * from "./composite";
export * from "./encoding";
export * from "./faces";
export * from "./filters";
export * from "./flood";
export * from "./hues";
export * from "./mattes";
export * from "./neighbours";
export * from "./noise";
export * from "./paints";
export * from "./perspective";
export * from "./plane-math";
export * from "./planes";
export * from "./ranks";
export * from "./regions";
export * from "./remap";
export * from "./remap-bytes";
export * from "./samples";
export * from "./stacks";
export { setToneGamma } from "./text-gamma";
export * from "./warp";

/** Where the kernels' own data ends and the arena may begin. */
export function heapStart(): usize {
  return __heap_base;
}
