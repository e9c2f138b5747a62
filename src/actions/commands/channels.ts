import { invalidParameters } from "../../base/errors.js";
import { colorSpace } from "../../color/color-space.js";
import { colorIn } from "../../color/convert.js";
import {
  addAlphaChannel,
  alphaChannelsOf,
  describeAlphaChannel,
  removeAlphaChannel,
  setAlphaChannelSamples,
} from "../../document/alpha-channels.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf, writePixelMask, writePixels } from "../../document/pixels.js";
import { convertBackground, copyName, numberedName, requireMask } from "../../edit/layers/index.js";
import { setFilterMask } from "../../edit/smart-objects/index.js";
import { applyMask, setMask } from "../../painting/layer-masks.js";
import { layerPixels } from "../../painting/paintable.js";
import { selectionField } from "../../painting/selections/selection.js";
import { constantField, type Field, sampleField, samplesField } from "../../raster/field.js";
import { invert } from "../../raster/matte.js";
import { combine } from "../../raster/plane-math.js";
import { alphaOf } from "../../raster/raster.js";
import { calculatedChannel } from "../calculations.js";
import { channelIn, channelName, valuesIn } from "../channels.js";
import type { Commands } from "../command.js";
import { colorAt } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { isReference, LAYER_CLASSES, ownersOf, referenceAt, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { requireSelection, subjectField } from "./selections.js";

// Masks and alpha channels.

function takeSelection(session: Session): Field {
  const field = selectionField(requireSelection(session));
  session.open.selection = undefined;
  return field;
}

/** The layer's transparency moves into the mask. */
function takeTransparency(layer: Layer): Field {
  if (layer.isBackground) convertBackground(layer);
  const pixels = layerPixels(layer).read();
  writePixels(layer, { ...pixels, alpha: undefined }, false);
  return samplesField(alphaOf(pixels), pixels.bounds);
}

const NEW_MASKS: Record<string, (session: Session, layer: Layer) => Field> = {
  revealAll: () => constantField(1),
  hideAll: () => constantField(0),
  revealSelection: takeSelection,
  hideSelection: (session) => combine([takeSelection(session)], invert),
  transparency: (_, layer) => takeTransparency(layer),
};

/** Dragging a mask to another layer moves it, or with `duplicate` copies it. */
function draggedMask(step: Fields, session: Session): Field {
  const source = referenceAt(step, "using");
  const values = valuesIn(source, session, "merged");
  const isCopy = step.boolean("duplicate");
  if (!isCopy && source.parts[0]._value === "mask") writePixelMask(ownersOf(source, session)[0]);
  return step.boolean("invert") ? combine([values], invert) : values;
}

function makeMask(step: Fields, session: Session): void {
  const at = referenceAt(step, "at");
  const { kind } = channelIn(at, session);
  if (kind !== "mask" && kind !== "filterMask") throw step.invalid("at", "a mask");
  const [layer] = ownersOf(at, session);
  const isDragged = isReference(step.json.using);
  if (kind === "mask" && !isDragged && pixelMaskOf(layer))
    throw invalidParameters(`Layer "${layer.name}" has a mask already`);
  const usual = session.open.selection ? NEW_MASKS.revealSelection : NEW_MASKS.revealAll;
  const values = isDragged ? draggedMask(step, session) : (step.choice("using", NEW_MASKS) ?? usual)(session, layer);
  (kind === "mask" ? setMask : setFilterMask)(layer, values);
  session.open.selectedLayers = [layer];
  session.open.channel = { kind };
}

function describeChannel(index: number, fields: Fields, { document }: Session): void {
  if (fields.choice("colorIndicates", { maskedAreas: false, selectedAreas: true, spotColor: true }))
    throw unsupported("A channel whose colour marks anything but the masked areas");
  const color = colorAt(fields, "color");
  describeAlphaChannel(document, index, {
    name: fields.string("name")?.slice(0, 255),
    color: color && colorIn(color, colorSpace("rgb", 16)).map((value) => Math.round(value * 65535)),
    opacity: fields.number("opacity", 0, 100),
  });
}

function addChannel(values: Field, name: string | undefined, { document }: Session): number {
  const samples = sampleField(values, document.canvas, document.space.depth);
  return addAlphaChannel(document, name?.slice(0, 255) ?? numberedName("Alpha", alphaChannelsOf(document)), samples);
}

async function makeChannel(step: Fields, session: Session): Promise<void> {
  const made = step.object("new");
  made?.accept("_class");
  if (step.has("at")) return makeMask(step, session);
  const isLoaded = isReference(step.json.using);
  const using = isLoaded ? undefined : step.object("using");
  let values = constantField(0);
  if (isLoaded) values = valuesIn(referenceAt(step, "using"), session, "merged");
  else if (using?.className === "calculation") values = await calculatedChannel(using, session);
  const index = addChannel(values, undefined, session);
  for (const fields of [made, using]) if (fields?.className === "channel") describeChannel(index, fields, session);
  if (!isLoaded) session.open.channel = { kind: "alpha", index };
}

function selectChannel(step: Fields, session: Session): void {
  const { open } = session;
  const target = targetOf(step);
  const channels = target.parts.filter(({ _ref }) => _ref === "channel");
  const isAllColors = channels.length > 1 && channels.length === open.document.space.channels;
  if (channels.length > 1 && !isAllColors) throw unsupported("Selecting some of the channels together");
  const channel = isAllColors ? ({ kind: "composite" } as const) : channelIn(target, session);
  if (target.parts.some(({ _ref }) => LAYER_CLASSES.includes(String(_ref))))
    open.selectedLayers = ownersOf(target, session);
  const isShown = step.boolean("makeVisible");
  if (channel.kind === "mask") requireMask(session.targets[0]);
  open.channel = channel.kind === "mask" ? { kind: "mask", isShown } : channel;
}

function setChannel(step: Fields, session: Session): void {
  const { document } = session;
  const channel = channelIn(targetOf(step), session);
  if (channel.kind !== "alpha") throw unsupported("Setting a channel that is no alpha channel");
  if (!isReference(step.json.to)) {
    describeChannel(channel.index, step.needs("to", step.object("to")), session);
    return;
  }
  const values = valuesIn(referenceAt(step, "to"), session, "merged");
  setAlphaChannelSamples(document, channel.index, sampleField(values, document.canvas, document.space.depth));
}

function duplicateChannel(step: Fields, session: Session): void {
  const { document, open } = session;
  const target = targetOf(step);
  step.refuse("to");
  const original = channelName(channelIn(target, session), session);
  const values = valuesIn(target, session, "merged");
  const name = step.string("name") ?? copyName(original, alphaChannelsOf(document));
  const index = addChannel(step.boolean("invert") ? combine([values], invert) : values, name, session);
  open.channel = { kind: "alpha", index };
}

function deleteChannel(step: Fields, session: Session): void {
  const { document, open, context } = session;
  const target = targetOf(step);
  const named = channelIn(target, session);
  // Colours cannot be deleted, so a step that never selected the mask still means that.
  const channel =
    named.kind === "composite" && target.parts[0]._value === "targetEnum" ? ({ kind: "mask" } as const) : named;
  if (channel.kind === "alpha") removeAlphaChannel(document, channel.index);
  else if (channel.kind === "filterMask") setFilterMask(ownersOf(target, session)[0], undefined);
  else if (channel.kind === "mask") {
    const [layer] = ownersOf(target, session);
    requireMask(layer);
    if (step.boolean("apply")) applyMask(layer, context);
    else writePixelMask(layer);
  } else throw unsupported("Deleting a colour channel");
  open.channel = { kind: "composite" };
}

export const CHANNEL_COMMANDS: Commands = {
  "make channel": { needs: "pixels", run: makeChannel },
  "select channel": { needs: "document", isUndoable: false, run: selectChannel },
  "set channel": { needs: "pixels", run: setChannel },
  "duplicate channel": { needs: "pixels", run: duplicateChannel },
  "delete channel": { needs: "pixels", run: deleteChannel },
  "duplicate selection": {
    needs: "document",
    run: (step, session) => void addChannel(selectionField(requireSelection(session)), step.string("name"), session),
  },
  removeBackground: {
    needs: "pixels",
    async run(_, session) {
      setMask(session.targets[0], await subjectField(session, false));
      session.open.channel = { kind: "mask" };
    },
  },
};
