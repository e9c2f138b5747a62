import { compsOf } from "../../document/layer-comps.js";
import { applyComp, findComp, makeComp } from "../../edit/comps/index.js";
import { numberedName } from "../../edit/layers/index.js";
import type { Commands, Run } from "../command.js";
import { unsupported } from "../fields.js";
import { targetOf } from "../references.js";

const make: Run = (step, { document }) => {
  const using = step.needs("using", step.object("using"));
  using.refuse("useChildLayerCompState");
  makeComp(document, using.string("title") ?? numberedName("Layer Comp", compsOf(document)), {
    visibility: using.boolean("useVisibility") ?? true,
    position: using.boolean("usePosition") ?? false,
    appearance: using.boolean("useAppearance") ?? false,
  });
};

const apply: Run = (step, { document, context }) => {
  const [{ _name, _index, _id } = {}] = targetOf(step).parts;
  if (_name !== undefined) return applyComp(document, findComp(document, String(_name)), context);
  if ((_index ?? _id) === undefined) throw unsupported("Applying a layer comp other than by its name, index or id");
  const comp = compsOf(document).find(({ id }, i) => id === _id || i + 1 === _index);
  if (!comp) throw step.invalid(step.has("null") ? "null" : "_target", "one of the document's layer comps");
  return applyComp(document, comp, context);
};

export const COMP_COMMANDS: Commands = {
  "make compsClass": { needs: "pixels", run: make },
  applyComp: { needs: "pixels", run: apply },
};
