import type { Layer } from "../../document/layer.js";
import { readPixels, writePixels } from "../../document/pixels.js";
import { flattenDocument } from "../../edit/canvas/index.js";
import {
  drawnAlone,
  mergeDown,
  mergeInto,
  mergeLayers,
  mergeVisible,
  rasterizeAll,
  rasterizeContent,
  setBackground,
} from "../../edit/layers/index.js";
import type { Commands } from "../command.js";
import type { Fields } from "../fields.js";
import { outermost, targetLayers, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { layerForPixels } from "./clipboard.js";
import { newLayer } from "./make.js";

export function flatten(session: Session): void {
  const { document, context, open } = session;
  flattenDocument(document, context);
  const [only] = document.layers;
  if (!only.isBackground) {
    document.remove(only);
    setBackground(document, readPixels(only));
  }
  open.selectedLayers = [...document.layers];
}

/** The layers that are clipped to one, bottom first. */
function clippedTo(base: Layer): Layer[] {
  const above = base.clipped ? [] : base.siblings.slice(base.siblings.indexOf(base) + 1);
  const end = above.findIndex(({ clipped }) => !clipped);
  return end < 0 ? above : above.slice(0, end);
}

/** One key merges the selected layers, a group, a clipping mask or down, by what is selected. */
function merged(layers: readonly Layer[], { context }: Session): Layer {
  if (layers.length > 1) return mergeLayers(layers, context);
  const [layer] = layers;
  const clipped = clippedTo(layer);
  return layer.kind === "group" || clipped.length > 0 ? mergeInto(layer, clipped, context) : mergeDown(layer, context);
}

async function merge(step: Fields, session: Session): Promise<object> {
  const { document, context, open } = session;
  const layers = outermost(targetLayers(step, session));
  step.accept("apply");
  const stamps = step.boolean("duplicate");
  if (stamps && layers.length === 1) step.refuse("duplicate");
  const layer = stamps ? newLayer("Layer", session, { type: "above", reference: layers[0] }) : merged(layers, session);
  if (stamps) {
    writePixels(layer, drawnAlone(document, layers.toReversed(), context), false);
    layer.name = `${layers[0].name} (merged)`;
  }
  open.selectedLayers = [layer];
  return { layerID: layer.id };
}

/** With `duplicate` it is Stamp Visible. */
async function mergeAllVisible(step: Fields, session: Session): Promise<void> {
  const { document, context, open } = session;
  step.accept("apply");
  if (!step.boolean("duplicate")) {
    open.selectedLayers = [mergeVisible(document, open.selectedLayers[0], context)];
    return;
  }
  const pixels = drawnAlone(document, document.layers, context);
  const layer = await layerForPixels(session);
  writePixels(layer, pixels, false);
  open.selectedLayers = [layer];
}

function rasterizeLayer(step: Fields, session: Session): void {
  const { context, open } = session;
  const takesStyle = step.choice("what", {
    type: false,
    placed: false,
    entire: false,
    shape: false,
    content: false,
    layerStyle: true,
  });
  const layers = targetLayers(step, session);
  if (takesStyle) open.selectedLayers = layers.map((layer) => mergeInto(layer, [], context));
  else for (const layer of layers) rasterizeContent(layer, context);
}

export const MERGING_COMMANDS: Commands = {
  mergeLayersNew: { needs: "pixels", run: merge },
  mergeLayers: { needs: "pixels", run: merge },
  mergeVisible: { needs: "pixels", run: mergeAllVisible },
  flattenImage: {
    needs: "pixels",
    run(step, session) {
      targetOf(step);
      flatten(session);
    },
  },
  rasterizeLayer: { needs: "pixels", run: rasterizeLayer },
  rasterizeTypeLayer: { needs: "pixels", run: rasterizeLayer },
  rasterizePlaced: { needs: "pixels", run: rasterizeLayer },
  rasterizeAll: {
    needs: "pixels",
    run: (_, { document, context }) => rasterizeAll(document, ["text", "smartObject", "fill"], context),
  },
};
