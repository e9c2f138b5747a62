import * as z from "zod";
import { edges } from "./common.js";
import { FONT_COLOR_SCALE } from "./constants.js";
import {
  enumOf,
  extension,
  integer,
  number,
  object,
  only,
  presentKeys,
  refuse,
  refuseAsUnknown,
  refuseVerbatim,
} from "./fields.js";

const LARGEST_LENGTH = 1_000_000;

/** The default mode takes a component that is out of range, and clamps it. */
function component(min: number = 0, max: number = FONT_COLOR_SCALE): z.ZodOptional<z.ZodInt> {
  const checked = integer().superRefine((value, issues) => {
    if (value < min) refuse(min === 0 ? issues : only("strict", issues), `must be greater than or equal to ${min}`);
    if (value > max) refuse(only("strict", issues), `must be less than or equal to ${max}`);
  });
  return checked.optional();
}

const axis = component(-FONT_COLOR_SCALE / 2, FONT_COLOR_SCALE / 2);

const fontColor = object({
  rgb: object({ red: component(), green: component(), blue: component() }).optional(),
  cmyk: object({ cyan: component(), magenta: component(), yellow: component(), black: component() }).optional(),
  gray: object({ gray: component() }).optional(),
  lab: object({ l: component(), a: axis, b: axis }).optional(),
}).superRefine((color, issues) => {
  const count = presentKeys(color, ["rgb", "cmyk", "gray", "lab"]).length;
  if (count > 1)
    refuse(only("strict", issues), "expected closing END_OBJECT after type information and deserialized value");
  if (count !== 1)
    refuse(count > 1 ? only("default", issues) : issues, "must have exactly one of rgb, cmyk, gray, lab");
});
export type FontColor = z.output<typeof fontColor>;

const length = number(-LARGEST_LENGTH, LARGEST_LENGTH).optional();

const characterStyle = object({
  font: object({ postScriptName: z.string().optional(), isAvailable: extension(z.boolean()) }).optional(),
  fontSize: z.number().positive().max(LARGEST_LENGTH).optional(),
  fontColor: fontColor.optional(),
  fontAlpha: z.number().min(0, "Font alpha must be at least 0.0").max(1, "Font alpha must be at most 1.0").optional(),
  autoLeading: z.boolean().optional(),
  lineHeight: number(0, LARGEST_LENGTH).optional(),
  letterSpacing: length,
  syntheticBold: z.boolean().optional(),
  syntheticItalic: z.boolean().optional(),
  underline: z.boolean().optional(),
  capsOption: enumOf(["normal_caps", "small_caps", "all_caps", "all_small_caps"]).optional(),
});
export type CharacterStyleEdit = z.output<typeof characterStyle>;

const paragraphStyle = object({
  alignment: enumOf([
    "left",
    "center",
    "right",
    "justify",
    "justify_left",
    "justify_right",
    "justify_center",
  ]).optional(),
  writingDirection: enumOf(["left_to_right", "right_to_left"]).optional(),
  startIndent: length,
  endIndent: length,
  firstLineIndent: length,
  spaceBefore: length,
  spaceAfter: length,
});
export type ParagraphStyleEdit = z.output<typeof paragraphStyle>;

const apply = object({ from: integer(0), to: integer(0) })
  .superRefine(({ from, to }, issues) => {
    if (from > to) refuseVerbatim(issues, "{where}From value must be less than or equal to to value");
  })
  .optional();

const frame = object({
  type: enumOf(["point", "area"]),
  origin: object({ x: integer(), y: integer() }).optional(),
  bounds: edges.optional(),
}).superRefine((given, issues) => {
  refuseAsUnknown(issues, ...presentKeys(given, [given.type === "point" ? "bounds" : "origin"]));
  const { bounds } = given;
  if (bounds && (bounds.right <= bounds.left || bounds.bottom <= bounds.top))
    refuse(issues, "right and bottom must be greater than left and top", "bounds");
});
export type TextFrame = z.output<typeof frame>;

const dynamicText = object({
  layoutType: enumOf(["block_fit", "none"]),
  lineGap: number(0, 2).optional(),
  wordGap: number(0, 3).optional(),
}).superRefine((given, issues) => {
  for (const key of given.layoutType === "none" ? presentKeys(given, ["lineGap", "wordGap"]) : [])
    refuse(issues, "is only applicable when layoutType is block_fit", key);
});

export const text = object({
  content: z.string().optional(),
  frame: frame.optional(),
  antiAliasing: enumOf(["none", "sharp", "crisp", "strong", "smooth"]).optional(),
  textOrientation: enumOf(["horizontal", "vertical"]).optional(),
  characterStyles: z.array(object({ apply, characterStyle: characterStyle.optional() })).optional(),
  paragraphStyles: z.array(object({ apply, paragraphStyle: paragraphStyle.optional() })).optional(),
  dynamicText: dynamicText.optional(),
});
export type TextEdit = z.output<typeof text>;
