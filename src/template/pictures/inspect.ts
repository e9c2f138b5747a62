import type { Point } from "../../base/matrix.js";
import { compose, mapRect, scaling, translation } from "../../base/matrix.js";
import { oncePer } from "../../base/memo.js";
import type { Rect } from "../../base/rect.js";
import { areaOf, grow, heightOf, intersect, isEmpty, rectAt, sameRect, unionOf, widthOf } from "../../base/rect.js";
import type { Picture } from "../../color/color-space.js";
import { colorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import type { Content } from "../../edit/smart-objects/index.js";
import { rawInput, runPipeline } from "../../images/sharp.js";
import type { Field } from "../../raster/field.js";
import { flatten, sampleField, samplesField } from "../../raster/field.js";
import { distanceFrom } from "../../raster/flood.js";
import { interleave } from "../../raster/interleave.js";
import { combine, markOver, totalOf } from "../../raster/plane-math.js";
import type { Raster } from "../../raster/raster.js";
import { inkBounds } from "../../raster/raster.js";
import { resizeRaster } from "../../raster/resample.js";
import { depthOf, fullScale } from "../../raster/samples.js";
import { facesIn } from "./faces.js";

// What a picture is like. Places in it count its sides as 1.

/** In pixels: the longer side of a vector as it is looked at, and of a picture whose subject is looked for. */
const [VECTOR_SIDE, THUMBNAIL_SIDE] = [1024, 320];
/** Of 255: what still counts as clear, and as the colour of a margin that has been through JPEG. */
const [CLEAR_ALPHA, MARGIN_TOLERANCE] = [8, 20];
/** A photo may have a soft border or round corners. Artwork has more than this share clear. */
const LEAST_CLEAR_SHARE = 0.02;

function pictureOf(content: Content): Promise<Picture> {
  const scale = VECTOR_SIDE / Math.max(content.width, content.height);
  return content.picture(content.width * scale, content.height * scale);
}

function inShares(box: Rect, { left, top, right, bottom }: Rect): Rect {
  return mapRect(compose(translation(-left, -top), scaling(1 / (right - left), 1 / (bottom - top))), box);
}

export const isArtwork = oncePer(async (content: Content): Promise<boolean> => {
  const { bounds, alpha } = (await pictureOf(content)).raster;
  return alpha !== undefined && totalOf(samplesField(alpha, bounds), bounds) < (1 - LEAST_CLEAR_SHARE) * areaOf(bounds);
});

/** 1 wherever the picture is unlike its margin. Undefined if its corners have no one colour. */
function unlikeMargin({ bounds, colors, alpha }: Raster): Field | undefined {
  const [width, count] = [widthOf(bounds), areaOf(bounds)];
  const corners = [0, width - 1, count - width, count - 1];
  const full = fullScale(depthOf(colors[0]));
  if (alpha && corners.some((corner) => alpha[corner] / full <= CLEAR_ALPHA / 255))
    return combine([samplesField(alpha, bounds)], (plane) => markOver(plane, CLEAR_ALPHA / 255));
  const isLike = (first: number, second: number): boolean =>
    colors.every((plane) => Math.abs(plane[first] - plane[second]) / full <= MARGIN_TOLERANCE / 255);
  // A logo may reach into one corner.
  const plain = corners.find((corner) => corners.filter((other) => isLike(corner, other)).length >= 3);
  if (plain === undefined) return undefined;
  const distance = distanceFrom(
    colors.map((plane) => samplesField(plane, bounds)),
    colors.map((plane) => plane[plain] / full),
  );
  return combine([distance], (plane) => markOver(plane, MARGIN_TOLERANCE / 255));
}

/** The picture without its clear or plain margin. Undefined if it has none, or nothing else. */
export const trimmedPart = oncePer(async (content: Content): Promise<Rect | undefined> => {
  const { raster } = await pictureOf(content);
  const { bounds } = raster;
  const unlike = unlikeMargin(raster);
  const ink = unlike && inkBounds({ bounds, colors: [], alpha: sampleField(unlike, bounds, 8) });
  if (!ink || isEmpty(ink) || sameRect(ink, bounds)) return undefined;
  // A vector is drawn again at another size, where its edges fall otherwise.
  return inShares(content.isVector ? intersect(grow(ink, 1), bounds) : ink, bounds);
});

/** What must stay in view. */
export interface Focus {
  point: Point;
  /** Around the faces, if that is what it is. */
  faces?: Rect;
}

/** Of a face's height: the middle of a head, with its hair, lies so far down the face. */
const MIDDLE_OF_HEAD = 0.35;

/** The faces, or else where the eye goes: to skin, strong colour and detail. */
export const subjectIn = oncePer(async (content: Content): Promise<Focus> => {
  const { raster, space } = await pictureOf(content);
  const scale = THUMBNAIL_SIDE / Math.max(content.width, content.height);
  const [width, height] = [content.width, content.height].map((side) => Math.max(2, Math.round(side * scale)));
  const small = convertRaster(
    resizeRaster(raster, rectAt(0, 0, width, height), "bilinear"),
    space,
    colorSpace("rgb", 8),
  );
  const opaque = flatten(small, [0.5, 0.5, 0.5], 8);
  const found = facesIn({ bounds: opaque.bounds, colors: [opaque.colors[1]] });
  if (found.length > 0) {
    // Much smaller faces are those of passers-by.
    const faces = inShares(unionOf(found.filter((face) => widthOf(face) > widthOf(found[0]) / 2)), opaque.bounds);
    return { faces, point: { x: (faces.left + faces.right) / 2, y: faces.top + MIDDLE_OF_HEAD * heightOf(faces) } };
  }
  const samples = interleave(opaque.colors) as Uint8Array;
  // sharp looks only when it has something to cut off.
  const cut = rawInput({ samples, width, height, channels: 3, hasAlpha: false }).resize(width, height - 1, {
    position: "attention",
  });
  const { attentionX = width / 2, attentionY = height / 2 } = (await runPipeline(cut.raw())).info;
  return { point: { x: attentionX / width, y: attentionY / height } };
});
