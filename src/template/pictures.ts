import { isEmpty, roundOut } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../document/layer-kinds.js";
import { writePixels } from "../document/pixels.js";
import { isFilled } from "../document/vectors.js";
import { placeLayer } from "../edit/arrange.js";
import { convertBackground, setBackground } from "../edit/background.js";
import type { EditContext } from "../edit/context.js";
import { type Framing, framedRaster } from "../edit/pixel-layers.js";
import { editSmartObject } from "../edit/smart-objects/edit-smart-object.js";
import type { Fitting } from "../edit/smart-objects/frames.js";
import { isLinked } from "../edit/smart-objects/redraw.js";
import { frameOf } from "../edit/transform-layer.js";
import { ALIGNMENTS } from "../edit/transform-matrix.js";
import type { Source } from "../schema/locations.js";
import type { SmartObjectEdit } from "../schema/smart-object.js";
import type { Changes } from "./changes.js";
import { checkResolution, contentFrameOf } from "./checks/resolution.js";

const MODES = { contain: "fit", cover: "fill", stretch: "stretch", native: "native" } as const;

/** The layer that holds the picture of a shape, so that a second picture takes the place of the first. */
const picturesOfShapes = new WeakMap<Layer, Layer>();

async function intoSmartObject(layer: Layer, source: Source, changes: Changes, context: EditContext): Promise<void> {
  const { imageFit = "contain", align: { horizontal = "center", vertical = "center" } = {} } = changes;
  const mode = MODES[imageFit];
  const smartObject: SmartObjectEdit = { smartObjectFile: { source }, ...(isLinked(layer) && { isLinked: false }) };
  await checkResolution(layer, source, mode, contentFrameOf(layer), context);
  if (mode === "native") smartObject.autoResize = false;
  else if (mode !== "fit" || horizontal !== "center" || vertical !== "center") {
    const fitting: Fitting = { mode, horizontalAlign: horizontal, verticalAlign: vertical };
    smartObject.contentPlacement = fitting as SmartObjectEdit["contentPlacement"];
  }
  // The cloud's limits on placing content are for its requests.
  const placing = smartObject.contentPlacement ? { ...context, strict: false } : context;
  await editSmartObject(layer, { operation: { type: "edit" }, smartObject }, placing, false);
}

/** A layer over a shape that shows only inside it. Where clipping would not do that, it has the shape's outline. */
function pictureLayerOf(shape: Layer): Layer {
  const earlier = picturesOfShapes.get(shape);
  if (earlier?.siblings.includes(earlier)) return earlier;
  const isSolid = isFilled(shape) && shape.fillOpacity === 1;
  const layer = shape.document.createLayer(`${shape.name} picture`);
  placeLayer(layer, { type: isSolid || shape.clipped ? "above" : "below", reference: shape });
  layer.clipped = isSolid || shape.clipped;
  const outline = shape.firstKey(VECTOR_MASK_BLOCKS);
  if (outline && (!isSolid || shape.clipped)) layer.setBlock(outline, shape.block(outline)?.bytes());
  layer.visible = shape.visible;
  picturesOfShapes.set(shape, layer);
  return layer;
}

/** Puts a picture into a smart object, a pixel layer or a shape, and gives the layer that shows it. */
export async function placePicture(
  layer: Layer,
  source: Source,
  changes: Changes,
  context: EditContext,
): Promise<Layer> {
  if (layer.kind === "smartObject") {
    await intoSmartObject(layer, source, changes, context);
    return layer;
  }
  const { document, isBackground } = layer;
  const { imageFit = isBackground ? "cover" : "contain", align, overhangs } = changes;
  const [across, down] = [align?.horizontal, align?.vertical].map((side = "center") => ALIGNMENTS[side]);
  const framing: Framing = { mode: MODES[imageFit], across, down, overhangs: overhangs && !isBackground };
  const frame = isEmpty(frameOf(layer)) ? document.canvas : roundOut(frameOf(layer));
  await checkResolution(layer, source, framing.mode, { frame, stretch: 1 }, context);
  const raster = await framedRaster(source, frame, framing, document, context);
  if (isBackground && (imageFit === "cover" || imageFit === "stretch")) return setBackground(document, raster);
  if (isBackground) convertBackground(layer, layer.name);
  const holder = layer.kind === "fill" ? pictureLayerOf(layer) : layer;
  writePixels(holder, raster, false);
  return holder;
}
