import { invalidParameters } from "../../base/errors.js";
import { intersect, isEmpty } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { blendPlainly, drawnAlone } from "../../edit/layers/index.js";
import { type Descriptor, values } from "../../psd/descriptor.js";
import { ResourceId } from "../../psd/resources.js";
import { newSlice, readOwnSlices, writeSlices } from "../../psd/slices.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { rectOf, rounded } from "../geometry.js";
import { layersOf, referenceAt, targetOf } from "../references.js";
import type { Session } from "../session.js";

/** The texts of Slice Options, with their keys in a file. */
const TEXTS = { name: "Nm  ", url: "url", message: "Msge", altTag: "altTag" };

function slicesOf(document: PsdDocument): Descriptor[] {
  const reader = document.resourceReader(ResourceId.slices);
  return reader ? readOwnSlices(reader) : [];
}

function setSlices(document: PsdDocument, slices: readonly Descriptor[]): void {
  document.setResource(ResourceId.slices, writeSlices(slices, document.canvas));
}

function selectedSlice(slices: readonly Descriptor[], step: Fields, { open }: Session): Descriptor {
  if (targetOf(step).parts[0]._value !== "targetEnum") throw unsupported("Choosing a slice");
  const slice = slices.find((each) => each.number("sliceID") === open.sliceId);
  if (!slice) throw invalidParameters("No slice is selected");
  return slice;
}

/** A layer's slice covers its effects too. */
const make: Run = (step, session) => {
  const { document, context, open } = session;
  const using = step.needs("using", step.object("using"));
  const isOfLayer = using.choice("type", { user: false, layer: true });
  const layer = isOfLayer ? layersOf(referenceAt(using, "layer"), session)[0] : undefined;
  const box = layer
    ? drawnAlone(document, [layer], context, blendPlainly).bounds
    : rounded(rectOf(using.needs("at", using.object("at")), document));
  const bounds = intersect(box, document.canvas);
  if (isEmpty(bounds)) throw invalidParameters("The slice would cover nothing of the canvas");
  const slices = slicesOf(document);
  open.sliceId = slices.reduce((most, slice) => Math.max(most, slice.number("sliceID") ?? 0), 0) + 1;
  setSlices(document, [newSlice(open.sliceId, bounds, layer?.id), ...slices]);
};

const set: Run = (step, session) => {
  const slices = slicesOf(session.document);
  const [slice, to] = [selectedSlice(slices, step, session), step.needs("to", step.object("to"))];
  // Promoted to a user slice, it no longer follows its layer.
  if (to.choice("type", { user: true })) {
    slice.set("origin", values.enum("ESliceOrigin", "userGenerated"));
    slice.items.delete("layerID");
  }
  for (const [key, stored] of Object.entries(TEXTS))
    if (to.has(key)) slice.set(stored, values.text(to.string(key) ?? ""));
  setSlices(session.document, slices);
};

const remove: Run = (step, session) => {
  const slices = slicesOf(session.document);
  const gone = targetOf(step).parts[0]._value === "allEnum" ? slices : [selectedSlice(slices, step, session)];
  const kept = slices.filter((slice) => !gone.includes(slice));
  setSlices(session.document, kept);
};

export const SLICE_COMMANDS: Commands = {
  "make slice": { needs: "pixels", run: make },
  "set slice": { needs: "document", run: set },
  "delete slice": { needs: "document", run: remove },
};
