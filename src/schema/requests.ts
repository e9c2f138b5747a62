import * as z from "zod";
import { fontOptions, upTo25 } from "./common.js";
import { documentEdits, image } from "./documents.js";
import { enumOf, integer, object } from "./fields.js";
import { layerEdit } from "./layers.js";
import { mainSource } from "./locations.js";
import { checkEncoding, deliveryFields, encodingFields, MediaType, output, outputWithoutWebp } from "./outputs.js";

export const createCompositeRequest = object({
  image,
  fontOptions: fontOptions.optional(),
  edits: object({ layers: z.array(layerEdit).optional(), document: documentEdits.optional() }).optional(),
  outputs: upTo25(output),
});
export type CreateCompositeRequest = z.output<typeof createCompositeRequest>;

const thumbnailEncoding = object({
  mediaType: enumOf([MediaType.jpeg, MediaType.png, MediaType.webp], [MediaType.tiff]),
  ...encodingFields,
}).superRefine(checkEncoding);

export const generateManifestRequest = object({
  image: object({ source: mainSource }),
  includeLayerThumbnails: z.boolean().optional(),
  includeXmp: z.boolean().optional(),
  extractSmartObjectData: z.boolean().optional(),
  trimToTransparency: z.boolean().optional(),
  maximumThumbnailDepth: integer(0).optional(),
  exportOptions: thumbnailEncoding.optional(),
  outputs: upTo25(object({ ...deliveryFields, mediaType: enumOf([MediaType.json]).optional() })),
});
export type GenerateManifestRequest = z.output<typeof generateManifestRequest>;

export const createArtboardRequest = object({
  images: upTo25(object({ source: mainSource, name: z.string().min(1).max(255).optional() })),
  artboardSpacing: integer(0).optional(),
  outputs: upTo25(outputWithoutWebp),
});
export type CreateArtboardRequest = z.output<typeof createArtboardRequest>;
