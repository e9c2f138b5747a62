import { invalidParameters } from "../../base/errors.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { convertBackground } from "../../edit/layers/index.js";
import { redrawFill, setVectorMask } from "../../edit/shapes/index.js";
import { traceSelection } from "../../painting/selections/trace.js";
import { writePathRecords } from "../../psd/path-writer.js";
import { readPathRecords, type StoredPath } from "../../psd/paths.js";
import { ResourceId } from "../../psd/resources.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { isReference, ownersOf, referenceAt, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { requireSelection } from "./selections.js";

// The work path, and vector masks.

function makeWorkPath(step: Fields, session: Session): void {
  const { document, open, context } = session;
  if (referenceAt(step, "from").property !== "selection")
    throw unsupported("Making a path from anything but the selection");
  const path = traceSelection(requireSelection(session), step.number("tolerance", 0.5, 10) ?? 2);
  const stored: StoredPath = { startsFilled: false, components: [{ operation: "unite", rule: "evenodd", path }] };
  document.setResource(ResourceId.workPath, writePathRecords(stored, document.header.width, document.header.height));
  context.warn("approximated", "The work path is made of straight lines, where Photoshop fits curves");
  open.selection = undefined;
}

function maskPathIn(step: Fields, { document }: Session): StoredPath {
  if (!isReference(step.json.using))
    return {
      startsFilled: step.choice("using", { revealAll: true, hideAll: false }) ?? true,
      components: [],
    };
  const [{ _name, _index } = {}] = referenceAt(step, "using").parts;
  if ((_name ?? _index) !== undefined) throw unsupported("A vector mask from a saved path");
  const reader = document.resourceReader(ResourceId.workPath);
  if (!reader) throw invalidParameters("The document has no work path");
  return readPathRecords(reader, document.header.width, document.header.height);
}

const makePath: Run = (step, session) => {
  if (!step.has("at")) return makeWorkPath(step, session);
  const [layer] = ownersOf(referenceAt(step, "at"), session);
  if (layer.firstKey(VECTOR_MASK_BLOCKS)) throw invalidParameters(`Layer "${layer.name}" has a vector mask already`);
  if (layer.isBackground) convertBackground(layer);
  setVectorMask(layer, maskPathIn(step, session));
  if (layer.kind === "fill") redrawFill(layer, session.context);
};

const deletePath: Run = (step, session) => {
  const target = targetOf(step);
  if (target.property === "workPath") return session.document.setResource(ResourceId.workPath, undefined);
  if (target.parts[0]._value !== "vectorMask") throw unsupported("Deleting a path that is no vector mask or work path");
  const [layer] = ownersOf(target, session);
  for (const key of [...VECTOR_MASK_BLOCKS, "vogk"]) layer.setBlock(key, undefined);
  if (layer.kind === "fill") redrawFill(layer, session.context);
};

export const PATH_COMMANDS: Commands = {
  "make path": { needs: "pixels", run: makePath },
  "delete path": { needs: "pixels", run: deletePath },
};
