import { validationError } from "../base/errors.js";
import { recordAt, recordsIn } from "../schema/json.js";
import { MediaType } from "../schema/outputs.js";
import { generateManifestRequest } from "../schema/requests.js";
import { OPERATIONS } from "./operations.js";
import { isV1Body, translateV1, V1_ROUTES } from "./v1/translate.js";

/** A request for one of `OPERATIONS`. */
export interface Call {
  operation: string;
  request: unknown;
  /** Whether it was translated, so that V2's strict mode does not apply. */
  isV1?: boolean;
}

function operationOf(request: unknown): string {
  const body = recordAt(request);
  if (body.images) return "create-artboard";
  if (body.options) return "execute-actions";
  if (!body.outputs && (body.mode ?? body.output)) return "remove-background";
  const outputs = recordsIn(body.outputs);
  const wantsJson =
    outputs.length > 0 &&
    outputs.every(
      (output) =>
        (output.mediaType ?? (recordAt(output, "destination").embedded === "json" && MediaType.json)) ===
        MediaType.json,
    );
  const hasManifestOptions = Object.keys(generateManifestRequest.shape).some(
    (key) => key in body && key !== "image" && key !== "outputs",
  );
  return hasManifestOptions || (wantsJson && !body.edits && recordAt(body, "image").source)
    ? "generate-manifest"
    : "create-composite";
}

/** What a body of either version asks for. `name` is an operation or a V1 route; without it, the body tells. */
export function recognise(body: unknown, name?: string): Call {
  if (name ? Object.hasOwn(V1_ROUTES, name) : isV1Body(body)) return { ...translateV1(body, name), isV1: true };
  if (name && !Object.hasOwn(OPERATIONS, name)) {
    throw validationError(
      `Unknown operation '${name}'. Accepted values are: ${Object.keys({ ...OPERATIONS, ...V1_ROUTES }).join(", ")}`,
    );
  }
  return { operation: name ?? operationOf(body), request: body };
}
