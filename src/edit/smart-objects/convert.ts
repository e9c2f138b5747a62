import { invalidParameters } from "../../base/errors.js";
import { cornersOf } from "../../base/matrix.js";
import { heightOf, isEmpty, rectAt, widthOf } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import { emptyDocument } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { writePixels } from "../../document/pixels.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import { ResourceId } from "../../psd/resources.js";
import { savePsd } from "../../saving/save-psd.js";
import { reframe } from "../canvas/canvas.js";
import type { EditContext } from "../context.js";
import { convertBackground } from "../layers/background.js";
import { adoptedLayer, shareLists } from "../layers/copy-layer.js";
import { blendPlainly, drawnAlone } from "../layers/merge.js";
import { pictureContent, rememberContent } from "./content.js";
import { entryFor, placeEntry } from "./files.js";

/** What the drawing of effects and text depends on. */
const INHERITED_RESOURCES = [ResourceId.globalAngle, ResourceId.globalAltitude, ResourceId.version];

/** A PSB with copies of some layers, given bottom first, on a canvas like theirs. */
function documentOf(layers: readonly Layer[]): PsdDocument {
  const { document } = layers[0];
  const inner = emptyDocument(document.canvas, document.space, document.pixelsPerInch);
  inner.update({ header: { ...inner.header, large: true } });
  for (const id of INHERITED_RESOURCES) inner.setResource(id, document.resource(id)?.bytes());
  shareLists(document, inner);
  for (const layer of layers) inner.insert(adoptedLayer(layer, inner));
  for (let i = 0; inner.layers[i]?.clipped; i++) inner.layers[i].clipped = false;
  return inner;
}

/**
 * Convert to Smart Object, for layers that are given top first. The new layer takes the top one's name and place.
 * A lone layer also hands its blend mode, opacity and visibility over to it.
 */
export async function convertToSmartObject(layers: readonly Layer[], context: EditContext): Promise<Layer> {
  const [top] = layers;
  const { document } = top;
  for (const layer of layers) if (layer.isBackground) convertBackground(layer);
  const inner = documentOf(layers.toReversed());
  if (layers.length === 1) blendPlainly(inner.layers[0]);
  const raster = drawnAlone(inner, inner.layers, context);
  const { bounds } = raster;
  if (isEmpty(bounds)) throw invalidParameters(`Layer "${top.name}" shows no pixels to make a smart object of`);
  await reframe(inner, bounds, context);
  const preview = { ...raster, bounds: rectAt(0, 0, widthOf(bounds), heightOf(bounds)) };
  const picture = { raster: preview, space: document.space, pixelsPerInch: document.pixelsPerInch };
  const content = pictureContent(picture);
  const file = {
    data: Span.of((await savePsd(inner, () => picture, context)).toBytes()),
    name: `${top.name}.psb`,
    origin: top.name,
  };
  rememberContent(file.data, content);

  const object = document.insert(document.createLayer(top.name), top.parent, top.siblings.indexOf(top));
  const entry = entryFor(file, object, false);
  addLinkedFile(document, entry);
  placeEntry(object, entry, content, cornersOf(bounds));
  writePixels(object, raster, false);
  object.clipped = layers.every(({ clipped }) => clipped);
  if (layers.length === 1) {
    const { opacity, visible, blendMode } = top;
    Object.assign(object, { opacity, visible, blendMode: blendMode === "pass_through" ? "normal" : blendMode });
  }
  for (const layer of layers) document.remove(layer);
  return object;
}
