import { latin1Bytes, viewOf } from "../../native-free-codecs/bytes.js";
import { union } from "../base/rect.js";
import { colorSpace } from "../color/color-space.js";
import { type Color, colorIn } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { readPixels, writePixels } from "../document/pixels.js";
import { findFilter } from "../filters/index.js";
import { applySteps } from "../filters/parts/steps.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { rgbDescriptor } from "../psd/descriptor-colors.js";
import { nameOf } from "../psd/terms.js";
import type { EditContext } from "./context.js";
import { stepOf } from "./smart-objects/filter-stack.js";
import { redrawSmartObject } from "./smart-objects/redraw.js";

/** The colours that Photoshop's tools paint with. */
export interface ToolColors {
  foreground: Color;
  background: Color;
}

export function rgbValue(color: Color): Value {
  const [red, green, blue] = colorIn(color, colorSpace("rgb", 16)).map((value) => value * 255);
  return values.object(rgbDescriptor(red, green, blue));
}

/** An entry of a smart object's list of filters. */
function filterEntry(options: Descriptor, { foreground, background }: ToolColors): Descriptor {
  const blending = new Descriptor("blendOptions", { Opct: values.percent(100), "Md  ": values.enum("BlnM", "Nrml") });
  const hasOptions = options.items.size > 0;
  const { classId } = options;
  const filter = findFilter(classId);
  const title = filter?.title.replace("&", "&&") ?? nameOf(classId);
  const isCode = classId.length === 4;
  return new Descriptor("filterFX", {
    "Nm  ": values.text(hasOptions ? `${title}...` : title),
    blendOptions: values.object(blending),
    enab: values.bool(true),
    hasoptions: values.bool(hasOptions),
    FrgC: rgbValue(foreground),
    BckC: rgbValue(background),
    ...(hasOptions || !isCode ? { Fltr: values.object(options) } : {}),
    filterID: values.integer(filter?.id ?? (isCode ? viewOf(latin1Bytes(classId)).getInt32(0) : 0)),
  });
}

/** Changes a pixel layer by the filter or adjustment that `options` describes. */
export async function filterPixels(
  layer: Layer,
  options: Descriptor,
  colors: ToolColors,
  context: EditContext,
): Promise<void> {
  const step = await stepOf(filterEntry(options, colors), layer, context);
  if (!step) return;
  if (step.approximation) context.warn("approximated", step.approximation, layer.name);
  const { space, canvas } = layer.document;
  writePixels(layer, applySteps(readPixels(layer), [step], { space, canvas, frame: union(canvas, layer.bounds) }));
}

/** Puts the same on top of a smart object's filters. */
export async function addSmartFilter(
  layer: Layer,
  options: Descriptor,
  colors: ToolColors,
  context: EditContext,
): Promise<void> {
  const key = layer.firstKey(["SoLd", "SoLE"]);
  const placement = key && layer.descriptor(key);
  if (!placement) return filterPixels(layer, options, colors, context);
  const stack =
    placement.object("filterFX") ??
    new Descriptor("filterFXStyle", {
      enab: values.bool(true),
      validAtPosition: values.bool(true),
      filterMaskEnable: values.bool(true),
      filterMaskLinked: values.bool(false),
      filterMaskExtendWithWhite: values.bool(true),
    });
  stack.set("filterFXList", values.list([...stack.list("filterFXList"), values.object(filterEntry(options, colors))]));
  layer.setDescriptor(key, placement.set("filterFX", values.object(stack)));
  await redrawSmartObject(layer, context);
}
