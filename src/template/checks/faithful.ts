import { JobError } from "../../base/errors.js";
import { Derived } from "../../base/memo.js";
import { areaOf, isEmpty, type Rect, union } from "../../base/rect.js";
import { colorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import { findLayer } from "../../document/find.js";
import type { Layer } from "../../document/layer.js";
import { readPixels } from "../../document/pixels.js";
import type { EditContext } from "../../edit/context.js";
import { drawingKeyOf } from "../../edit/context.js";
import { redrawSmartObject } from "../../edit/smart-objects/index.js";
import { emOf, redrawText, textOf } from "../../edit/text/index.js";
import type { LayerRecord } from "../../psd/records.js";
import { type Field, samplesField } from "../../raster/field.js";
import { combine, keepGreater, keepLesser, product, totalOf } from "../../raster/plane-math.js";
import { alphaOf, type Raster } from "../../raster/raster.js";
import { SIDES } from "../text/room.js";

// Whether we can draw a layer as Photoshop did, going by the content that the template came with.

/** Text is faithful if each edge of its ink is within so many pixels or ems, and this much of the ink is shared. */
const [EDGE_PIXELS, EDGE_EMS, LEAST_OVERLAP] = [2, 0.1, 0.4];
/** Of 255, in the worst channel. */
const MOST_MEAN_ERROR = 12;

const verdicts = new Derived<LayerRecord, { key: string; fault: Promise<string | undefined> }>();

function alphaField(raster: Raster): Field {
  return samplesField(alphaOf(raster), raster.bounds);
}

/** The sums of the lesser, and of the greater, of two fields. */
function totalsOf(pair: readonly Field[], area: Rect): { shared: number; joint: number } {
  return { shared: totalOf(combine(pair, keepLesser), area), joint: totalOf(combine(pair, keepGreater), area) };
}

function textFault(stored: Raster, ours: Raster, em: number): string | undefined {
  const area = union(stored.bounds, ours.bounds);
  const off = Math.max(...SIDES.map((side) => Math.abs(stored.bounds[side] - ours.bounds[side])));
  if (off > Math.max(EDGE_PIXELS, EDGE_EMS * em)) return `the ink ends ${off} px from Photoshop's`;
  const { shared, joint } = totalsOf([stored, ours].map(alphaField), area);
  const overlap = shared / joint;
  return overlap < LEAST_OVERLAP ? `only ${Math.round(overlap * 100)}% of the ink is where Photoshop's is` : undefined;
}

function pictureFault(stored: Raster, ours: Raster): string | undefined {
  const area = union(stored.bounds, ours.bounds);
  const planesOf = (raster: Raster): Field[] => [
    alphaField(raster),
    ...raster.colors.map((color) => product(samplesField(color, raster.bounds), alphaField(raster))),
  ];
  const [wanted, got] = [stored, ours].map(planesOf);
  const errors = wanted.map((field, i) => {
    const { shared, joint } = totalsOf([field, got[i]], area);
    return joint - shared;
  });
  const mean = (255 * Math.max(...errors)) / areaOf(area);
  return mean > MOST_MEAN_ERROR ? `it is ${Math.round(mean)} of 255 levels from Photoshop's on average` : undefined;
}

async function faultOf(layer: Layer, context: EditContext): Promise<string | undefined> {
  const copy = findLayer(layer.document.clone(), { id: layer.id });
  const causes: string[] = [];
  const quiet: EditContext = { ...context, warn: (_, message) => void causes.push(message) };
  try {
    await (layer.kind === "text" ? redrawText(copy, quiet) : redrawSmartObject(copy, quiet));
  } catch (error) {
    if (error instanceof JobError && error.errorCode !== "JOB_TIMEOUT") return error.message;
    throw error;
  }
  const { space } = layer.document;
  const [stored, ours] = [layer, copy].map((each) => convertRaster(readPixels(each), space, colorSpace("rgb", 8)));
  const fault = layer.kind === "text" ? textFault(stored, ours, emOf(textOf(layer))) : pictureFault(stored, ours);
  return fault && [fault, ...causes.slice(0, 1)].join(". ");
}

/** Warns if the layer's own content, drawn by us, does not give its stored pixels. A batch works that out once. */
export async function checkFaithful(layer: Layer, context: EditContext): Promise<void> {
  if ((layer.kind !== "text" && layer.kind !== "smartObject") || isEmpty(layer.bounds)) return;
  const key = drawingKeyOf(context);
  const fault = await verdicts.get(
    layer.record,
    () => ({ key, fault: faultOf(layer, context) }),
    (known) => known.key === key,
  ).fault;
  if (fault) context.warn("not_faithful", `When we draw the template's own content, ${fault}`, layer.name);
}
