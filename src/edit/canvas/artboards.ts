import { translation } from "../../base/matrix.js";
import { rectAt } from "../../base/rect.js";
import { colorSpace } from "../../color/color-space.js";
import { updateArtboard } from "../../document/artboards.js";
import { emptyDocument } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import { compsOf } from "../../document/layer-comps.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { writeDescriptorBlock } from "../../psd/descriptor-blocks.js";
import { rgbDescriptor } from "../../psd/descriptor-colors.js";
import { isPathResource, ResourceId } from "../../psd/resources.js";
import type { EditContext } from "../context.js";
import { backgroundOf, convertBackground } from "../layers/background.js";
import { adoptedLayer, shareLists } from "../layers/copy-layer.js";
import { transformCanvas } from "./canvas.js";
import { convertDocument, flattenDocument } from "./convert-document.js";
import { guidesOf } from "./guides.js";

function artboardSettings(count: number): Uint8Array {
  const point = (): ReturnType<typeof values.object> =>
    values.object(new Descriptor("Pnt ", { Hrzn: values.double(0), Vrtc: values.double(0) }));
  const settings = new Descriptor("null", {
    "Cnt ": values.integer(count),
    autoExpandOffset: point(),
    origin: point(),
    autoExpandEnabled: values.bool(true),
    autoNestEnabled: values.bool(true),
    autoPositionEnabled: values.bool(true),
    shrinkwrapOnSaveEnabled: values.bool(true),
    docDefaultNewArtboardBackgroundColor: values.object(rgbDescriptor(255, 255, 255)),
    docDefaultNewArtboardBackgroundType: values.integer(1),
  });
  return writeDescriptorBlock("artd", settings);
}

/** What belongs to a document as a whole, and so has no place in an artboard. Slices have a warning of their own. */
function partsLeftOut(document: PsdDocument): string[] {
  const parts = {
    "alpha and spot channels": document.extraChannels.length > 0,
    paths: document.file.resources.some(({ id }) => isPathResource(id)),
    guides: guidesOf(document).length > 0,
    "layer comps": compsOf(document).length > 0,
    variables: document.resource(ResourceId.variables) !== undefined,
  };
  return Object.entries(parts).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

/** One document with an artboard for each of `boards`, left to right, in the colours of the first. It uses them up. */
export async function buildArtboards(
  boards: readonly { name?: string; document: PsdDocument }[],
  spacing: number,
  context: EditContext,
): Promise<PsdDocument> {
  const first = boards[0].document;
  const sizes = boards.map(({ document }) => document.header);
  const canvas = rectAt(
    0,
    0,
    sizes.reduce((sum, { width }) => sum + width + spacing, -spacing),
    Math.max(...sizes.map(({ height }) => height)),
  );
  const space = first.mode === "multichannel" ? colorSpace("rgb", first.space.depth) : first.space;
  const result = emptyDocument(canvas, space, first.pixelsPerInch);
  for (const id of [ResourceId.globalAngle, ResourceId.globalAltitude])
    result.setResource(id, first.resource(id)?.bytes());
  let left = 0;
  for (const [index, { name, document }] of boards.entries()) {
    const { width, height } = sizes[index];
    if (document.layers.some((layer) => layer.isArtboard)) {
      context.warn("flattened", `images[${index}] has artboards of its own, which cannot nest, so it is flattened`);
      flattenDocument(document, context);
    }
    if (document.space !== space) convertDocument(document, space, context);
    const background = backgroundOf(document);
    if (background) convertBackground(background, background.name);
    const lost = partsLeftOut(document);
    if (lost.length > 0)
      context.warn("lost_on_save", `images[${index}]: an artboard cannot keep its ${lost.join(", ")}`);
    document.extraChannels = [];
    await transformCanvas(document, canvas, { matrix: translation(left, 0), resample: "bicubic" }, context);
    const artboard = result.insert(result.createLayer(name ?? `${width} x ${height}`, "group"));
    artboard.blendMode = "normal";
    updateArtboard(artboard, { rect: rectAt(left, 0, width, height) });
    for (const layer of document.layers) result.insert(adoptedLayer(layer, result), artboard);
    shareLists(document, result);
    left += width + spacing;
  }
  result.setBlock("artd", artboardSettings(boards.length));
  return result;
}
