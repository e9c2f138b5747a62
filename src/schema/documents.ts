import * as z from "zod";
import { edges, horizontalAlign, iccProfile, resample, resolution, solidFill, verticalAlign } from "./common.js";
import { MAX_SIDE } from "./constants.js";
import { enumOf, extension, integer, object, only, refuse, refuseValue } from "./fields.js";
import { mainSource } from "./locations.js";

const FILLS = ["transparent", "white", "background_color"] as const;

/** The depths of each mode, the default first. */
const DEPTHS = {
  rgb: [8, 16, 32],
  hsb: [8, 16, 32],
  grayscale: [8, 16, 32],
  cmyk: [8, 16],
  lab: [8, 16],
  multichannel: [8, 16],
  indexed: [8],
  duotone: [8],
  bitmap: [1],
};

const fill = z
  .union([z.enum(FILLS), solidFill], {
    error: `Invalid value '{value}' at path '{path}'. Accepted values are: ${FILLS.join(", ")}`,
  })
  .superRefine((value, issues) => {
    if (typeof value !== "string") refuseValue(only("strict", issues), FILLS);
  });

/** A file to open, or the settings of a blank document. */
export const image = object({
  source: mainSource.optional(),
  width: integer(1, MAX_SIDE).optional(),
  height: integer(1, MAX_SIDE).optional(),
  unit: enumOf(["pixels_unit", "points_unit"]).optional(),
  resolution: resolution.optional(),
  fill: fill.optional(),
  mode: enumOf(Object.keys(DEPTHS) as (keyof typeof DEPTHS)[]).optional(),
  depth: z.int().optional(),
  pixelScaleFactor: z.number().min(0.1).optional(),
  name: z.string().max(255).optional(),
  iccProfile: iccProfile.optional(),
}).superRefine(({ source, ...blank }, issues) => {
  const { mode = "rgb", depth } = blank;
  const settings = Object.keys(blank);
  if (source && settings.length > 0)
    refuse(issues, `source cannot be combined with the settings of a new document: ${settings.join(", ")}`);
  if (depth !== undefined && !DEPTHS[mode].includes(depth))
    refuse(issues, `must be one of ${DEPTHS[mode].join(", ")} in ${mode} mode`, "depth");
  for (const side of blank.unit === "points_unit" ? (["width", "height"] as const) : []) {
    const pixels = Math.round(((blank[side] ?? 100) * (blank.resolution?.value ?? 72)) / 72);
    if (pixels < 1 || pixels > MAX_SIDE) refuse(issues, `must be 1 to ${MAX_SIDE} pixels, but is ${pixels}`, side);
  }
});
export type MainImage = z.output<typeof image>;

const length = object({
  value: integer(0),
  unit: enumOf(["pixels_unit", "percent_unit", "points_unit", "distance_unit"]).optional(),
});
export type Length = z.output<typeof length>;

const resize = object({
  width: length.optional(),
  height: length.optional(),
  resolution: resolution.optional(),
  resample: resample.optional(),
  constrainProportions: z.boolean().optional(),
  scaleStyles: z.boolean().optional(),
  rasterize: z.boolean().optional(),
});

/** A relative one may be negative. */
const canvasSide = length.extend({ value: integer() }).optional();

const canvasSize = object({
  bounds: edges.optional(),
  width: canvasSide,
  height: canvasSide,
  relative: z.boolean().optional(),
  horizontalAlign: horizontalAlign.optional(),
  verticalAlign: verticalAlign.optional(),
  fill: solidFill.optional(),
}).superRefine(({ bounds, fill: _, ...sizing }, issues) => {
  if (bounds ? Object.keys(sizing).length > 0 : !(sizing.width ?? sizing.height))
    refuse(issues, "must have either bounds, or a width or height with relative and the alignments");
});

export const documentEdits = object({
  crop: object({ bounds: edges, hide: z.boolean().optional() }).optional(),
  resize: resize.optional(),
  rotate: extension(object({ angle: z.number() })),
  canvasSize: extension(canvasSize),
  trim: object({
    trimUpon: enumOf(["transparent_pixels"], ["top_left_pixel_color", "bottom_right_pixel_color"]),
  }).optional(),
});
export type DocumentEdits = z.output<typeof documentEdits>;
