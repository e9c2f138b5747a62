// Short actions of every kind, each for whichever layer is selected.
import { ACTIONS } from "../fuzz/action-seeds.mjs";

const unit = (_unit) => (_value) => ({ _unit, _value });
const [px, percent] = ["pixelsUnit", "percentUnit"].map(unit);
const choice = (_enum, _value) => ({ _enum, _value });
const ordinal = (_ref, _value = "targetEnum") => ({ _ref, _enum: "ordinal", _value });
const channel = (_value) => ({ _ref: "channel", _enum: "channel", _value });
const step = (_obj, fields) => ({ _obj, ...fields });
const SELECTION = { _ref: "channel", _property: "selection" };
const COLOR = { _obj: "RGBColor", red: 20, grain: 140, blue: 90 };

function selectingSteps({ below, pick }, { width, height }) {
  const [left, top] = [below(width / 2), below(height / 2)];
  const box = {
    left: px(left),
    top: px(top),
    right: px(left + 2 + below(width / 2)),
    bottom: px(top + 2 + below(height / 2)),
  };
  const marquee = step("set", { _target: [SELECTION], to: step(pick(["rectangle", "ellipse"]), box) });
  const mask = (using) =>
    step("make", { new: { _class: "channel" }, at: channel("mask"), using: choice("userMaskEnabled", using) });
  const fill = step("fill", { using: choice("fillContents", "color"), color: COLOR, opacity: percent(70) });
  const save = step("duplicate", { _target: [SELECTION], name: "Saved é" });
  const path = step("make", { _target: [{ _ref: "path" }], from: SELECTION, tolerance: px(2) });
  const uses = [
    [fill],
    [step("stroke", { width: 2, location: choice("strokeLength", "inside"), color: COLOR })],
    [step("delete")],
    [step("copyToLayer")],
    [step("cutToLayer")],
    [step("copyMerged"), step("paste")],
    [step("copyEvent"), step("pasteInto")],
    [mask("revealSelection")],
    [mask("hideSelection"), step("delete", { _target: [channel("mask")], apply: true })],
    [save],
    [save, save, step("delete", { _target: [{ _ref: "channel", _name: "Saved é" }] })],
    [path],
    [step("crop")],
    [
      step("make", {
        _target: [{ _ref: "adjustmentLayer" }],
        using: step("adjustmentLayer", { type: step("invert") }),
      }),
    ],
    [
      step("make", {
        _target: [{ _ref: "contentLayer" }],
        using: step("contentLayer", { type: step("solidColorLayer", { color: COLOR }), shape: marquee.to }),
      }),
    ],
  ];
  return [marquee, ...(below(3) === 0 ? [step("feather", { radius: px(2) })] : []), ...pick(uses)];
}

function layerSteps({ pick }, { layers }) {
  const also = step("select", {
    _target: [{ _ref: "layer", _id: pick(layers).id }],
    selectionModifier: choice("selectionModifierType", "addToSelection"),
  });
  const style = step("layerEffects", {
    scale: percent(100),
    frameFX: step("frameFX", { enabled: true, size: px(2), color: COLOR }),
  });
  const setStyle = step("set", {
    _target: [{ _ref: "property", _property: "layerEffects" }, ordinal("layer")],
    to: style,
  });
  const inside = (...steps) => [
    step("newPlacedLayer"),
    step("placedLayerEditContents"),
    ...steps,
    step("save"),
    step("close"),
  ];
  return pick([
    [step("mergeLayersNew")],
    [also, step("mergeLayersNew")],
    [step("mergeVisible")],
    [step("mergeVisible", { duplicate: true })],
    [step("flattenImage")],
    [step("rasterizeLayer")],
    [step("rasterizeAll")],
    [step("newPlacedLayer")],
    [also, step("newPlacedLayer"), step("duplicate")],
    [step("newPlacedLayer"), step("gaussianBlur", { radius: px(1) })],
    inside(step("flip", { _target: [ordinal("document", "first")], axis: choice("orientation", "horizontal") })),
    inside(step("make", { _target: [{ _ref: "layer" }] })),
    [step("duplicate"), step("duplicate")],
    [also, step("make", { _target: [{ _ref: "layerSection" }], from: ordinal("layer") })],
    [step("ungroupLayersEvent")],
    [step("applyLocking", { layerLocking: step("layerLocking", { protectAll: true }) })],
    [step("make", { _target: [{ _ref: "backgroundLayer" }], using: ordinal("layer") })],
    [setStyle, step("scaleEffectsEvent", { scale: percent(150) })],
    [setStyle, step("copyEffects"), { ...also, selectionModifier: undefined }, step("pasteEffects")],
    [step("disableLayerStyle")],
  ]);
}

function documentSteps({ pick }) {
  const toMode = (_class) => step("convertMode", { to: { _class }, merge: false });
  return pick([
    ...["RGBColorMode", "CMYKColorMode", "grayscaleMode", "labColorMode"].map((mode) => [toMode(mode)]),
    ...[8, 16, 32].map((depth) => [step("convertMode", { depth, merge: false })]),
    [step("assignProfile", { _target: [ordinal("document")], profile: "Adobe RGB (1998)" })],
    [step("flip", { _target: [ordinal("document", "first")], axis: choice("orientation", "vertical") })],
    [step("make", { new: step("guide", { position: px(5), orientation: choice("orientation", "vertical") }) })],
    [step("duplicate", { _target: [ordinal("document", "first")] })],
  ]);
}

/** The fuzzer's actions select layers by name, which we do by id. */
const fuzzerSteps = ({ pick }) => pick(ACTIONS).filter(({ _obj }) => _obj !== "select");

export const STEP_MAKERS = {
  selections: selectingSteps,
  "layer commands": layerSteps,
  "document commands": documentSteps,
  "other commands": fuzzerSteps,
};
