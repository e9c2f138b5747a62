import { attempt } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import { contentOfFile, sharersOf } from "../edit/smart-objects/index.js";
import type { LayerEdit } from "../schema/layers.js";
import { checkSeen } from "../template/checks/hidden.js";
import { checkResolution, contentFrameOf, enlargementIn } from "../template/checks/resolution.js";
import { checkRoom } from "../template/checks/room.js";
import { Design } from "../template/sight/design.js";
import type { RequestContext } from "./context.js";

/** Whether the entry puts new words or a new picture in the place of the old, and leaves that place as it is. */
function fillsIn(edit: LayerEdit): boolean {
  const { operation, text, smartObject, transform, transformMode, fillToCanvas, pixelMask, isVisible } = edit;
  const hasContent = Boolean(text?.content ?? smartObject?.smartObjectFile);
  const moves = Boolean(transform ?? transformMode ?? fillToCanvas ?? pixelMask ?? text?.frame);
  return operation.type === "edit" && hasContent && !moves && isVisible !== false;
}

async function review(
  layer: Layer,
  edits: readonly LayerEdit[],
  design: Design,
  context: RequestContext,
): Promise<void> {
  const { smartObjectFile, contentPlacement, autoResize = true, isLinked } = edits.at(-1)?.smartObject ?? {};
  if (layer.kind === "text") {
    await checkRoom(layer, design, context);
  } else if (smartObjectFile && autoResize && !isLinked) {
    const content = await contentOfFile(await context.load(smartObjectFile.source), 1, context);
    const frame = contentFrameOf(design.before(layer) ?? layer);
    checkResolution(layer, content, enlargementIn(content, contentPlacement?.mode ?? "fit", frame), context);
  }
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
  const filled = [...byLayer].flatMap(([old, entries]) => {
    const layer = attempt(() => findLayer(document, { id: old.id }));
    return layer?.isShown && entries.every(fillsIn) ? [{ layer, old, entries }] : [];
  });
  // All else is as the request has left it, and what it has filled in is as it was.
  const designed = document.clone();
  for (const { old } of filled) {
    for (const { id, record } of sharersOf(old))
      Object.assign(attempt(() => findLayer(designed, { id })) ?? {}, { record });
  }
  const design = new Design(designed);
  for (const { layer, entries } of filled) await review(layer, entries, design, context);
  const contents = filled.map(({ layer }) => ({
    subject: layer.kind === "text" ? "The new text" : "The new picture",
    layers: sharersOf(layer),
  }));
  await checkSeen(contents, design, context);
}
