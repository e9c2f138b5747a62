import * as z from "zod";
import { upTo25 } from "./common.js";
import { enumOf, extension, integer, number, object, refuse } from "./fields.js";
import { destination, mainSource } from "./locations.js";
import { MediaType, output } from "./outputs.js";

// The requests that need a picture's subject.

const image = object({ source: mainSource });
const component = integer(0, 255);

export const removeBackgroundRequest = object({
  image,
  mode: enumOf(["cutout", "mask", "psd"]).optional(),
  output: object({
    mediaType: enumOf([MediaType.jpeg, MediaType.png, MediaType.webp, MediaType.psd]).optional(),
    destination: extension(destination),
    shouldOverwrite: extension(z.boolean()),
    maskFormat: extension(enumOf(["soft", "binary"])),
  }).optional(),
  trim: z.boolean().optional(),
  backgroundColor: object({
    red: component,
    green: component,
    blue: component,
    alpha: number(0, 1).optional(),
  }).optional(),
  colorDecontamination: number(0, 1).optional(),
}).superRefine(({ mode, output: { mediaType = MediaType.psd } = {} }, issues) => {
  if (mode === "psd" && mediaType !== MediaType.psd)
    refuse(issues, `must be ${MediaType.psd} when mode is psd`, "output", "mediaType");
});
export type RemoveBackgroundRequest = z.output<typeof removeBackgroundRequest>;

export const maskObjectsRequest = object({ image });

/** V1's productCrop, which V2 has no route for. */
export const productCropRequest = object({
  image,
  padding: object({ unit: enumOf(["Pixels", "Percent"]), width: integer(0), height: integer(0) }).optional(),
  outputs: upTo25(output),
});

const aspectRatio = enumOf(["1:1", "16:9", "9:16", "4:3", "3:4", "4:5", "5:4", "3:2", "2:3", "21:9"]);
const zoom = z.number().gt(0).max(1);
const MOST_CROPS = 20;

export const autoCropRequest = object({
  image: object({
    source: mainSource,
    mediaType: enumOf([MediaType.jpeg, MediaType.png, MediaType.webp]).optional(),
  }),
  mode: enumOf(["smartCrop", "subjectCrop", "fullSceneDetection", "objectDetection"]),
  aspectRatio: z.union([aspectRatio, z.array(aspectRatio).max(MOST_CROPS)]).optional(),
  zoom: z.union([zoom, z.array(zoom).min(1).max(MOST_CROPS)]).optional(),
  focus: z.array(z.string()).optional(),
  outputType: enumOf(["images", "boundingBoxes"]).optional(),
}).superRefine(({ mode, aspectRatio = [], zoom, focus = [] }, issues) => {
  const [ratios, needsFocus] = [[aspectRatio].flat(), mode === "subjectCrop" || mode === "objectDetection"];
  if (needsFocus !== focus.length > 0)
    refuse(issues, `must ${needsFocus ? "not " : ""}be empty when mode is ${mode}`, "focus");
  if (ratios.length > 0 && !mode.endsWith("Crop")) refuse(issues, `is not allowed when mode is ${mode}`, "aspectRatio");
  if (zoom !== undefined && [zoom].flat().length !== ratios.length)
    refuse(issues, "must have one value for each aspectRatio", "zoom");
});
