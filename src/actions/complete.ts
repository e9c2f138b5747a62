import type { Setting } from "../effects/settings.js";
import { Descriptor } from "../psd/descriptor.js";

// Written ActionJSON leaves out keys that a recording has, and that readers of the saved file expect.

function addMissing(given: Descriptor | undefined, full: Descriptor | undefined): void {
  for (const [key, item] of full?.items ?? []) {
    const own = given?.get(key);
    if (!own) given?.set(key, item);
    else if (item.type === "UntF" && (own.type === "long" || own.type === "doub"))
      given?.set(key, { ...item, value: own.value });
  }
}

/** Gives an effect or a fill the keys and units that it lacks, with the values that we draw it by. */
export function completeSettings<Value>(given: Descriptor, settings: Setting<Value>): void {
  const gradient = given.object("Grad");
  // Only a recording has a noise gradient.
  if (gradient?.enum("GrdF") === "ClNs") return;
  const full = new Descriptor();
  settings.write(full, settings.read(given));
  const fullGradient = full.object("Grad");
  addMissing(gradient, fullGradient);
  for (const key of ["Clrs", "Trns"])
    for (const [i, stop] of (gradient?.objects(key) ?? []).entries()) addMissing(stop, fullGradient?.objects(key)[i]);
  addMissing(given, full);
}
