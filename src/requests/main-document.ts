import { JobError } from "../base/errors.js";
import { rectAt } from "../base/rect.js";
import { type ColorModel, colorSpace, whiteOf } from "../color/color-space.js";
import { colorIn, rgbColor } from "../color/convert.js";
import { addSolidBackground, emptyDocument } from "../document/blank.js";
import type { PsdDocument } from "../document/document.js";
import { PALETTE_SIZE } from "../document/flat-files.js";
import type { EditContext } from "../edit/context.js";
import { loadProfile } from "../export/profiles.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { ResourceId } from "../psd/resources.js";
import type { Depth } from "../raster/samples.js";
import type { Rgb } from "../schema/common.js";
import type { MainImage } from "../schema/documents.js";
import { openTemplate } from "../template/open-template.js";

const DEFAULT_SIDE = 100;
const DUOTONE_INKS = 4;
const WORKING_MODELS = { hsb: "rgb", indexed: "rgb", bitmap: "grayscale", duotone: "grayscale" } as const;

export function rgbOf({ red = 0, green = 0, blue = 0 }: Rgb): ReturnType<typeof rgbColor> {
  return rgbColor(red, green, blue);
}

/** The 216 web colours, and after them the one of the fill. */
function palette({ red = 0, green = 0, blue = 0 }: Rgb): Uint8Array {
  const plane = (step: number, own: number): number[] =>
    Array.from({ length: PALETTE_SIZE }, (_, i) => (i < 216 ? (Math.floor(i / step) % 6) * 51 : own));
  return Uint8Array.from([...plane(36, red), ...plane(6, green), ...plane(1, blue)]);
}

/** One black ink on a straight curve. */
function monotoneData(): Uint8Array {
  const writer = new ByteWriter()
    .u16(1)
    .u16(1)
    .zeros(10 * DUOTONE_INKS)
    .pascal("Black", 64)
    .zeros(64 * (DUOTONE_INKS - 1));
  for (let ink = 0; ink < DUOTONE_INKS; ink++) {
    for (let point = 0; point < 13; point++) writer.u16(point === 0 ? 0 : point === 12 ? 1000 : 0xffff);
    writer.u16(0);
  }
  return writer
    .u16(20)
    .zeros(11 * 10)
    .toBytes();
}

async function blankDocument(image: MainImage, context: EditContext): Promise<PsdDocument> {
  const { mode = "rgb", fill = "transparent", pixelScaleFactor = 1 } = image;
  const pixelsPerInch = image.resolution?.value ?? 72;
  const pixels = (side: number = DEFAULT_SIDE): number =>
    image.unit === "points_unit" ? Math.round((side * pixelsPerInch) / 72) : side;
  const canvas = rectAt(0, 0, pixels(image.width), pixels(image.height));
  const model = mode in WORKING_MODELS ? WORKING_MODELS[mode as keyof typeof WORKING_MODELS] : (mode as ColorModel);
  const assigned = image.iccProfile && (await loadProfile(image.iccProfile, context));
  if (assigned && assigned.model !== model)
    throw new JobError(
      "invalid_parameters",
      `image.iccProfile is for ${assigned.model}, but the document is in ${mode} mode`,
    );
  const space = colorSpace(model, Math.max(8, image.depth ?? 8) as Depth, assigned?.profile);
  const document = emptyDocument(canvas, space, pixelsPerInch);
  const rgb = typeof fill === "string" ? undefined : fill.solidColor.rgb;
  if (mode === "bitmap" || mode === "indexed" || mode === "duotone") {
    const colorModeData = { bitmap: () => new Uint8Array(0), indexed: () => palette(rgb ?? {}), duotone: monotoneData }[
      mode
    ]();
    document.update({
      header: { ...document.header, mode, depth: mode === "bitmap" ? 1 : 8, channels: 1 },
      colorModeData,
    });
  }
  if (pixelScaleFactor !== 1)
    document.setResource(ResourceId.pixelAspect, new ByteWriter().u32(2).f64(pixelScaleFactor).toBytes());
  document.title = image.name;
  const hasLayers = mode !== "bitmap" && mode !== "indexed" && mode !== "multichannel";
  if (fill === "transparent" && hasLayers) document.insert(document.createLayer("Layer 1"));
  else addSolidBackground(document, rgb ? colorIn(rgbOf(rgb), space) : whiteOf(space));
  if (image.fill === "transparent" && !hasLayers)
    context.warn("fill_changed", `image.fill: a document in ${mode} mode cannot be transparent, so it is white`);
  return document;
}

/** The document that a request's `image` opens or describes. */
export async function mainDocument(image: MainImage, context: EditContext): Promise<PsdDocument> {
  return image.source ? openTemplate(await context.load(image.source), context) : blankDocument(image, context);
}
