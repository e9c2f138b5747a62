import type { Point } from "../base/matrix.js";
import type { Rgba } from "../color/css.js";
import type { Source } from "../schema/locations.js";

// What one row does to a template, as plain data that can go to another thread or machine.

export const IMAGE_FITS = ["contain", "cover", "stretch", "auto"] as const;
export const TEXT_FITS = ["none", "shrink", "wrap"] as const;
export const FRAME_RULES = ["window", "whole"] as const;
export const VERTICAL_ALIGNMENTS = ["top", "center", "bottom"] as const;
export type ImageFit = (typeof IMAGE_FITS)[number];
export type TextFit = (typeof TEXT_FITS)[number];

export type FrameRule = (typeof FRAME_RULES)[number];

export interface Alignment {
  horizontal?: "left" | "center" | "right";
  vertical?: "top" | "center" | "bottom";
}

/** Either of them. */
export interface TextSize {
  /** On the template's canvas. */
  pixels?: number;
  factor?: number;
}

export interface Changes {
  words?: string;
  /** Words with tags for the layer's styles. */
  styled?: string;
  font?: string;
  size?: TextSize;
  /** The floor for fitting. */
  minSize?: TextSize;
  /** Its factor is of the letters' size. */
  leading?: TextSize;
  valign?: Alignment["vertical"];
  textFit?: TextFit;
  /** Batches look under `source` for the files that a row reads. */
  picture?: { source: Source };
  /** `native` is a Photoshop variable's "As Is". */
  imageFit?: ImageFit | "native";
  /** Whether a picture that is larger than its frame stays whole. */
  overhangs?: boolean;
  align?: Alignment;
  frame?: FrameRule;
  /** A point of the picture, whose sides count as 1. */
  focus?: Point | "auto";
  /** A factor. */
  zoom?: number;
  /** In degrees, clockwise. */
  rotate?: number;
  trim?: boolean;
  color?: Rgba;
  /** From 0 to 1. */
  opacity?: number;
  visible?: boolean;
}

export interface LayerChanges extends Changes {
  /** The ids of the smart objects that the layer lies in, and then its own. */
  path: number[];
}

/** How a template is filled in, wherever a column does not say. */
export interface FillOptions {
  /** `shrink` makes new text smaller until it fits its room. `wrap` first gives point text more lines. */
  textFit?: TextFit;
  /** How a picture goes into its window: whole (`contain`, the default), filling it, stretched, or as suits it (`auto`). */
  imageFit?: ImageFit;
  /** What a picture is fitted to: the part of its frame that shows (`window`, the default), or the `whole` frame. */
  frame?: FrameRule;
  /** Where a picture lies in its frame, such as `top`, `left` or `bottom right`. The middle by default. */
  align?: string;
  /** The name of a layer comp to start from. */
  comp?: string;
  /** Multiplies the size. Text, shapes, effects and smart objects are drawn again. */
  scale?: number;
}

export interface Filling extends Pick<FillOptions, "comp" | "scale"> {
  layers: LayerChanges[];
}

/** Cells by column. That of a picture is its path, its URL or its bytes. */
export type Row = Record<string, string | number | boolean | Uint8Array | null | undefined>;

/** Something that a row can fill in. */
export interface TemplateColumn {
  /** What a row calls it. */
  name: string;
  kind: "text" | "picture" | "comp";
  /** The cell that leaves it as the designer made it: a text's words, and otherwise none. */
  value: string;
  /** Of a picture: the pixels that fill its frame. */
  frame?: { width: number; height: number };
  /** Of a picture: the pixels that fill the part of its frame that shows. */
  window?: { width: number; height: number };
  /** The names of the layer comps. */
  choices?: string[];
}
