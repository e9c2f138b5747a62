import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import type { Warn } from "../../base/warnings.js";
import { colorSpace, type Picture } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import { edgeRepeated, gaussianBlurred } from "../../raster/convolve.js";
import { type Field, sampleField, samplesField } from "../../raster/field.js";
import { distanceFrom, flooded, within } from "../../raster/flood.js";
import { ramp } from "../../raster/matte.js";
import { combine, product } from "../../raster/plane-math.js";
import { alphaOf, type Raster } from "../../raster/raster.js";
import { resizeRaster } from "../../raster/resample.js";
import type { PlacedBytes } from "../../raster/samples.js";
import type { EditContext } from "../context.js";
import { openPicture } from "../inputs.js";
import { maskFrom } from "../layers/masks.js";

// A stand-in for Adobe's model. The backdrop is the median colour of the picture's border, and all that is close to
// that colour and joined to the border. The subject is the rest.

/** The border's own spread is read at this rank, since the subject may cover a part of the border. */
const SPREAD_RANK = 0.65;
/** In levels of 255: what always counts as backdrop, and what never does. */
const LEAST_TOLERANCE = 12;
const MOST_TOLERANCE = 64;
const EDGE_SOFTNESS = 0.8;

function borderIndices(bounds: Rect): number[] {
  const [width, height] = [widthOf(bounds), heightOf(bounds)];
  const columns = Array.from({ length: width }, (_, x) => [x, (height - 1) * width + x]);
  const rows = Array.from({ length: height }, (_, y) => [y * width, y * width + width - 1]);
  return [...columns, ...rows].flat();
}

function atRank(levels: number[], rank: number): number {
  return levels.sort((a, b) => a - b)[Math.floor(rank * (levels.length - 1))];
}

/** 1 on the subject of an 8-bit picture, with an edge that is softened inwards so that no backdrop shows in it. */
function offBackdrop({ bounds, colors }: Raster, border: readonly number[]): Field {
  const backdrop = colors.map((plane) =>
    atRank(
      border.map((i) => plane[i]),
      0.5,
    ),
  );
  const distanceAt = (i: number): number => Math.max(...colors.map((plane, c) => Math.abs(plane[i] - backdrop[c])));
  const tolerance = Math.min(MOST_TOLERANCE, LEAST_TOLERANCE + 2.5 * atRank(border.map(distanceAt), SPREAD_RANK));
  const channels = colors.map((plane) => samplesField(plane, bounds));
  const distance = distanceFrom(
    channels,
    backdrop.map((level) => level / 255),
  );
  const { samples } = flooded(within(distance, tolerance / 255), bounds, border);
  const blurred = gaussianBlurred(edgeRepeated(samplesField(samples, bounds), bounds), EDGE_SOFTNESS);
  return combine([blurred], (plane) => ramp(plane, 0.55, 0.1));
}

/** A mask over the picture's bounds, 255 on its subject. A picture whose border is mostly clear is cut out already. */
export function findSubject({ raster, space }: Pick<Picture, "raster" | "space">, warn: Warn): PlacedBytes {
  warn("approximated", "The subject is found by a stand-in, which suits only a plain backdrop");
  const plain = convertRaster(raster, space, colorSpace("rgb", 8));
  const { bounds } = plain;
  const [border, alpha] = [borderIndices(bounds), alphaOf(plain)];
  if (
    !(
      atRank(
        border.map((i) => alpha[i]),
        0.5,
      ) > 0
    )
  )
    return { bounds, samples: alpha as Uint8Array };
  const subject = product(offBackdrop(plain, border), samplesField(alpha, bounds));
  return { bounds, samples: sampleField(subject, bounds, 8) as Uint8Array };
}

/** As `findSubject`, unless the job has a mask of its own. That is stretched over the picture. */
export async function subjectOf(
  picture: Pick<Picture, "raster" | "space">,
  context: EditContext,
): Promise<PlacedBytes> {
  if (context.subjectMask === undefined) return findSubject(picture, context.warn);
  context.warn("approximated", "The subject is that of the supplied mask, not one that was found");
  const { bounds } = picture.raster;
  const mask = maskFrom(await openPicture(await context.load({ url: context.subjectMask }), context), 8);
  return { bounds, samples: resizeRaster(mask, bounds, "bilinear").colors[0] as Uint8Array };
}
