import { heightOf, rectAt, widthOf } from "../base/rect.js";
import { sampleField, samplesField } from "../raster/field.js";
import type { Raster } from "../raster/raster.js";
import { depthOf } from "../raster/samples.js";
import { defineDistortion, shiftedBy } from "./parts/distortion.js";
import { WHOLE_FRAME } from "./parts/filter.js";
import { choice, file, flag, wholeDistance } from "./parts/parameters.js";

// Adobe's rule: the map's first channel shifts across and its second down, or its only one both ways.
// Level 128 shifts nothing, and at a scale of 100 each level beyond it shifts by a pixel.

const GREATEST_SHIFT = 128;

export const displace = defineDistortion({
  title: "Displace",
  code: "Dspl",
  name: "displace",
  parameters: {
    horizontalScale: wholeDistance("HrzS", -999, 999),
    verticalScale: wholeDistance("VrtS", -999, 999),
    displacementMap: choice("DspM", "DspM", { stretchToFit: "StrF", tile: "Tile" }),
    undefinedArea: choice("UndA", "UndA", { repeatEdgePixels: "RptE", wrapAround: "WrpA" }),
    displaceFile: file("DspF"),
    $EmbF: flag("EmbF"),
  },
  example: { horizontalScale: 4, verticalScale: 2, displaceFile: { _path: "__ADDITIONAL_CONTENTS_PATH_0__" } },
  file: ({ displaceFile }) => displaceFile,
  reach({ horizontalScale, verticalScale, undefinedArea }) {
    const scale = Math.max(Math.abs(horizontalScale), Math.abs(verticalScale)) / 100;
    return undefinedArea === "wrapAround" ? WHOLE_FRAME : GREATEST_SHIFT * scale + 1;
  },
  sampling: ({ undefinedArea }) => (undefinedArea === "wrapAround" ? "bilinear_wrapping" : "bilinear_repeating"),
  map({ frame, file: map }, { horizontalScale, verticalScale, displacementMap }) {
    const { bounds, colors } = map as Raster;
    const floats = (c: number): Float32Array =>
      sampleField(samplesField(colors[c], bounds), bounds, 32) as Float32Array;
    const across = floats(0);
    const [columns, rows, tiles] = [widthOf(bounds), heightOf(bounds), displacementMap === "tile"];
    return shiftedBy({
      across,
      down: colors.length > 1 ? floats(1) : across,
      columns,
      rows,
      area: tiles ? rectAt(frame.left, frame.top, columns, rows) : frame,
      tiles,
      neutral: depthOf(colors[0]) === 8 ? 128 / 255 : 0.5,
      gains: [2.55 * horizontalScale, 2.55 * verticalScale],
    });
  },
});
