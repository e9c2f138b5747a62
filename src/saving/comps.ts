import { type PsdDocument, storedLayerId } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { compSettingsIn, compsOf, withCompSettings } from "../document/layer-comps.js";
import { readStyle } from "../effects/layer-style.js";
import { blendEnumOf } from "../psd/blend-keys.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import type { LayerRecord } from "../psd/records.js";

/** The id that stands for the document as it was before any comp was applied. */
export const LAST_STATE = 0;

type State = Record<string, Value>;

export function appearanceOf(layer: Layer): State {
  const style = readStyle(layer);
  const blending = {
    "Md  ": values.enum("BlnM", blendEnumOf(layer.blendMode)),
    Opct: values.percent(100 * layer.opacity),
    fillOpacity: values.percent(100 * layer.fillOpacity),
  };
  return {
    blendOptions: values.object(new Descriptor("null", blending)),
    ...(style && { Lefx: values.object(style) }),
  };
}

/** Each state has only what differs from the one before. */
function newSettings(id: number, comps: readonly number[], first: State, last: State): Descriptor {
  const states = [...comps, LAST_STATE].map((comp, i) => {
    const changes = { ...(i === 0 && first), ...(comp === LAST_STATE && last) };
    return values.object(new Descriptor("null", { ...changes, compList: values.list([values.integer(comp)]) }));
  });
  const origin = values.object(new Descriptor("null", { Hrzn: values.double(0), Vrtc: values.double(0) }));
  return new Descriptor("null", {
    origFXRefPoint: origin,
    LyrI: values.integer(id),
    layerSettings: values.list(states),
  });
}

function withOwnSettings(record: LayerRecord, comps: readonly number[], layer?: Layer): LayerRecord {
  const [id = 0, settings] = [storedLayerId(record), compSettingsIn(record)];
  const listed = settings?.objects("layerSettings").flatMap((state) => state.numbers("compList")) ?? [];
  if (settings && comps.some((comp) => listed.includes(comp)))
    return settings.number("LyrI") === id ? record : withCompSettings(record, settings.set("LyrI", values.integer(id)));
  if (!layer) return withCompSettings(record, newSettings(id, comps, {}, {}));
  const first = { enab: values.bool(layer.isBackground), ...appearanceOf(layer) };
  return withCompSettings(record, newSettings(id, comps, first, { enab: values.bool(layer.visible) }));
}

/** As in Photoshop, a layer that is newer than the comps is hidden in them. A duplicate keeps its original's states. */
export function completeComps(document: PsdDocument): void {
  const comps = compsOf(document).map(({ id }) => id);
  for (const layer of comps.length > 0 ? document.descendants() : []) {
    layer.record = withOwnSettings(layer.record, comps, layer);
    layer.divider &&= withOwnSettings(layer.divider, comps);
  }
}
