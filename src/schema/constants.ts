// What requests and the engine share. It is apart from the schemas, which take long to build.

export const MAX_SIDE = 32_000;

/** Full scale for a component of a font colour. */
export const FONT_COLOR_SCALE = 32_768;

export const HUE_RANGE_IDS = ["REDS", "YELLOWS", "GREENS", "CYANS", "BLUES", "MAGENTAS"] as const;

/** The channels of Levels and Curves in each colour model, after the composite. */
export const CHANNEL_NAMES = {
  grayscale: ["gray"],
  rgb: ["red", "green", "blue"],
  cmyk: ["cyan", "magenta", "yellow", "black"],
  lab: ["lightness", "a", "b"],
  multichannel: [],
} as const;

/** The most points of a curve that was not drawn with the pencil. */
export const MAX_CURVE_POINTS = 19;

/** A stop's colour has components from 0 to this. */
export const FULL_COMPONENT = 32768;
