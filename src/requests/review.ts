import { attempt } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import { sharersOf } from "../edit/smart-objects/index.js";
import type { LayerEdit } from "../schema/layers.js";
import { checkSeen } from "../template/checks/hidden.js";
import { checkResolution, contentFrameOf } from "../template/checks/resolution.js";
import { checkRoom, roomFor } from "../template/text/fit.js";
import type { RequestContext } from "./context.js";

/** Whether the entry puts new words or a new picture in the place of the old, and leaves that place as it is. */
function fillsIn(edit: LayerEdit): boolean {
  const { operation, text, smartObject, transform, transformMode, fillToCanvas, pixelMask, isVisible } = edit;
  const hasContent = Boolean(text?.content ?? smartObject?.smartObjectFile);
  const moves = Boolean(transform ?? transformMode ?? fillToCanvas ?? pixelMask ?? text?.frame);
  return operation.type === "edit" && hasContent && !moves && isVisible !== false;
}

async function review(layer: Layer, old: Layer, edits: readonly LayerEdit[], context: RequestContext): Promise<void> {
  const { smartObjectFile, contentPlacement, autoResize = true, isLinked } = edits.at(-1)?.smartObject ?? {};
  const before = (each: Layer): Layer | undefined => old.document.descendants().find(({ id }) => id === each.id);
  if (layer.kind === "text") {
    // Its neighbours are as the request has left them, and it is as it was.
    const stand = findLayer(layer.document.clone(), { id: layer.id });
    stand.record = old.record;
    await checkRoom(layer, old, await roomFor(stand, context), context);
  } else if (smartObjectFile && autoResize && !isLinked) {
    await checkResolution(layer, smartObjectFile.source, contentPlacement?.mode ?? "fit", contentFrameOf(old), context);
  }
  const subject = layer.kind === "text" ? "The new text" : "The new picture";
  await checkSeen({ subject, layers: sharersOf(layer), before }, context);
}

/** Runs `apply`, which makes a request's edits, and warns of what then looks wrong. The cloud says nothing of that. */
export async function withReview(
  document: PsdDocument,
  edits: readonly LayerEdit[],
  context: RequestContext,
  apply: () => Promise<void>,
): Promise<void> {
  if (context.strict || !edits.some(fillsIn)) return apply();
  const before = document.clone();
  await apply();
  const byLayer = new Map<Layer, LayerEdit[]>();
  for (const edit of edits) {
    const old = edit.operation.type === "edit" ? attempt(() => findLayer(before, edit)) : undefined;
    if (old) byLayer.set(old, [...(byLayer.get(old) ?? []), edit]);
  }
  for (const [old, entries] of byLayer) {
    const layer = attempt(() => findLayer(document, { id: old.id }));
    if (layer?.isShown && entries.every(fillsIn)) await review(layer, old, entries, context);
  }
}
