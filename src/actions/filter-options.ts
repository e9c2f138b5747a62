import type { Filter } from "../filters/parts/filter.js";
import type { Parameter } from "../filters/parts/parameters.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { codeOf } from "../psd/terms.js";
import { storedValue } from "./descriptors.js";
import type { Fields } from "./fields.js";

/** What a number or a choice that is left out comes to. The saved file says it outright. */
function usualValueOf({ read, stored, isStructure }: Parameter<unknown>): Value | undefined {
  const usual = isStructure ? undefined : read(new Descriptor());
  if (typeof usual === "string") return stored(values.text(usual));
  return typeof usual === "number" ? stored(values.double(usual)) : undefined;
}

/** A step's keys as the options of a smart filter, in the types that Photoshop stores. */
export function filterOptionsIn(step: Fields, filter: Filter): Descriptor {
  const options = new Descriptor(filter.code);
  for (const [name, parameter] of Object.entries(filter.parameters)) {
    const key = Object.keys(step.json).find((own) => own === name || codeOf(own) === parameter.code);
    if (key === undefined || !step.has(key)) {
      const usual = usualValueOf(parameter);
      if (usual) options.set(parameter.code, usual);
      continue;
    }
    const given = storedValue(step.json[key], step, key);
    const stored = parameter.stored(given);
    if (!stored) throw step.invalid(key, parameter.takes.replaceAll("`", ""));
    step.acceptWhole(key);
    const isClipped = typeof given.value === "number" && Math.abs(Number(stored.value) - given.value) > 0.5;
    if (isClipped) step.noteClipped(key);
    options.set(parameter.code, stored);
  }
  return options;
}
