import { validationError } from "../../base/errors.js";
import { type Json, recordAt, recordsIn } from "../../schema/json.js";
import { CHARACTER_STYLES, PARAGRAPH_STYLES, rowsOf, type StyleRow } from "../../text/style-table.js";
import { ifRecord, respelled, unlessEmpty } from "./fields.js";

// The V1 text route, as the ActionJSON that does the same.

const TEXT_LAYER = { _ref: "textLayer", _enum: "ordinal", _value: "targetEnum" };
const LAYER = { ...TEXT_LAYER, _ref: "layer" };
const ALIGNMENTS = { left: "alignLeft", center: "alignCenter", right: "alignRight", justify: "justifyAll" };

function enumOf(_enum: string, _value: unknown): Json | undefined {
  return _value === undefined ? undefined : { _enum, _value };
}

function unitOf(_unit: string, _value: unknown): Json | undefined {
  return _value === undefined ? undefined : { _unit, _value };
}

function switchOf(name: string, value: unknown, on: string, off: string): Json | undefined {
  return enumOf(name, typeof value === "boolean" ? (value ? on : off) : value);
}

function set(property: string, fields: Json): Json[] {
  return unlessEmpty(fields)
    ? [
        {
          _obj: "set",
          _target: [{ _ref: "property", _property: property }, TEXT_LAYER],
          to: { _obj: property, ...fields },
        },
      ]
    : [];
}

/** Gives the fields that the style table names their units and the types of their enumerations. */
function typed(rows: readonly StyleRow<unknown>[], fields: Json): Json {
  const entries = Object.entries(fields).map(([field, value]) => {
    const { form, action, enumType = action } = rows.find(({ v1 }) => v1 === field) ?? {};
    if (!enumType) return [field, value];
    return [action, form?.type === "length" ? unitOf("pointsUnit", value) : enumOf(enumType, value)];
  });
  return Object.fromEntries(entries);
}

/** V1's scales start at 0, and Photoshop's at 1%. */
function leastScales(style: Json): Json {
  return Object.fromEntries(
    ["verticalScale", "horizontalScale"].filter((key) => style[key] === 0).map((key) => [key, 1]),
  );
}

function characterStyle({
  color,
  baseline,
  autoKern,
  strikethrough,
  underline,
  orientation: _,
  ...rest
}: Json): Json[] {
  return set("textStyle", {
    autoLeading: rest.leading === undefined ? undefined : false,
    color: ifRecord(color, (rgb) => ({ _obj: "RGBColor", ...rgb })),
    baselineDirection: enumOf("baselineDirection", baseline),
    autoKern: enumOf("autoKern", autoKern),
    strikeThrough: switchOf("strikeThrough", strikethrough, "xHeightStrikeThrough", "noStrikeThrough"),
    underline: switchOf("underline", underline, "underlineOnLeft", "noUnderline"),
    ...typed(rowsOf(CHARACTER_STYLES), { ...rest, ...leastScales(rest) }),
  });
}

function paragraphStyle({ alignment, align = alignment, ...rest }: Json): Json[] {
  return set("paragraphStyle", typed(rowsOf(PARAGRAPH_STYLES), { align: respelled(align, ALIGNMENTS), ...rest }));
}

/** Like Photoshop's own, a box's bounds count from the text's origin. */
function frameOf({ left = 0, top = 0, width, height }: Json, textType: unknown): Json {
  const box = {
    char: enumOf("char", "box"),
    bounds: { _obj: "rectangle", top: 0, left: 0, bottom: height, right: width },
  };
  return {
    textClickPoint: { _obj: "paint", horizontal: unitOf("pixelsUnit", left), vertical: unitOf("pixelsUnit", top) },
    textShape: textType !== "point" && width && height ? [{ _obj: "textShape", ...box }] : undefined,
  };
}

export function textActions(layer: Json): Json[] {
  const { id, name, visible, locked, bounds, text, ...unknown } = layer;
  if (id === undefined && name === undefined) throw validationError("options.layers: Either id or name is required");
  if (unlessEmpty(unknown)) throw validationError(`options.layers: unknown fields ${Object.keys(unknown).join(", ")}`);
  const {
    content,
    contents = content,
    orientation,
    antiAlias,
    rotate,
    textType,
    characterStyles,
    paragraphStyles,
    eastAsianFeatures,
    ...rest
  } = recordAt(text);
  const styles = recordsIn(characterStyles);
  const shape = {
    _obj: "set",
    _target: [{ _ref: "property", _property: "char" }, TEXT_LAYER],
    to: enumOf("char", respelled(textType, { point: "paint", paragraph: "box" })),
  };
  return [
    {
      _obj: "select",
      _target: [id === undefined ? { _ref: "layer", _name: name } : { _ref: "layer", _id: id }],
      makeVisible: false,
    },
    ...(textType ? [shape] : []),
    ...set("textLayer", {
      textKey: typeof contents === "string" ? contents.replace(/\r?\n/g, "\r") : contents,
      orientation: enumOf("orientation", orientation ?? styles.find((style) => style.orientation)?.orientation),
      antiAlias: enumOf("antiAliasType", antiAlias),
      ...(bounds ? frameOf(recordAt(bounds), textType) : {}),
      ...rest,
    }),
    ...styles.flatMap(characterStyle),
    ...set("textStyle", {
      baselineDirection: enumOf(
        "baselineDirection",
        respelled(recordAt(eastAsianFeatures).textStyle, { withSream: "withStream", cross: "crossStream" }),
      ),
    }),
    ...recordsIn(paragraphStyles).flatMap(paragraphStyle),
    ...(rotate ? [{ _obj: "transform", _target: [LAYER], angle: unitOf("angleUnit", rotate) }] : []),
    ...(visible === undefined ? [] : [{ _obj: visible ? "show" : "hide", _target: [LAYER] }]),
    ...(locked === undefined
      ? []
      : [
          {
            _obj: "applyLocking",
            _target: [LAYER],
            layerLocking: { _obj: "layerLocking", [locked ? "protectAll" : "protectNone"]: true },
          },
        ]),
  ];
}
