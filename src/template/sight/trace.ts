import type { Rect } from "../../base/rect.js";
import { heightOf, rectAt, unionOf, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { scoped } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import type { Field } from "../../raster/field.js";
import { planeOf } from "../../raster/field.js";
import { addWeighted } from "../../raster/matte.js";
import { combine, markOver } from "../../raster/plane-math.js";
import { alignToLanes } from "../../raster/surface.js";
import { finishedPaint } from "../../render/compositor.js";
import type { Scene, SceneNode } from "../../render/scene.js";
import { difference, reaches, sceneOf } from "./showing.js";

/** The nodes, and all in them, as `change` leaves them. */
function changed(nodes: readonly SceneNode[], change: (node: SceneNode) => SceneNode | undefined): SceneNode[] {
  return nodes.flatMap((given) => {
    const node = change(given);
    if (!node) return [];
    const clipped = changed(node.clipped, change);
    return node.kind === "group"
      ? { ...node, clipped, children: changed(node.children, change) }
      : { ...node, clipped };
  });
}

function withOverlaysOnly(node: SceneNode): SceneNode {
  const { style } = node;
  if (!style) return node;
  const interior = style.interior.filter(({ coverage }) => !coverage);
  if (interior.length === 0) return { ...node, style: undefined, masks: [...node.masks, ...style.masks] };
  return { ...node, style: { ...style, behind: [], around: [], beneath: [], above: [], interior } };
}

/** The finished picture, as far as it matters to some areas, with one layer `leftOut` if that is given. */
export function sceneOver(document: PsdDocument, areas: readonly Rect[], leftOut?: Layer): Scene {
  const shows = (layer: Layer): boolean =>
    layer.visible && layer !== leftOut && areas.some((area) => reaches(layer, area));
  return sceneOf(document, unionOf(areas), shows);
}

/** Without the effects that are slow to draw. Only overlays change a layer's own colour. */
export function sketchOf(scene: Scene): Scene {
  return { ...scene, nodes: changed(scene.nodes, withOverlaysOnly) };
}

/** Quick, but the effects of its groups still have the layer's shape, so it may seem to leave less of a trace. */
export function roughlyWithout(scene: Scene, layer: Layer): Scene {
  return { ...scene, nodes: changed(scene.nodes, (node) => (node.layers[0] === layer ? undefined : node)) };
}

/** 1 where a layer's `ink` makes the picture differ from that of the `others` by more than so many `levels` of 255, and else 0. */
export function traceOf(ink: Field, scene: Scene, others: Scene, levels: number): Field {
  const [withIt, withoutIt] = [scene, others].map((each) => finishedPaint(each));
  const apart = difference(withIt, withoutIt, scene.space.channels);
  // At a soft edge, less of a change is to be expected.
  return combine([apart, ink], (plane, coverage) => markOver(addWeighted(plane, coverage, -levels / 255), 0));
}

/** Over some rows of an area: the sum of `ink`, and what is left of that behind each of the `veils` in turn. */
export function totalsBehind(ink: Field, veils: readonly Field[], area: Rect, mostRows: number): number[] {
  const left = new Array<number>(veils.length + 1).fill(0);
  const rows = Math.min(mostRows, heightOf(area));
  for (let i = 0; i < rows; i++) {
    const row = rectAt(area.left, area.top + Math.floor(((i + 0.5) * heightOf(area)) / rows), widthOf(area), 1);
    scoped(() => {
      const plane = planeOf(ink, alignToLanes(row));
      for (let step = 0; step < left.length; step++) {
        if (step > 0) plane.multiply(planeOf(veils[step - 1], plane.area));
        left[step] += kernels.total(plane.at(row), plane.stride, widthOf(row), 1);
      }
    });
  }
  return left;
}
