import { invalidParameters } from "../../base/errors.js";
import { translation } from "../../base/matrix.js";
import type { PsdDocument } from "../../document/document.js";
import { nearestNames } from "../../document/find.js";
import type { Layer } from "../../document/layer.js";
import {
  compsOf,
  type LayerComp,
  mapCompOffsets,
  offsetIn,
  readCompSettings,
  setAppliedComp,
  stateInComp,
  writeCompSettings,
} from "../../document/layer-comps.js";
import { clearStyle, emptyStyle, writeStyle } from "../../effects/layer-style.js";
import { blendModeOf } from "../../psd/blend-keys.js";
import type { Descriptor } from "../../psd/descriptor.js";
import type { EditContext } from "../context.js";
import { transformLayer } from "../transform/transform-layer.js";

/** By its name, or as `#id`. */
export function findComp(document: PsdDocument, name: string): LayerComp {
  const comps = compsOf(document);
  const loose = (text: string): string => text.normalize().trim().toLowerCase();
  const comp =
    comps.find((each) => each.name === name) ??
    comps.find((each) => loose(each.name) === loose(name) || `#${each.id}` === name);
  if (comp) return comp;
  const names = comps.map((each) => each.name);
  const hint = names.length > 0 ? `The nearest are ${nearestNames(name, names)}` : "The document has none";
  throw invalidParameters(`No layer comp is named ${JSON.stringify(name)}. ${hint}`);
}

function applyAppearance(layer: Layer, state: Descriptor, settings: Descriptor, { warn }: EditContext): void {
  const [style, blending] = [state.object("Lefx"), state.object("blendOptions")];
  if (style && style.items.size > emptyStyle().items.size) writeStyle(layer, style);
  else clearStyle(layer);
  layer.opacity = (blending?.number("Opct") ?? 100) / 100;
  const fillOpacity = (blending?.number("fillOpacity") ?? 100) / 100;
  if (Math.abs(fillOpacity - layer.fillOpacity) > 0.001) layer.fillOpacity = fillOpacity;
  const mode = blendModeOf(blending?.enum("Md  ") ?? "Nrml");
  if (mode && mode !== layer.blendMode) layer.blendMode = mode;
  const changesContent = settings
    .objects("layerSettings")
    .some((each, index) => index > 0 && each.has("layerSpecific"));
  if (changesContent)
    warn(
      "approximated",
      "The layer comp's text warp, or its choice of a smart object's comp, is not applied",
      layer.name,
    );
}

/** Gives the layers the visibility, position and appearance that the comp has recorded. */
export async function applyComp(document: PsdDocument, comp: LayerComp, context: EditContext): Promise<void> {
  for (const layer of document.descendants()) {
    const settings = readCompSettings(layer);
    const state = settings && stateInComp(settings, comp.id);
    // As in Photoshop, a layer that is newer than the comp is not part of it.
    if (comp.has.visibility && !(layer.isBackground && !state))
      layer.visible = state !== undefined && state.bool("enab") !== false;
    if (!state || layer.isBackground) continue;
    if (comp.has.appearance) applyAppearance(layer, state, settings, context);
    const { x, y } = offsetIn(state);
    if (!comp.has.position || layer.kind === "group" || (x === 0 && y === 0)) continue;
    await transformLayer(layer, { matrix: translation(x, y), resample: "bicubic" }, context);
    mapCompOffsets(settings, (offset) => ({ x: offset.x - x, y: offset.y - y }));
    writeCompSettings(layer, settings);
  }
  setAppliedComp(document, comp);
}
