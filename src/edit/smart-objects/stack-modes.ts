import type { Picture } from "../../color/color-space.js";
import type { Layer } from "../../document/layer.js";
import { type Placement, stackModeIn } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import { allocate, upload } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { type Paint, rasterize, rasterPaint } from "../../raster/field.js";
import { keepGreater } from "../../raster/plane-math.js";
import type { Raster } from "../../raster/raster.js";
import { Surface } from "../../raster/surface.js";
import type { EditContext } from "../context.js";
import { openDocument } from "../inputs.js";
import { blendPlainly, drawnAlone } from "../layers/merge.js";
import { fileOf, formatOf } from "./content.js";

/** Minimum, maximum, range, median, mean, summation, variance, standard deviation and entropy, in the kernel's order. */
export const STACK_MODES: readonly string[] = "minn maxx rang medn avrg summ vari stdv entr".split(" ");
/** Adobe gives the formulas of these, but not how their results become levels. */
const OF_OWN_SCALE = ["vari", "stdv", "entr"];

function stacked(rasters: readonly Raster[], mode: string): Paint {
  const paints = rasters.map(rasterPaint);
  return ({ area, colors, alpha }) => {
    const layers = paints.map((paint) => {
      const surface = new Surface(area, colors.length);
      paint(surface);
      return surface;
    });
    const scratch = allocate(4 * layers.length);
    for (const [c, { pointer, bytes }] of colors.entries()) {
      const pairs = Uint32Array.from(layers.flatMap((layer) => [layer.colors[c].pointer, layer.alpha.pointer]));
      kernels.stackPlanes(pointer, bytes, upload(pairs), layers.length, STACK_MODES.indexOf(mode), scratch);
    }
    alpha.fill(0);
    for (const layer of layers) keepGreater(alpha, layer.alpha);
  };
}

/** What a smart object in a stack mode shows: a statistic of its content's visible layers. Undefined for any other. */
export async function stackedPicture(
  layer: Layer,
  { descriptor, fileId }: Placement,
  context: EditContext,
): Promise<Picture | undefined> {
  const mode = stackModeIn(descriptor);
  if (!mode) return undefined;
  const entry = findLinkedFile(layer.document, fileId);
  const file = entry && (await fileOf(entry, context));
  if (!file || !STACK_MODES.includes(mode) || !["psd", "psb"].includes(formatOf(file.data).name)) {
    context.warn("not_rendered", `The stack mode ${mode} is not applied`, layer.name);
    return undefined;
  }
  if (OF_OWN_SCALE.includes(mode)) context.warn("approximated", "The stack mode has a scale of our own", layer.name);
  const inner = await openDocument(file, context);
  const { canvas, space, pixelsPerInch } = inner;
  const shown = inner.layers.filter(({ visible }) => visible);
  const rasters = shown.map((each) => drawnAlone(inner, [each], context, blendPlainly));
  return { raster: rasterize(stacked(rasters, mode), canvas, space.channels, space.depth), space, pixelsPerInch };
}
