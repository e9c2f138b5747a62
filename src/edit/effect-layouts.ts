import { EFFECT_KEYS, type EffectKind } from "../document/layer-style.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { INTERPOLATION_CODES } from "../psd/gradients.js";
import {
  type Codec,
  choice,
  color,
  contour,
  degrees,
  flag,
  gradient,
  LINEAR_CONTOUR,
  mode,
  pattern,
  percent,
  pixels,
  point,
} from "./effect-codecs.js";

// Each effect's descriptor, field by field in Photoshop's order. One declaration serves requests and manifests.

/** An effect as a request gives it. */
export type Settings = Record<string, unknown>;

interface Field {
  key: string;
  /** Its name in a request. Without one, it always has its default. */
  name: string | undefined;
  codec: Codec<unknown>;
  fallback: unknown;
}

/** The optional parts that an effect has. */
interface Parts {
  gradient: boolean;
  pattern: boolean;
  contour: boolean;
}

function field<T>(key: string, name: string | undefined, codec: Codec<T>, fallback: T): Field {
  return { key, name, codec, fallback };
}

const BLACK = { rgb: {} };
const WHITE = { rgb: { red: 255, green: 255, blue: 255 } };
const ORIGIN = { horizontal: 0, vertical: 0 };
const BLACK_TO_WHITE = { colorStops: [BLACK, WHITE].map((color, i) => ({ color, location: i * 100 })) };

const HEAD = [
  field("enab", "enabled", flag, true),
  field("present", undefined, flag, true),
  field("showInDialog", undefined, flag, true),
];
const NORMAL = field("Md  ", "blendMode", mode, "normal");
const MULTIPLY = { ...NORMAL, fallback: "multiply" };
const COLOR = field("Clr ", "color", color, BLACK);
const GRADIENT = field("Grad", "gradient", gradient, BLACK_TO_WHITE);
const PATTERN = field("Ptrn", "pattern", pattern, { id: "" });
const OPAQUE = field("Opct", "opacity", percent, 100);
const LIGHT = [field("uglg", "useGlobalLight", flag, false), field("lagl", "angle", degrees, 120)];
const SIZE = field("blur", "size", pixels, 5);
const NOISE = field("Nose", "noise", percent, 0);
const ANTI_ALIASED = field("AntA", "antiAliased", flag, false);
const CONTOUR = field("TrnS", "contour", contour, LINEAR_CONTOUR);
const SCALE = field("Scl ", "scale", percent, 100);
const ALIGNED = field("Algn", "alignWithLayer", flag, true);
const OFFSET = field("Ofst", "offset", point(values.percent), ORIGIN);
const PHASE = field("phase", "offset", point(values.double), ORIGIN);
const PATTERN_ANGLE = field("Angl", "angle", degrees, 0);
const METHOD = field("gs99", "method", choice("gradientInterpolationMethodType", INTERPOLATION_CODES), "classic");
const GRADIENT_STYLES = {
  linear: "Lnr ",
  radial: "Rdl ",
  angle: "Angl",
  reflected: "Rflc",
  diamond: "Dmnd",
  shape_burst: "shapeburst",
};
const GRADIENT_SHAPE = [
  field("Angl", "angle", degrees, 90),
  field("Type", "style", choice("GrdT", GRADIENT_STYLES), "linear"),
  field("Rvrs", "reverse", flag, false),
  field("Dthr", "dither", flag, false),
];
const BEVEL_STYLES = { inner: "InrB", outer: "OtrB", emboss: "Embs", pillow: "PlEb", stroke: "strokeEmboss" };

function shadow(spreadName: string): Field[] {
  const throwing = [...LIGHT, field("Dstn", "distance", pixels, 5), field("Ckmt", spreadName, pixels, 0)];
  return [MULTIPLY, COLOR, { ...OPAQUE, fallback: 75 }, ...throwing, SIZE, NOISE, ANTI_ALIASED, CONTOUR];
}

function glow(spreadName: string, parts: Parts): Field[] {
  return [
    { ...NORMAL, fallback: "screen" },
    parts.gradient ? GRADIENT : { ...COLOR, fallback: WHITE },
    { ...OPAQUE, fallback: 75 },
    field("GlwT", "technique", choice("BETE", { softer: "SfBL", precise: "PrBL" }), "softer"),
    field("Ckmt", spreadName, pixels, 0),
    SIZE,
    NOISE,
    field("ShdN", undefined, percent, 0),
    ANTI_ALIASED,
    CONTOUR,
    field("Inpr", "range", percent, 50),
  ];
}

function bevel(parts: Parts): Field[] {
  const shape = [
    { ...CONTOUR, key: "MpgS" },
    { ...ANTI_ALIASED, name: undefined },
    field("Inpr", "contourRange", percent, 50),
  ];
  const texture = [
    field("InvT", "invertTexture", flag, false),
    { ...ALIGNED, name: undefined },
    { ...SCALE, name: "textureScale" },
    field("textureDepth", "textureDepth", percent, 100),
    PATTERN,
    { ...PHASE, name: undefined },
  ];
  return [
    field("hglM", "highlightMode", mode, "screen"),
    field("hglC", "highlightColor", color, WHITE),
    field("hglO", "highlightOpacity", percent, 75),
    field("sdwM", "shadowMode", mode, "multiply"),
    field("sdwC", "shadowColor", color, BLACK),
    field("sdwO", "shadowOpacity", percent, 75),
    field("bvlT", "technique", choice("bvlT", { smooth: "SfBL", chisel_hard: "PrBL", chisel_soft: "Slmt" }), "smooth"),
    field("bvlS", "style", choice("BESl", BEVEL_STYLES), "inner"),
    ...LIGHT,
    field("Lald", "altitude", degrees, 30),
    field("srgR", "depth", percent, 100),
    SIZE,
    field("bvlD", "direction", choice("BESs", { up: "In  ", down: "Out " }), "up"),
    { ...CONTOUR, name: "glossContour" },
    { ...ANTI_ALIASED, key: "antialiasGloss" },
    field("Sftn", "soften", pixels, 0),
    field("useShape", undefined, flag, parts.contour),
    ...(parts.contour ? shape : []),
    field("useTexture", undefined, flag, parts.pattern),
    ...(parts.pattern ? texture : []),
  ];
}

function stroke(parts: Parts): Field[] {
  const paints = { color: "SClr", gradient: "GrFl", pattern: "Ptrn" };
  const gradientFill = [
    GRADIENT,
    { ...METHOD, key: "gradientsInterpolationMethod" },
    ...GRADIENT_SHAPE,
    SCALE,
    ALIGNED,
    OFFSET,
  ];
  return [
    field("Styl", "position", choice("FStl", { outside: "OutF", inside: "InsF", center: "CtrF" }), "outside"),
    field("PntT", undefined, choice("FrFl", paints), parts.gradient ? "gradient" : parts.pattern ? "pattern" : "color"),
    NORMAL,
    OPAQUE,
    field("Sz  ", "size", pixels, 3),
    parts.gradient || parts.pattern ? { ...COLOR, name: undefined } : COLOR,
    ...(parts.gradient ? gradientFill : []),
    ...(parts.pattern ? [PATTERN, SCALE, { ...ALIGNED, key: "Lnkd" }, PATTERN_ANGLE, PHASE] : []),
    field("overprint", "overprint", flag, false),
  ];
}

const LAYOUTS: Record<EffectKind, (parts: Parts) => Field[]> = {
  dropShadow: () => [...shadow("spread"), field("layerConceals", "layerKnocksOut", flag, true)],
  innerShadow: () => shadow("choke"),
  outerGlow: (parts) => glow("spread", parts),
  innerGlow: (parts) => [
    ...glow("choke", parts),
    field("glwS", "source", choice("IGSr", { edge: "SrcE", center: "SrcC" }), "edge"),
  ],
  bevelEmboss: bevel,
  satin: () => [
    MULTIPLY,
    COLOR,
    ANTI_ALIASED,
    field("Invr", "invert", flag, true),
    { ...OPAQUE, fallback: 50 },
    field("lagl", "angle", degrees, 19),
    field("Dstn", "distance", pixels, 11),
    { ...SIZE, fallback: 14 },
    { ...CONTOUR, key: "MpgS" },
  ],
  colorOverlay: () => [NORMAL, COLOR, OPAQUE],
  gradientOverlay: () => [NORMAL, OPAQUE, GRADIENT, ...GRADIENT_SHAPE, METHOD, ALIGNED, SCALE, OFFSET],
  patternOverlay: () => [NORMAL, OPAQUE, PATTERN, PATTERN_ANGLE, SCALE, ALIGNED, PHASE],
  stroke,
};

/** The effect's descriptor, and the names of the settings that had no place in it. */
export function writeEffect(kind: EffectKind, settings: Settings): { effect: Descriptor; unused: string[] } {
  const given = Object.keys(settings).filter((name) => settings[name] !== undefined);
  const parts = {
    gradient: given.includes("gradient"),
    pattern: given.includes("pattern"),
    contour: given.includes("contour"),
  };
  const fields = [...HEAD, ...LAYOUTS[kind](parts)];
  const effect = new Descriptor(EFFECT_KEYS[kind][0]);
  for (const { key, name = "", codec, fallback } of fields) effect.set(key, codec.write(settings[name] ?? fallback));
  return { effect, unused: given.filter((name) => !fields.some((field) => field.name === name)) };
}

export function readEffect(kind: EffectKind, effect: Descriptor): Settings {
  const paint = effect.enum("PntT");
  const parts = {
    gradient: paint ? paint === "GrFl" : effect.has("Grad"),
    pattern: paint ? paint === "Ptrn" : effect.bool("useTexture") === true,
    contour: effect.bool("useShape") === true,
  };
  const settings: Settings = {};
  for (const { key, name, codec } of [...HEAD, ...LAYOUTS[kind](parts)]) {
    const value = name && codec.read(effect, key);
    if (name && value !== undefined) settings[name] = value;
  }
  return settings;
}
