import * as z from "zod";
import { A_CSS_COLOR, cssColor } from "../color/css.js";
import { enumOf, integer, object, presentKeys, refuse } from "./fields.js";
import { checkOutput, JPEG_QUALITIES, MediaType, OUTPUT_TYPES, output, refuseOptions } from "./outputs.js";

// An output of a template, an open document or a batch. It can ask for more than that of a cloud request.

export const LOSSY_FORMATS = ["jpeg", "webp", "avif"] as const;
export const PICTURE_FORMATS = [...LOSSY_FORMATS, "png", "tiff"] as const;

export function isOneOf(formats: readonly (keyof typeof MediaType)[], mediaType: string | undefined): boolean {
  return formats.some((format) => MediaType[format] === mediaType);
}

export function isQuality(value: unknown): boolean {
  return (JPEG_QUALITIES as readonly unknown[]).includes(value) || integer(1, 100).safeParse(value).success;
}

export const A_QUALITY = `a whole number from 1 to 100, or one of ${JPEG_QUALITIES.join(", ")}`;

export const ownOutput = object({
  ...output.shape,
  mediaType: enumOf([...OUTPUT_TYPES, MediaType.avif]).optional(),
  background: z.string().optional(),
  maxBytes: integer(1).optional(),
}).superRefine((value, issues) => {
  const { mediaType = MediaType.jpeg, quality, compression, background } = value;
  // The cloud's WebP also takes 0.
  const hasOwnQuality =
    isOneOf(LOSSY_FORMATS, mediaType) && compression !== "lossless" && !(mediaType === MediaType.webp && quality === 0);
  checkOutput(hasOwnQuality ? { ...value, quality: undefined } : value, issues);
  if (hasOwnQuality && quality !== undefined && !isQuality(quality)) refuse(issues, `must be ${A_QUALITY}`, "quality");
  if (!isOneOf(PICTURE_FORMATS, mediaType))
    refuseOptions(issues, presentKeys(value, ["background", "maxBytes"]), mediaType);
  if (background !== undefined && cssColor(background)?.alpha !== 1)
    refuse(issues, `must be opaque, and ${A_CSS_COLOR}`, "background");
});

export type OwnOutput = z.output<typeof ownOutput>;
