import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { walk } from "../../document/layer.js";
import {
  type LayerComp,
  listComp,
  mapCompOffsets,
  readCompSettings,
  writeCompSettings,
} from "../../document/layer-comps.js";
import { emptyStyle } from "../../effects/layer-style.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { appearanceOf, completeComps, LAST_STATE } from "../../saving/comps.js";
import { editCompSettings } from "../transform/comps.js";

/** Says everything, since a state inherits what it leaves out from the one before it. */
function presentState(layer: Layer, compId: number): Descriptor {
  return new Descriptor("null", {
    enab: values.bool(layer.visible),
    Ofst: values.object(new Descriptor("null", { Hrzn: values.integer(0), Vrtc: values.integer(0) })),
    Lefx: values.object(emptyStyle()),
    ...appearanceOf(layer),
    compList: values.list([values.integer(compId)]),
  });
}

/** Records the layers as they are now in a new comp. */
export function makeComp(document: PsdDocument, name: string, has: LayerComp["has"]): void {
  completeComps(document);
  const id = listComp(document, name, has);
  for (const layer of document.descendants()) {
    const settings = readCompSettings(layer) ?? new Descriptor("null", { LyrI: values.integer(layer.id) });
    const earlier = settings.objects("layerSettings").filter((state) => state.numbers("compList").some(Boolean));
    const unchanged = new Descriptor("null", { compList: values.list([values.integer(LAST_STATE)]) });
    const states = [...earlier, presentState(layer, id), unchanged];
    writeCompSettings(layer, settings.set("layerSettings", values.list(states.map(values.object))));
  }
}

/** Comps follow a layer that is moved. After this they have it where it was before its shift. */
export function leaveCompsBehind(moved: Layer, dx: number, dy: number): void {
  for (const layer of walk([moved]))
    editCompSettings(layer, (settings) => mapCompOffsets(settings, ({ x, y }) => ({ x: x - dx, y: y - dy })));
}
