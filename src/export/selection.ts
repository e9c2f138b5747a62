import { isEmpty, type Rect, sameRect, union, unionOf } from "../base/rect.js";
import type { Picture } from "../color/color-space.js";
import { ArtboardBackground, artboardRect, updateArtboard } from "../document/artboards.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer, type LayerReference } from "../document/find.js";
import { type Layer, walk } from "../document/layer.js";
import type { EditContext } from "../edit/context.js";
import { cropRaster, inkBounds } from "../raster/raster.js";
import { renderDocument, renderTemplate, resolveScene } from "../render/render.js";
import { renderOnThreads } from "../render/threads/parallel.js";
import type { Output } from "../schema/outputs.js";

/** The part of a document that an output shows. */
export interface Selection {
  /** The document itself, or a copy that holds only the listed layers and their groups. */
  document: PsdDocument;
  listed: Layer[];
  cropMode: NonNullable<Output["cropMode"]>;
}

type Listing = LayerReference & { shouldIncludeChildren?: boolean };

/** Takes everything out but the listed layers, their groups and, unless it is declined, their contents. */
function keepOnly(document: PsdDocument, listed: ReadonlyMap<Layer, Listing>): void {
  const groups = new Set([...listed.keys()].flatMap((layer) => [...layer.ancestors()]));
  const contents = new Set(
    [...listed].flatMap(([layer, listing]) => (listing.shouldIncludeChildren === false ? [layer] : [...walk([layer])])),
  );
  const stays = (layer: Layer): boolean => groups.has(layer) || contents.has(layer);
  for (const siblings of [document.layers, ...document.descendants().map((layer) => layer.children)]) {
    let base: Layer | undefined;
    for (const layer of [...siblings]) {
      if (!layer.clipped) base = layer;
      else if (!base || !stays(base)) layer.clipped = false;
      if (!stays(layer)) document.remove(layer);
      else if (listed.has(layer) || groups.has(layer)) layer.visible = true;
      if (layer.isArtboard && !contents.has(layer))
        updateArtboard(layer, { background: ArtboardBackground.transparent });
    }
  }
}

export function select(
  original: PsdDocument,
  { layers = [], cropMode }: Pick<Output, "layers" | "cropMode">,
): Selection {
  if (layers.length === 0) return { document: original, listed: [], cropMode: cropMode ?? "document_bounds" };
  const document = original.clone();
  const listed = new Map(layers.map((listing) => [findLayer(document, listing), listing]));
  keepOnly(document, listed);
  return {
    document,
    listed: [...listed.keys()],
    cropMode: cropMode ?? (listed.size === 1 ? "layer_bounds" : "document_bounds"),
  };
}

/** The canvas, which shrinks to the visible artboards if some are hidden. */
export function visibleCanvas({ document, listed }: Selection): Rect {
  const artboards = listed.length === 0 ? document.layers.filter((layer) => layer.isArtboard) : [];
  const shown = unionOf(artboards.flatMap((layer) => (layer.visible && artboardRect(layer)) || []));
  return artboards.every((layer) => layer.visible) || isEmpty(shown) ? document.canvas : shown;
}

/** A box around everything that the document draws. Fills count as far as the canvas and the stored pixels go. */
export function extentOf(document: PsdDocument, context: EditContext): Rect {
  const area = union(document.canvas, unionOf(document.descendants().map((layer) => layer.bounds)));
  const nodes = resolveScene(document, { ...context, area }).nodes.filter((node) => node.kind !== "adjustment");
  return unionOf(nodes.map((node) => node.bounds));
}

/** A job that runs by itself may take several cores. One of many stays on its thread, and reuses what it can. */
function renderArea(
  { document, listed }: Selection,
  area: Rect,
  context: EditContext,
  meanwhile?: () => void,
): Picture | Promise<Picture> {
  if (!context.repeats) return renderOnThreads(document, { ...context, area }, meanwhile);
  const isWhole = listed.length === 0 && sameRect(area, document.canvas);
  return isWhole ? renderTemplate(document, context) : renderDocument(document, { ...context, area });
}

/**
 * The selected layers, composited and cut to the crop mode's area. Undefined if that leaves nothing. See
 * `renderOnThreads` for `meanwhile`.
 */
export async function renderSelection(
  selection: Selection,
  context: EditContext,
  meanwhile?: () => void,
): Promise<Picture | undefined> {
  const { document, listed, cropMode } = selection;
  const artboard = cropMode === "layer_bounds" ? artboardRect(listed[0]) : undefined;
  const area = artboard ?? (cropMode === "layer_bounds" ? extentOf(document, context) : visibleCanvas(selection));
  if (isEmpty(area)) return undefined;
  const picture = await renderArea(selection, area, context, meanwhile);
  if (artboard || cropMode === "document_bounds") return picture;
  const ink = inkBounds(picture.raster);
  return isEmpty(ink) ? undefined : { ...picture, raster: cropRaster(picture.raster, ink) };
}
