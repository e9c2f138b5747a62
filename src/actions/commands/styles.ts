import { invalidParameters, JobError } from "../../base/errors.js";
import { findLayer } from "../../document/find.js";
import type { Layer } from "../../document/layer.js";
import type { FillType } from "../../document/layer-kinds.js";
import type { EditContext } from "../../edit/context.js";
import { scaleEffects, shareLists } from "../../edit/layers/index.js";
import { type ShapeStyle, setShapeStyle, shapeStyleOf } from "../../edit/shapes/index.js";
import { rgbValue } from "../../edit/smart-objects/index.js";
import { EFFECT_KINDS, effectOf } from "../../effects/kinds.js";
import { clearStyle, effectsOf, emptyStyle, readStyle, writeStyle } from "../../effects/layer-style.js";
import { GRADIENT_FILL } from "../../effects/paints/gradient-settings.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { values } from "../../psd/descriptor.js";
import { ResourceId } from "../../psd/resources.js";
import { nameOf } from "../../psd/terms.js";
import type { Command, Commands } from "../command.js";
import { completeSettings } from "../complete.js";
import { colorAt, descriptorAt } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { ownersOf, targetLayers, targetOf } from "../references.js";
import type { Session } from "../session.js";

// Layer effects, and the fills and strokes of shapes. Their descriptors are stored as the step gives them.

const FILL_CLASSES: Record<string, FillType> = {
  solidColorLayer: "solid",
  gradientLayer: "gradient",
  patternLayer: "pattern",
};

export function isFillClass(className: string): boolean {
  return className === "shapeStyle" || Object.hasOwn(FILL_CLASSES, className);
}

/** The colour, gradient or pattern under a key. */
export function fillAt(fields: Fields, key: string): ShapeStyle["fill"] {
  const given = fields.object(key);
  if (!given) return undefined;
  const className = given.className || given.string("_class") || "";
  if (!Object.hasOwn(FILL_CLASSES, className)) throw unsupported(`A fill of type ${className}`);
  const type = FILL_CLASSES[className];
  const color = type === "solid" ? given.needs("color", colorAt(given, "color")) : undefined;
  const settings = fields.needs(key, descriptorAt(fields, key));
  return { type, settings: color?.model === "rgb" ? settings.set("Clr ", rgbValue(color)) : settings };
}

/** A step's `to` is a fill, or a shape style with a fill and a stroke. What it leaves out of a fill stays. */
export function setFill(layer: Layer, step: Fields, { context }: Session): void {
  if (layer.kind !== "fill")
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" is no fill or shape layer`);
  const to = step.needs("to", step.object("to"));
  const isStyle = to.className === "shapeStyle";
  const stroke = isStyle ? descriptorAt(to, "strokeStyle") : undefined;
  const fill = isStyle ? fillAt(to, "fillContents") : fillAt(step, "to");
  const old = shapeStyleOf(layer).fill;
  for (const [key, item] of fill && old?.type === fill.type ? old.settings.items : [])
    if (!fill?.settings.has(key)) fill?.settings.set(key, item);
  setWholeStyle(layer, { fill, stroke }, context);
}

export function setWholeStyle(layer: Layer, style: ShapeStyle, context: EditContext): void {
  if (style.fill?.type === "gradient") completeSettings(style.fill.settings, GRADIENT_FILL);
  setShapeStyle(layer, style, context);
}

/** Replaces all of a layer's effects with those under a key. */
export function setEffects(layer: Layer, fields: Fields, key: string): void {
  if (layer.isBackground) throw invalidParameters(`"${layer.name}" is the background, which cannot have effects`);
  const given = fields.needs(key, descriptorAt(fields, key));
  const style = emptyStyle();
  const lightAngle = given.number("gagl");
  if (lightAngle !== undefined) setLight(layer.document, ResourceId.globalAngle, lightAngle);
  for (const [name, item] of given.items) if (name !== "gagl" && name !== "globalAltitude") style.set(name, item);
  for (const kind of EFFECT_KINDS)
    for (const effect of effectsOf(style, kind)) completeSettings(effect, effectOf(kind).settings);
  if (EFFECT_KINDS.some((kind) => effectsOf(style, kind).length > 0)) writeStyle(layer, style);
  // Blending Options records a style that has nothing but a scale, and means no change by it.
  else if (key === "to") clearStyle(layer);
}

export function showEffects(layer: Layer, isShown: boolean): void {
  const style = readStyle(layer);
  if (style) writeStyle(layer, style.set("masterFXSwitch", values.bool(isShown)));
}

function setLight(document: Layer["document"], id: number, degrees: number): void {
  document.setResource(id, new ByteWriter().u32(Math.round(degrees)).toBytes());
}

function setGlobalLight(step: Fields, { document }: Session): void {
  const { property } = targetOf(step);
  if (property !== "globalAngle") throw unsupported(`Setting the document's ${property ?? "fields"}`);
  const to = step.needs("to", step.object("to"));
  const [angle, altitude] = [to.number("globalLightingAngle", -360, 360), to.number("globalAltitude", 0, 90)];
  if (angle !== undefined) setLight(document, ResourceId.globalAngle, angle);
  if (altitude !== undefined) setLight(document, ResourceId.globalAltitude, altitude);
}

function onOwners(change: (layer: Layer, step: Fields) => void): Command {
  const run = (step: Fields, session: Session): void => {
    for (const layer of ownersOf(targetOf(step), session)) change(layer, step);
  };
  return { needs: "pixels", run };
}

/** "show dropShadow", "hide frameFX" and so on, for the effect at the target's index. */
function effectSwitches(): Commands {
  const entries = EFFECT_KINDS.flatMap((kind) =>
    [true, false].map((isOn) => {
      const name = nameOf(effectOf(kind).key);
      const command = onOwners((layer, step) => {
        const style = readStyle(layer);
        const effect = style && effectsOf(style, kind)[Number(targetOf(step).parts[0]._index ?? 1) - 1];
        if (!style || !effect) throw invalidParameters(`Layer "${layer.name}" has no such ${name}`);
        effect.set("enab", values.bool(isOn));
        writeStyle(layer, style);
      });
      return [`${isOn ? "show" : "hide"} ${name}`, command];
    }),
  );
  return Object.fromEntries(entries);
}

/** The selected layer as it is now, whatever happens to it later. */
function frozenTarget(session: Session): Layer {
  return findLayer(session.document.clone(), { id: session.targets[0].id });
}

function pasteEffects(step: Fields, session: Session): void {
  const { styleSource } = session.clipboard;
  if (!styleSource) throw invalidParameters("No layer style has been copied");
  step.accept("allowPasteFXOnLayerSet");
  shareLists(styleSource.document, session.document);
  for (const layer of targetLayers(step, session)) {
    const [style, { opacity, fillOpacity, blendMode }] = [readStyle(styleSource), styleSource];
    if (style) writeStyle(layer, style);
    else clearStyle(layer);
    Object.assign(layer, { opacity, fillOpacity }, blendMode === "pass_through" ? {} : { blendMode });
  }
}

function shapeClipboardOperation(step: Fields, session: Session): void {
  const operation = step.needs("shapeClipboardOperation", step.string("shapeClipboardOperation"));
  const [, verb, part] = /^shape(Copy|Paste)(ShapeAll|Fill|Stroke)/.exec(operation) ?? [];
  if (!verb) throw unsupported(`The operation ${operation}`);
  const notShape = session.targets.find(({ kind }) => kind !== "fill");
  if (notShape) throw new JobError("layer_type_invalid", `Layer "${notShape.name}" is no fill or shape layer`);
  if (verb === "Copy") session.clipboard.shapeSource = frozenTarget(session);
  const { shapeSource } = session.clipboard;
  if (!shapeSource) throw invalidParameters("No shape attributes have been copied");
  for (const layer of verb === "Paste" ? session.targets : []) {
    const { fill, stroke } = shapeStyleOf(shapeSource);
    shareLists(shapeSource.document, session.document);
    if (part === "ShapeAll" && !stroke) layer.setBlock("vstk", undefined);
    setShapeStyle(
      layer,
      { fill: part === "Stroke" ? undefined : fill, stroke: part === "Fill" ? undefined : stroke },
      session.context,
    );
  }
}

export const STYLE_COMMANDS: Commands = {
  ...effectSwitches(),
  "show layerEffects": onOwners((layer) => showEffects(layer, true)),
  "hide layerEffects": onOwners((layer) => showEffects(layer, false)),
  "delete layerEffects": onOwners(clearStyle),
  disableLayerFX: onOwners(clearStyle),
  disableLayerStyle: onOwners((layer) => {
    clearStyle(layer);
    Object.assign(layer, { opacity: 1, fillOpacity: 1, blendMode: layer.kind === "group" ? "pass_through" : "normal" });
  }),
  scaleEffectsEvent: onOwners((layer, step) => scaleEffects(layer, (step.number("scale", 1, 1000) ?? 100) / 100)),
  "set document": { needs: "document", run: setGlobalLight },
  copyEffects: {
    needs: "pixels",
    isUndoable: false,
    run(_, session) {
      session.clipboard.styleSource = frozenTarget(session);
    },
  },
  pasteEffects: { needs: "pixels", run: pasteEffects },
  shapeClipboardOperation: { needs: "pixels", run: shapeClipboardOperation },
};
