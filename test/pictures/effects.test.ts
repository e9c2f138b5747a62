import { color, setEffects } from "../effects/support.js";
import { box, pngBytes, psdBytes, render, sourceOf } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { bittenDisc, checkers, SIDE, WHOLE } from "./inputs.js";

const [RED, YELLOW, BLUE, GREEN] = [
  [220, 30, 30],
  [255, 220, 0],
  [20, 40, 200],
  [0, 150, 60],
].map(color);
const paper = box("Paper", WHOLE, [190, 190, 180]);
const pattern = sourceOf(await pngBytes(12, 12, (x, y) => checkers(x, y + 12)));
const gradient = { colorStops: [RED, YELLOW, BLUE].map((color, i) => ({ color, location: i * 50 })) };
const ring = {
  name: "Ring",
  curve: [0, 255, 0].map((vertical, i) => ({ horizontal: i * 127.5, vertical, continuity: true })),
};

function styled(layerEffects, more = {}) {
  const file = psdBytes(SIDE, SIDE, [paper, box("Shape", WHOLE, bittenDisc([70, 140, 200]), more)]);
  return () => render(file, [setEffects(layerEffects)]);
}

const one = (kind, settings = {}, more = {}) => styled({ [kind]: [settings] }, more);
const each = (prefix, names, make) => Object.fromEntries(names.map((name) => [`${prefix}-${name}`, make(name)]));
const solid = { blendMode: "normal", opacity: 100 };

referencePictures("effects", {
  "drop-shadow": one("dropShadow"),
  "drop-shadow-spread": one("dropShadow", { angle: 30, distance: 3, size: 6, spread: 60 }),
  "drop-shadow-contour": one("dropShadow", { size: 7, contour: ring }),
  "drop-shadow-noise": one("dropShadow", { noise: 50 }),
  "drop-shadow-through-fill": one("dropShadow", { layerKnocksOut: false }, { fillOpacity: 0.3 }),
  "inner-shadow": one("innerShadow"),
  "inner-shadow-choke": one("innerShadow", { distance: 2, size: 6, choke: 50 }),
  "outer-glow": one("outerGlow", { color: YELLOW, size: 8 }),
  "outer-glow-precise": one("outerGlow", { ...solid, color: RED, size: 8, technique: "precise" }),
  "outer-glow-gradient": one("outerGlow", { ...solid, gradient, size: 8 }),
  "inner-glow": one("innerGlow", { color: YELLOW, size: 7 }),
  "inner-glow-center": one("innerGlow", { color: YELLOW, size: 7, source: "center" }),
  ...each("bevel", ["inner", "outer", "emboss", "pillow"], (style) => one("bevelEmboss", { style, size: 6 })),
  ...each("bevel", ["chisel_hard", "chisel_soft"], (technique) => one("bevelEmboss", { technique })),
  "bevel-down-softened": one("bevelEmboss", { direction: "down", soften: 3, depth: 200 }),
  "bevel-gloss": one("bevelEmboss", { size: 8, glossContour: ring }),
  "bevel-contour": one("bevelEmboss", { size: 8, contour: ring, contourRange: 80 }),
  "bevel-texture": one("bevelEmboss", { pattern, textureDepth: 40 }),
  "bevel-on-stroke": styled({ stroke: [{ size: 6, color: GREEN }], bevelEmboss: [{ style: "stroke", size: 3 }] }),
  satin: one("satin", { distance: 6, size: 6, invert: false, opacity: 90 }),
  "satin-inverted-contour": one("satin", { distance: 6, size: 8, contour: ring, opacity: 90 }),
  "color-overlay": one("colorOverlay", { color: RED, opacity: 60 }),
  ...each("gradient-overlay", ["linear", "radial", "angle", "reflected", "diamond"], (style) =>
    one("gradientOverlay", { gradient, style, angle: 30 }),
  ),
  ...each("gradient-method", ["perceptual", "linear", "smooth", "stripes"], (method) =>
    one("gradientOverlay", { gradient, method }),
  ),
  "gradient-overlay-moved": one("gradientOverlay", {
    gradient,
    reverse: true,
    scale: 50,
    offset: { horizontal: 0, vertical: 20 },
  }),
  "pattern-overlay": one("patternOverlay", { pattern }),
  "pattern-overlay-scaled": one("patternOverlay", { pattern, scale: 70, offset: { horizontal: 2, vertical: 0 } }),
  "pattern-overlay-turned": one("patternOverlay", { pattern, angle: 30 }),
  ...each("stroke", ["outside", "inside", "center"], (position) => one("stroke", { position, size: 4, color: RED })),
  "stroke-gradient": one("stroke", { gradient, size: 5 }),
  "stroke-shape-burst": one("stroke", { gradient, style: "shape_burst", size: 7 }),
  "stroke-pattern": one("stroke", { pattern, size: 5 }),
  "stroke-half-clear": one("stroke", { position: "inside", size: 5, color: RED, opacity: 50 }),
  "stroke-overprint": one("stroke", { position: "inside", size: 5, color: RED, opacity: 50, overprint: true }),
  "order-glow-over-shadow": styled({
    dropShadow: [{ ...solid, color: BLUE, distance: 6, size: 0 }],
    outerGlow: [{ ...solid, color: YELLOW, size: 4, spread: 70 }],
  }),
  "order-inner-shadow-over-glow": styled({
    innerShadow: [{ ...solid, color: BLUE, distance: 3, size: 0 }],
    innerGlow: [{ ...solid, color: YELLOW, size: 6, choke: 70 }],
  }),
  "order-overlays": styled({
    colorOverlay: [{ color: GREEN, opacity: 40 }],
    gradientOverlay: [{ gradient, opacity: 50 }],
    patternOverlay: [{ pattern }],
    satin: [{ ...solid, color: BLUE, distance: 4, size: 3, invert: false }],
  }),
  "order-strokes-and-bevel": styled({
    stroke: [
      { size: 2, color: YELLOW, position: "center" },
      { size: 5, color: RED },
    ],
    bevelEmboss: [{ style: "emboss", size: 8 }],
  }),
});
