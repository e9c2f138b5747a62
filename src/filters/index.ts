import { codeOf } from "../psd/terms.js";
import * as all from "./all.js";
import type { Filter } from "./parts/filter.js";

export const FILTERS: readonly Filter[] = Object.values(all);

/** The filter with this name in ActionJSON, or with this code in a file. */
export function findFilter(spelling: string): Filter | undefined {
  return FILTERS.find(({ name, code }) => name === spelling || code === codeOf(spelling));
}
