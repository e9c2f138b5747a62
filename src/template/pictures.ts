import type { Layer } from "../document/layer.js";
import type { EditContext } from "../edit/context.js";
import { pictureFrameOf, putPicture } from "../edit/pictures/index.js";
import { replaceContent } from "../edit/smart-objects/index.js";
import { ALIGNMENTS } from "../edit/transform/index.js";
import type { Source } from "../schema/locations.js";
import type { Changes } from "./changes.js";
import { checkResolution, contentFrameOf } from "./checks/resolution.js";

const MODES = { contain: "fit", cover: "fill", stretch: "stretch", native: "native" } as const;

/** Puts a picture into a smart object, a pixel layer or a shape, and gives the layer that shows it. */
export async function placePicture(
  layer: Layer,
  source: Source,
  changes: Changes,
  context: EditContext,
): Promise<Layer> {
  const { imageFit = layer.isBackground ? "cover" : "contain", align, overhangs } = changes;
  const [across, down] = [align?.horizontal, align?.vertical].map((side = "center") => ALIGNMENTS[side]);
  const mode = MODES[imageFit];
  const isSmart = layer.kind === "smartObject";
  const frame = isSmart ? contentFrameOf(layer) : { frame: pictureFrameOf(layer), stretch: 1 };
  await checkResolution(layer, source, mode, frame, context);
  const file = await context.load(source);
  if (!isSmart) return putPicture(layer, file, { mode, across, down, overhangs }, context);
  const isCentred = mode === "fit" && across === 0.5 && down === 0.5;
  const sizing = mode === "native" ? mode : isCentred ? "within" : { mode, across, down };
  await replaceContent(layer, file, { sizing, linked: false }, context);
  return layer;
}
