import { invalidParameters } from "../../base/errors.js";
import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf } from "../../document/pixels.js";
import { protectionOf } from "../../document/protection.js";
import { vectorMaskOf } from "../../document/vectors.js";
import { frameOf } from "../../edit/transform/index.js";
import { blendNameOf } from "../../psd/blend-keys.js";
import type { Json } from "../../schema/json.js";
import type { Commands, Run } from "../command.js";
import { unsupported } from "../fields.js";
import { firstIndex, layersOf, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { describeText } from "../text-commands.js";

/** Each is worked out only if it is asked for. Undefined stands for a property that the subject lacks. */
type Properties = Record<string, () => unknown>;

const LAYER_KINDS = {
  pixel: 1,
  adjustment: 2,
  text: 3,
  shape: 4,
  smartObject: 5,
  group: 7,
  gradient: 9,
  pattern: 10,
  solid: 11,
};

const COLOR_MODES = {
  rgb: "RGBColor",
  cmyk: "CMYKColorEnum",
  lab: "labColor",
  grayscale: "grayScale",
  bitmap: "bitmap",
  indexed: "indexedColor",
  duotone: "duotone",
  multichannel: "multichannel",
};

function rectangle(rect: Rect): Json {
  const sides = Object.entries({ ...rect, width: widthOf(rect), height: heightOf(rect) });
  return {
    _obj: "rectangle",
    ...Object.fromEntries(sides.map(([key, _value]) => [key, { _unit: "pixelsUnit", _value }])),
  };
}

function kindOf(layer: Layer): keyof typeof LAYER_KINDS {
  if (layer.kind !== "fill") return layer.kind;
  return vectorMaskOf(layer) ? "shape" : (layer.fillType ?? "solid");
}

function layerProperties(layer: Layer, session: Session): Properties {
  const { document } = layer;
  return {
    name: () => layer.name,
    layerID: () => layer.id,
    parentLayerID: () => layer.parent?.id ?? -1,
    itemIndex: () => document.records().indexOf(layer.record) + 1,
    layerKind: () => LAYER_KINDS[session.isText(layer) ? "text" : kindOf(layer)],
    visible: () => layer.visible,
    opacity: () => layer.record.opacity,
    fillOpacity: () => Math.round(layer.fillOpacity * 255),
    mode: () => ({ _enum: "blendMode", _value: blendNameOf(layer.blendMode) }),
    background: () => layer.isBackground,
    group: () => layer.clipped,
    artboardEnabled: () => layer.isArtboard,
    hasUserMask: () => pixelMaskOf(layer) !== undefined,
    layerLocking: () => ({ _obj: "layerLocking", protectAll: protectionOf(layer).includes("all") }),
    async bounds() {
      await session.drawTexts();
      return rectangle(frameOf(layer));
    },
    textKey: () => (session.isText(layer) ? describeText(session.textOf(layer), document) : undefined),
  };
}

function documentProperties(session: Session): Properties {
  const { document, open } = session;
  const { header, pixelsPerInch } = document;
  const points = (pixels: number): Json => ({ _unit: "distanceUnit", _value: (pixels * 72) / pixelsPerInch });
  return {
    title: () => open.title,
    documentID: () => open.id,
    width: () => points(header.width),
    height: () => points(header.height),
    resolution: () => ({ _unit: "densityUnit", _value: pixelsPerInch }),
    mode: () => ({ _enum: "colorSpace", _value: COLOR_MODES[header.mode] }),
    depth: () => header.depth,
    numberOfLayers: () => document.records().length + firstIndex(document) - 1,
    hasBackgroundLayer: () => firstIndex(document) === 0,
    hasSelection: () => open.selection !== undefined,
    selection: () => open.selection && rectangle(open.selection.bounds),
    targetLayersIDs: () => open.selectedLayers.toReversed().map(({ id }) => ({ _ref: "layer", _id: id })),
  };
}

const get: Run = async (step, session) => {
  const target = targetOf(step);
  const { className, property } = target;
  const properties =
    className === "document" ? documentProperties(session) : layerProperties(layersOf(target, session)[0], session);
  if (property && !Object.hasOwn(properties, property)) throw unsupported(`The ${className} property ${property}`);
  const result: Json = {};
  for (const name of property ? [property] : Object.keys(properties)) result[name] = await properties[name]();
  if (property && result[property] === undefined) throw invalidParameters(`The ${className} has no ${property}`);
  return result;
};

export const DESCRIBING_COMMANDS: Commands = { get: { needs: "document", isUndoable: false, run: get } };
