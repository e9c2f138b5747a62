import { latin1Bytes, viewOf } from "../../../native-free-codecs/bytes.js";
import { JobError } from "../../base/errors.js";
import { colorSpace } from "../../color/color-space.js";
import { type Color, colorIn } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { dropFilterCache } from "../../document/smart-lists.js";
import { findFilter } from "../../filters/index.js";
import { Descriptor, type Value, values } from "../../psd/descriptor.js";
import { rgbDescriptor } from "../../psd/descriptor-colors.js";
import { nameOf } from "../../psd/terms.js";
import type { Field } from "../../raster/field.js";
import type { EditContext } from "../context.js";
import { setFilterMask } from "./filter-cache.js";
import { redrawSmartObject } from "./redraw.js";

// Adding, changing and removing smart filters.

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

function emptyStack(): Descriptor {
  return new Descriptor("filterFXStyle", {
    enab: values.bool(true),
    validAtPosition: values.bool(true),
    filterMaskEnable: values.bool(true),
    filterMaskLinked: values.bool(false),
    filterMaskExtendWithWhite: values.bool(true),
  });
}

type FilterChange = (entries: Descriptor[], stack: Descriptor) => void;

/** Lets `change` work on the layer's filters, first to last, and on the switches of them all. */
export function changeSmartFilters(layer: Layer, change: FilterChange): void {
  const key = layer.firstKey(["SoLd", "SoLE"]);
  const placement = key && layer.descriptor(key);
  if (!placement) throw new JobError("layer_type_invalid", `Layer "${layer.name}" cannot have smart filters`);
  const stack = placement.object("filterFX") ?? emptyStack();
  const entries = stack.objects("filterFXList");
  change(entries, stack);
  placement.set("filterFX", values.object(stack.set("filterFXList", values.list(entries.map(values.object)))));
  if (entries.length === 0) {
    placement.items.delete("filterFX");
    dropFilterCache(layer);
  }
  layer.setDescriptor(key, placement);
}

/** As `changeSmartFilters`, and then draws the layer anew. */
export async function editSmartFilters(layer: Layer, change: FilterChange, context: EditContext): Promise<void> {
  changeSmartFilters(layer, change);
  await redrawSmartObject(layer, context);
}

/** Puts a filter on top of the layer's others. `mask` becomes that of them all, so only the first can have one. */
export async function addSmartFilter(
  layer: Layer,
  options: Descriptor,
  colors: ToolColors,
  mask: Field | undefined,
  context: EditContext,
): Promise<void> {
  let isFirst = false;
  const add = (entries: Descriptor[]): void => {
    isFirst = entries.length === 0;
    entries.push(filterEntry(options, colors));
  };
  await editSmartFilters(layer, add, context);
  if (mask && isFirst) setFilterMask(layer, mask);
}
