import type { V1Traits } from "../../edit/context.js";

// A translated request is plain V2, so that it can be sent to the cloud. What V2 cannot say is kept beside it.

const traits = new WeakMap<object, V1Traits>();

export function markAsV1(request: object, own: V1Traits): void {
  traits.set(request, own);
}

/** Undefined unless `request` is the very object that a translation gave. */
export function v1TraitsOf(request: unknown): V1Traits | undefined {
  return traits.get(request as object);
}
