import * as z from "zod";
import { iccProfile, resample } from "./common.js";
import {
  enumOf,
  type Issues,
  integer,
  notBlank,
  object,
  only,
  presentKeys,
  refuse,
  refuseValue,
  refuseVerbatim,
} from "./fields.js";
import { type Destination, destination } from "./locations.js";

export const MediaType = {
  jpeg: "image/jpeg",
  png: "image/png",
  webp: "image/webp",
  avif: "image/avif",
  tiff: "image/tiff",
  psd: "image/vnd.adobe.photoshop",
  json: "application/json",
} as const;

const CLOUD_DOCUMENT_TYPES = ["document/vnd.adobe.cpsd+dcx", "document/vnd.adobe.cpsd+dcxucf"] as const;
export const JPEG_QUALITIES = ["very_poor", "poor", "low", "medium", "high", "maximum", "photoshop_max"] as const;
/** In the order of zlib's levels. */
export const PNG_COMPRESSIONS = [
  "none",
  "very_low",
  "low",
  "medium_low",
  "medium",
  "medium_high",
  "default",
  "high",
  "very_high",
  "maximum",
] as const;
export const WEBP_COMPRESSIONS = ["lossy", "lossless"] as const;

type Quality = (typeof JPEG_QUALITIES)[number] | number;
type Compression = (typeof PNG_COMPRESSIONS | typeof WEBP_COMPRESSIONS)[number];

const scan = object({
  type: enumOf(["baseline", "progressive"]).optional(),
  optimized: z.boolean().optional(),
  scans: integer(3, 5).optional(),
}).superRefine(({ type, optimized, scans }, issues) => {
  if (type === "progressive" && optimized) refuse(issues, "is only applicable to a baseline scan", "optimized");
  if (type !== "progressive" && scans !== undefined)
    refuse(issues, "is only applicable to a progressive scan", "scans");
});

/** The values of `quality` and `compression` depend on the format, so `checkEncoding` checks them. */
export const encodingFields = {
  quality: z.union([z.string(), z.number()]).optional() as z.ZodType as z.ZodOptional<z.ZodType<Quality, Quality>>,
  compression: z.string().optional() as z.ZodType as z.ZodOptional<z.ZodType<Compression, Compression>>,
  scan: scan.optional(),
  includeEXIFData: z.boolean().optional(),
  includePsExtras: z.boolean().optional(),
  includeXMPData: z.boolean().optional(),
};

export type Encoding = z.output<z.ZodObject<typeof encodingFields>> & { mediaType?: string };

const OPTIONS_BY_FORMAT: Record<string, readonly (keyof Encoding)[]> = {
  [MediaType.jpeg]: ["quality", "scan"],
  [MediaType.png]: ["compression"],
  [MediaType.webp]: ["quality", "compression", "includeEXIFData", "includePsExtras", "includeXMPData"],
};

function formatName(mediaType: string): string {
  return (
    Object.entries(MediaType)
      .find(([, type]) => type === mediaType)?.[0]
      .toUpperCase() ?? "PSDC"
  );
}

export function refuseOptions(issues: Issues, keys: readonly string[], mediaType: string): void {
  for (const key of keys)
    refuseVerbatim(issues, `{where}'${key}' parameter is not supported for ${formatName(mediaType)} format`, key);
}

export function checkEncoding(encoding: Encoding, issues: Issues): void {
  const { mediaType = MediaType.jpeg, quality, compression } = encoding;
  const given = presentKeys(encoding, Object.keys(encodingFields) as (keyof Encoding)[]);
  refuseOptions(
    issues,
    given.filter((key) => !OPTIONS_BY_FORMAT[mediaType]?.includes(key)),
    mediaType,
  );
  const expect = (key: "quality" | "compression", accepted: readonly string[]): void => {
    if (encoding[key] !== undefined && !accepted.includes(encoding[key] as string)) refuseValue(issues, accepted, key);
  };
  if (mediaType === MediaType.jpeg) expect("quality", JPEG_QUALITIES);
  if (mediaType === MediaType.png) expect("compression", PNG_COMPRESSIONS);
  if (mediaType !== MediaType.webp) return;
  expect("compression", WEBP_COMPRESSIONS);
  if (quality !== undefined && compression === "lossless")
    refuse(issues, "is not applicable to lossless compression", "quality");
  else if (!integer(0, 100).optional().safeParse(quality).success)
    refuse(issues, "must be an integer from 0 to 100", "quality");
}

const exportedLayer = object({
  id: integer().optional(),
  name: notBlank.optional(),
  shouldIncludeChildren: z.boolean().optional(),
}).refine(({ id, name }) => id !== undefined || name !== undefined, "Either id or name is required");

const side = integer(0).optional();

/** Where an output of any operation goes. */
export const deliveryFields = { destination, shouldOverwrite: z.boolean().optional() };

export const OUTPUT_TYPES = [
  MediaType.jpeg,
  MediaType.png,
  MediaType.webp,
  MediaType.tiff,
  MediaType.psd,
  ...CLOUD_DOCUMENT_TYPES,
  MediaType.json,
] as const;

const outputFields = object({
  ...deliveryFields,
  mediaType: enumOf(OUTPUT_TYPES).optional(),
  ...encodingFields,
  width: side,
  height: side,
  maxWidth: side,
  resample: resample.optional(),
  layers: z.array(exportedLayer).max(100).optional(),
  cropMode: enumOf(["document_bounds", "layer_bounds", "trim_to_transparency"]).optional(),
  iccProfile: iccProfile.optional(),
});

export function checkOutput(value: Omit<z.output<typeof outputFields>, "mediaType"> & Encoding, issues: Issues): void {
  checkEncoding(value, issues);
  const { mediaType = MediaType.jpeg, layers = [], cropMode } = value;
  const distinctLayers = new Set(layers.map(({ id, name }) => id ?? name)).size;
  if (cropMode === "layer_bounds" && distinctLayers !== 1)
    refuse(issues, "layer_bounds needs exactly one entry in layers", "cropMode");
  const sizing = (["width", "height", "maxWidth"] as const).filter((key) => value[key]);
  if (mediaType === MediaType.webp) refuseOptions(only("strict", issues), sizing, mediaType);
  if (mediaType === MediaType.webp || mediaType === MediaType.avif)
    refuseOptions(issues, presentKeys(value, ["iccProfile"]), mediaType);
  if (!mediaType.startsWith("document/")) return;
  refuseOptions(issues, [...sizing, ...presentKeys(value, ["layers", "cropMode"])], mediaType);
  if (value.iccProfile) {
    refuseVerbatim(
      issues,
      "ICC profiles are not currently supported for PSDC (Photoshop Cloud Document) output format. Please remove the iccProfile field or use a different output format (JPEG, PNG, TIFF, or PSD) if ICC profile support is required.",
    );
  }
}

export const output = outputFields.superRefine(checkOutput);

/** The destination, with the output's own word on overwriting. */
export function destinationOf({
  destination,
  shouldOverwrite,
}: Pick<Output, keyof typeof deliveryFields>): Destination {
  return shouldOverwrite === undefined ? destination : { ...destination, shouldOverwrite };
}

export type Output = z.output<typeof output>;

/** `output` for the endpoints on which the cloud writes no WebP. */
export const outputWithoutWebp = output.superRefine(({ mediaType }, issues) => {
  const accepted = [
    MediaType.jpeg,
    MediaType.png,
    MediaType.tiff,
    MediaType.psd,
    ...CLOUD_DOCUMENT_TYPES,
    MediaType.json,
  ];
  if (mediaType === MediaType.webp) refuseValue(only("strict", issues), accepted, "mediaType");
});
