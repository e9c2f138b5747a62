import { executeActions } from "../../dist/index.js";
import { add, decode, PSD, sourceOf, witness } from "../support/index.js";
import { BOX_FONT, boxText, draw, point, withFonts } from "../text/support.js";

export const SELECTED = { _ref: "layer", _enum: "ordinal", _value: "targetEnum" };
export const px = (_value) => ({ _unit: "pixelsUnit", _value });
export const pt = (_value) => ({ _unit: "pointsUnit", _value });
export const percent = (_value) => ({ _unit: "percentUnit", _value });
export const choice = (_enum, _value) => ({ _enum, _value });
export const rgb = (red, green, blue) => ({ _obj: "RGBColor", red, green, blue });
export const named = (_name) => [{ _ref: "layer", _name }];
export const select = (name, more = {}) => ({ _obj: "select", _target: named(name), ...more });

/** Sets `textLayer`, `textStyle` or `paragraphStyle` fields on the selected layer. */
export const setText = (_property, fields) => ({
  _obj: "set",
  _target: [
    { _ref: "property", _property },
    { ...SELECTED, _ref: "textLayer" },
  ],
  to: { _obj: _property, ...fields },
});

export const inline = (steps) => ({ source: { content: JSON.stringify(steps), contentType: "application/json" } });
export const script = (content) => ({ uxp: { source: { content, contentType: "application/javascript" } } });

/** 400 by 300 pixels. "First" is a black 50 by 70 box at (20, 30), and "Second" the same at (20, 180). */
export const { bytes: TEXTS } = await draw(
  Object.entries({ First: 100, Second: 250 }).map(([name, y]) =>
    add("text_layer", {
      name,
      text: boxText("H", { autoLeading: true }, {}, { frame: point(20, y), antiAliasing: "none" }),
    }),
  ),
  { output: { mediaType: PSD } },
);

export const embedded = (mediaType, more = {}) => ({ destination: { embedded: "base64" }, mediaType, ...more });
export const bytesOf = ({ destination }) => Buffer.from(destination.content, "base64");

/** `work` is a list of descriptors, or a request's `options`. */
export function execute(image, work, outputs = [embedded("image/png")], settings = {}) {
  const given = Array.isArray(work) ? { actions: [inline(work)] } : work;
  const options = { fontOptions: withFonts(BOX_FONT), ...given };
  return executeActions({ image: sourceOf(image), options, outputs }, { systemFonts: false, ...settings });
}

/** The picture after the work, with the saved `psd` as ag-psd reads it, and its `layer(name)`. */
export async function play(image, work, settings) {
  const { outputs, warnings, logs } = await execute(image, work, [embedded("image/png"), embedded(PSD)], settings);
  const psd = witness(bytesOf(outputs[1]));
  const all = (layers = []) => layers.flatMap((layer) => [layer, ...all(layer.children)]);
  const layer = (name) => all(psd.children).find((each) => each.name === name);
  const names = all(psd.children).map(({ name }) => name);
  return { ...(await decode(bytesOf(outputs[0]))), psd, layer, names, warnings, logs };
}

export const SELECTION = { _ref: "channel", _property: "selection" };
export const channel = (_value) => ({ _ref: "channel", _enum: "channel", _value });
export const make = (_ref, using) => ({ _obj: "make", _target: [{ _ref }], using });
export const setLayer = (fields) => ({ _obj: "set", _target: [SELECTED], to: { _obj: "layer", ...fields } });
export const offset = (x, y) => ({ _obj: "offset", horizontal: px(x), vertical: px(y) });
export const shape = (_obj, left, top, width, height) => ({
  _obj,
  ...{ left: px(left), top: px(top), right: px(left + width), bottom: px(top + height) },
});
/** `_obj` may also add to the selection, subtract from it or intersect it. */
export const selectPixels = (to, more = {}, _obj = "set") => ({ _obj, _target: [SELECTION], to, ...more });
export const marquee = (...edges) => selectPixels(shape("rectangle", ...edges));
export const DESELECT = selectPixels(choice("ordinal", "none"));
export const fill = ([red, green, blue], more = {}) => ({
  _obj: "fill",
  using: choice("fillContents", "color"),
  color: rgb(red, green, blue),
  ...more,
});
export const grey = (level) => [level, level, level, 255];
/** The pixel at each of some places. */
export const pixelsAt = ({ at }, ...places) => places.map(([x, y]) => at(x, y));
