import { type ColorSpace, whiteOf } from "../color/color-space.js";
import { channelSamples, geometryOf } from "../psd/channels.js";
import { hasReadableMergedImage, mergedPlanes } from "../psd/merged-image.js";
import { ResourceId, readerNameOf } from "../psd/resources.js";
import { flatten } from "../raster/field.js";
import { checkRasterSize, type Raster } from "../raster/raster.js";
import { fullScale, type Samples } from "../raster/samples.js";
import type { PsdDocument } from "./document.js";
import { readPixels } from "./pixels.js";
import { hasTruePreview } from "./save.js";

/** The picture that was saved with an unedited document, its colours laid on white as they are stored. */
export function storedPreview(document: PsdDocument): Raster | undefined {
  const { file, canvas, space, channelFormat } = document;
  if (!hasTruePreview(document) || !hasReadableMergedImage(file)) return undefined;
  if (file.layers.length === 0) return readPixels(document.layers[0]);
  checkRasterSize(canvas, space.channels + 1, space.depth);
  const planes = mergedPlanes(file)
    .slice(0, space.channels + Number(file.mergedHasAlpha))
    .map((plane) => channelSamples(plane, geometryOf(canvas, channelFormat)));
  return { bounds: canvas, colors: planes.slice(0, space.channels), alpha: planes[space.channels] };
}

/** The stored preview with the white taken out of its partly transparent pixels again. */
export function unmattedPreview(document: PsdDocument): Raster | undefined {
  const preview = storedPreview(document);
  const alpha = preview?.alpha;
  if (!preview || !alpha) return preview;
  const full = fullScale(document.space.depth);
  const [ceiling, half] = full === 1 ? [Infinity, 0] : [full, 0.5];
  const colors = whiteOf(document.space).map((white, c) =>
    preview.colors[c].map((sample, i) =>
      Math.max(0, Math.min(ceiling, white * full + ((sample - white * full) * full) / (alpha[i] || full) + half)),
    ),
  );
  return { ...preview, colors };
}

/** Laid on white, no colour can be darker than its pixel is clear. Other editors store the colours as they are. */
function isLaidOnWhite({ colors, alpha }: Raster, { model, depth }: ColorSpace): boolean {
  if (!alpha || model === "lab") return true;
  const full = fullScale(depth);
  return colors.every((plane) => plane.every((sample, i) => sample + alpha[i] >= full * 0.98));
}

/** Other editors put transparency in the plane after the colours, without saying so or naming it as a channel. */
function unlistedTransparency(document: PsdDocument): Samples | undefined {
  const [plane] = document.extraChannels;
  const isListed = document.resource(ResourceId.channelNames) ?? document.resource(ResourceId.legacyChannelNames);
  return plane && !isListed ? channelSamples(plane, geometryOf(document.canvas, document.channelFormat)) : undefined;
}

/** Whether a preview without transparency is black wherever `drawn` is clear, as some editors leave it. */
function isLaidOnBlack({ colors }: Raster, { alpha }: Raster): boolean {
  return Boolean(alpha?.includes(0) && alpha.every((cover, i) => cover > 0 || colors.every((plane) => plane[i] === 0)));
}

/** The stored preview with its colours laid on `backdrop`, whichever editor wrote it. `drawn` is our own picture. */
export function comparablePreview(document: PsdDocument, drawn: Raster): (Raster & { backdrop: number[] }) | undefined {
  const { space, file } = document;
  const stored = storedPreview(document);
  if (!stored) return undefined;
  const white = [...whiteOf(space)];
  const isPhotoshops = /Photoshop/.test(readerNameOf(document.resource(ResourceId.version)) ?? "");
  const alpha = stored.alpha ?? (drawn.alpha && unlistedTransparency(document));
  if (!alpha) {
    const isBlack = !isPhotoshops && space.model === "rgb" && isLaidOnBlack(stored, drawn);
    return { ...stored, backdrop: isBlack ? [0, 0, 0] : white };
  }
  const preview = { ...stored, alpha };
  const isMatted = file.layers.length > 0 && isLaidOnWhite(preview, space);
  return { ...(isMatted ? preview : flatten(preview, white, space.depth)), alpha, backdrop: white };
}
