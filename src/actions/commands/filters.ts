import { type AdjustmentSettings, adjustmentFromSettings, settingsFromDescriptor } from "../../adjustments/index.js";
import { invalidParameters } from "../../base/errors.js";
import type { Layer } from "../../document/layer.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import { addSmartFilter, editSmartFilters, entryFor, readyFilterOf } from "../../edit/smart-objects/index.js";
import { findFilter } from "../../filters/index.js";
import { recoloring } from "../../filters/parts/steps.js";
import { autoLevels, equalizing } from "../../painting/auto-tone.js";
import { filterPixels } from "../../painting/filters.js";
import type { Easel } from "../../painting/paint.js";
import { selectionField } from "../../painting/selections/selection.js";
import { blendEnumOf, blendModeOf } from "../../psd/blend-keys.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { filePathValue, readFilePath } from "../../psd/file-paths.js";
import { codeOf } from "../../psd/terms.js";
import { isRecord } from "../../schema/json.js";
import { adjustmentIn } from "../adjustments.js";
import { easelOf, targetsContent } from "../channels.js";
import type { Command, Commands } from "../command.js";
import { FieldsDescriptor } from "../descriptors.js";
import { Fields, unsupported } from "../fields.js";
import { filterOptionsIn } from "../filter-options.js";
import { ownersOf, targetLayers, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { paintFadably } from "./painting.js";

/** A file of the job goes into the document, so that a smart filter finds it there again. */
async function listFiles(options: Descriptor, { document, files, context }: Session): Promise<void> {
  for (const [key, item] of options.items) {
    const path = item.type === "Pth " && readFilePath(item);
    if (!path || !files.holds(path)) continue;
    const entry = entryFor(await context.load(files.sourceOf(path)), document.layers[0], false);
    addLinkedFile(document, entry);
    options.set(key, filePathValue(entry.id));
  }
}

/** Photoshop names the channel of every entry of Levels and Curves, and other readers count on that. */
function nameChannels({ className, json }: Fields): void {
  if (!["levels", "curves"].includes(className) || !Array.isArray(json.adjustment)) return;
  const composite = { _ref: "channel", _enum: "channel", _value: "composite" };
  json.adjustment = json.adjustment.map((entry) => (isRecord(entry) ? { channel: composite, ...entry } : entry));
}

async function optionsIn(step: Fields, session: Session): Promise<Descriptor> {
  nameChannels(step);
  const filter = findFilter(step.className);
  if (!filter && !adjustmentIn(step)) throw unsupported(`The filter ${step.className}`);
  const options = filter ? filterOptionsIn(step, filter) : new FieldsDescriptor(step);
  await listFiles(options, session);
  return options;
}

/** An alpha channel is filtered even while no layer is selected. */
function layersToFilter(step: Fields, session: Session): (Layer | undefined)[] {
  const { channel, quickMask } = session.open;
  return channel.kind === "alpha" || quickMask ? [undefined] : targetLayers(step, session);
}

/** A smart object takes it as a smart filter. */
async function applyFilter(step: Fields, session: Session): Promise<void> {
  const { context, colors, open } = session;
  const options = await optionsIn(step, session);
  for (const layer of layersToFilter(step, session)) {
    if (layer?.kind === "smartObject" && targetsContent(layer, session)) {
      await addSmartFilter(layer, options, colors, open.selection && selectionField(open.selection), context);
      continue;
    }
    const easel = easelOf(session, layer);
    const filter = readyFilterOf(options, easel.target.layer, context.warn);
    if (filter) await paintFadably(easel, session, () => filterPixels(easel, filter, context));
  }
}

/** The command for a filter, or for an adjustment that is applied to pixels as one is. */
export function filterCommand(name: string): Command | undefined {
  const isKnown = findFilter(name) ?? settingsFromDescriptor(new Descriptor(codeOf(name)));
  return isKnown && { needs: "pixels", run: applyFilter };
}

/** For an adjustment whose settings depend on the pixels. */
async function adjustBy(
  settingsFor: (easel: Easel) => AdjustmentSettings,
  step: Fields,
  session: Session,
): Promise<void> {
  const { context } = session;
  for (const layer of layersToFilter(step, session)) {
    const easel = easelOf(session, layer);
    const adjust = adjustmentFromSettings(settingsFor(easel), easel.target.layer, context.warn);
    if (adjust) await paintFadably(easel, session, () => filterPixels(easel, recoloring(adjust), context));
  }
}

/** Auto Tone and Auto Contrast are recorded as Levels. */
function levels(step: Fields, session: Session): Promise<void> {
  const [isTone, isContrast] = [step.boolean("auto"), step.boolean("autoContrast")];
  if (!isTone && !isContrast) return applyFilter(step, session);
  step.refuse("autoNeutrals");
  return adjustBy((easel) => autoLevels(easel, !isContrast), step, session);
}

function desaturate(step: Fields, session: Session): Promise<void> {
  const adjustment = [{ _obj: "hueSatAdjustmentV2", saturation: -100 }];
  return applyFilter(new Fields({ _obj: "hueSaturation", _target: step.raw("_target"), adjustment }), session);
}

/** Lets `change` work on the smart filter at the target's index or, without one, on the stack of them all. */
function onSmartFilters(
  change: (entries: Descriptor[], index: number | undefined, stack: Descriptor) => void,
): Command["run"] {
  return async (step, session) => {
    const target = targetOf(step);
    const [layer] = ownersOf(target, session);
    const [{ _index }] = target.parts;
    const index = _index === undefined ? undefined : Number(_index) - 1;
    const checked = (entries: Descriptor[], stack: Descriptor): void => {
      if (!entries[index ?? 0])
        throw invalidParameters(`Layer "${layer.name}" has no smart filter ${(index ?? 0) + 1}`);
      change(entries, index, stack);
    };
    await editSmartFilters(layer, checked, session.context);
  };
}

function switching(isOn: boolean): Command {
  const run = onSmartFilters((entries, index, stack) =>
    (index === undefined ? stack : entries[index]).set("enab", values.bool(isOn)),
  );
  return { needs: "pixels", isUndoable: false, run };
}

async function setSmartFilter(step: Fields, session: Session): Promise<void> {
  const to = step.needs("filterFX", step.object("filterFX") ?? step.object("to"));
  const [filter, blending] = [to.object("filter") ?? to.object("Fltr"), to.object("blendOptions")];
  const options = filter && (await optionsIn(filter, session));
  const mode = blendModeOf(blending?.string("mode") ?? "normal");
  if (blending && !mode) throw blending.invalid("mode", "a blend mode");
  const opacity = values.percent(blending?.number("opacity", 0, 100) ?? 100);
  const change = (entries: Descriptor[], index: number = 0): void => {
    const entry = entries[index];
    if (options && options.classId !== entry.object("Fltr")?.classId)
      throw invalidParameters(`Smart filter ${index + 1} is no ${filter?.className}`);
    if (options) entry.set("Fltr", values.object(options));
    if (blending && mode)
      entry.set(
        "blendOptions",
        values.object(
          new Descriptor("blendOptions", { Opct: opacity, "Md  ": values.enum("BlnM", blendEnumOf(mode)) }),
        ),
      );
  };
  await onSmartFilters(change)(step, session);
}

export const FILTER_COMMANDS: Commands = {
  levels: { needs: "pixels", run: levels },
  desaturate: { needs: "pixels", run: desaturate },
  equalize: { needs: "pixels", run: (step, session) => adjustBy(equalizing, step, session) },
  "set filterFX": { needs: "pixels", run: setSmartFilter },
  "show filterFX": switching(true),
  "hide filterFX": switching(false),
  "delete filterFX": {
    needs: "pixels",
    run: onSmartFilters((entries, index) => entries.splice(index ?? 0, index === undefined ? entries.length : 1)),
  },
};
