import type { V1Traits } from "../../requests/context.js";
import type { ValidationMode } from "../../schema/fields.js";
import { isRecord, type Json, recordAt, recordsIn } from "../../schema/json.js";

// A few things that a V1 body means cannot be said in V2. Its translation then has them in a field `v1`.

/** JSON leaves it out, since a request in JSON may go to the cloud. */
class Traits implements V1Traits {
  constructor(readonly ignored: string[]) {}

  toJSON(): undefined {}
}

function alignsBesideOffset(entry: Json): boolean {
  const { offset, horizontalAlign, verticalAlign } = recordAt(entry, "transform");
  return Boolean(offset && (horizontalAlign ?? verticalAlign)) || recordsIn(entry.children).some(alignsBesideOffset);
}

function mayBeArtboard({ layers, cropMode }: Json): boolean {
  return recordsIn(layers).length === 1 && cropMode === "document_bounds";
}

/** A sentence for each place where a translation, read as V2, may give another picture than its V1 body. */
export function differencesFromV1(request: Json): string[] {
  const ofLayers = recordsIn(recordAt(request, "edits").layers).map(
    (entry, i) =>
      alignsBesideOffset(entry) &&
      `edits.layers[${i}].transform: V1 aligns one axis and offsets the other, but in V2 an offset overrules both alignments. Give both offsets, or align in a second entry`,
  );
  const ofOutputs = recordsIn(request.outputs).map(
    (output, i) =>
      mayBeArtboard(output) &&
      `outputs[${i}].cropMode: if the layer is an artboard, V1 gives it at its own size. In V2 that takes "layer_bounds"`,
  );
  return [...ofLayers, ...ofOutputs].filter((sentence) => sentence !== false);
}

/** `ignored` has a warning for each field of the V1 body that has no effect. */
export function withV1Traits(request: Json, ignored: string[]): Json {
  const isPlain = ignored.length === 0 && differencesFromV1(request).length === 0;
  return isPlain ? request : { ...request, v1: new Traits(ignored) };
}

/** A request without its field `v1`, and what that says. In strict mode only a translation itself can have one. */
export function apartFromV1(given: unknown, { strict }: ValidationMode = {}): { request: unknown; v1?: V1Traits } {
  if (!isRecord(given)) return { request: given };
  const { v1, ...request } = given;
  const { ignored } = recordAt(v1);
  const isTraits = v1 instanceof Traits || (!strict && Array.isArray(ignored));
  return isTraits ? { request, v1: { ignored: (ignored as unknown[]).map(String) } } : { request: given };
}

/** As plain data, for a job that may travel as JSON. */
export function v1TraitsOf(request: unknown): V1Traits | undefined {
  return apartFromV1(request).v1;
}
