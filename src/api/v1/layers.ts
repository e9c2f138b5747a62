import { validationError } from "../../base/errors.js";
import { snakeCase } from "../../schema/aliases.js";
import { isRecord, type Json, recordAt, recordsIn } from "../../schema/json.js";
import { eachRecord, ifRecord, locationOf, respelled, sourced, unlessEmpty } from "./fields.js";

export const V2_TYPES: Record<string, string> = {
  layer: "layer",
  textLayer: "text_layer",
  smartObject: "smart_object_layer",
  fillLayer: "solid_color_layer",
  adjustmentLayer: "adjustment_layer",
  layerSection: "group_layer",
  backgroundLayer: "background_layer",
};

const TYPE_BY_CONTENT = {
  text: "text_layer",
  smartObject: "smart_object_layer",
  fill: "solid_color_layer",
  adjustments: "adjustment_layer",
};
const PLACEMENTS = {
  insertTop: "top",
  insertBottom: "bottom",
  insertAbove: "above",
  insertBelow: "below",
  insertInto: "into",
};
const FULL_SCALE = 32768;

function snake(value: unknown): unknown {
  return typeof value === "string" ? snakeCase(value) : value;
}

/** A lone Background is -1 in V1's manifest, and 0 in V2's. */
function v2Id(id: unknown): unknown {
  return id === -1 ? 0 : id;
}

function referenceTo(layer: unknown): Json {
  const { id, name } = recordAt(layer);
  return id === undefined ? { name } : { id: v2Id(id) };
}

function placementOf({ relativeTo, moveChildren: _, ...position }: Json, parent: unknown): Json {
  const [key, type] = Object.entries(PLACEMENTS).find(([key]) => position[key]) ?? [];
  const unknown = Object.fromEntries(Object.entries(position).filter(([key]) => !(key in PLACEMENTS)));
  if (key && type !== "top" && type !== "bottom")
    return { type, referenceLayer: referenceTo(isRecord(position[key]) ? position[key] : relativeTo), ...unknown };
  return { ...(parent ? { type: "into", referenceLayer: referenceTo(parent) } : { type: type ?? "top" }), ...unknown };
}

/** Components are capped at V2's full scale, not rescaled. */
function fontColorOf(color: Json): Json {
  const component = ([name, value]: [string, unknown]): [string, unknown] => {
    const cap = name === "a" || name === "b" ? FULL_SCALE / 2 : FULL_SCALE;
    return [
      respelled(name, { yellowColor: "yellow", luminance: "l" }) as string,
      typeof value === "number" ? Math.max(-cap, Math.min(cap, value)) : value,
    ];
  };
  return Object.fromEntries(
    Object.entries(color).map(([model, parts]) => [
      model,
      ifRecord(parts, (record) => Object.fromEntries(Object.entries(record).map(component))),
    ]),
  );
}

/** V1's `to` is a length. */
function rangeOf(from: unknown, to: unknown, content: unknown): Json | undefined {
  if (from === undefined && to === undefined) return undefined;
  const first = Number(from ?? 0);
  const last =
    Math.min(typeof content === "string" ? content.length : 2 ** 31, to === undefined ? Infinity : first + Number(to)) -
    1;
  return { from: first, to: Math.max(first, last) };
}

function textOf(
  { content, characterStyles, paragraphStyles, orientation, ...rest }: Json,
  bounds: unknown,
  isAdd: boolean,
): Json {
  const characterStyle = ({
    from,
    to,
    fontName,
    fontColor,
    fontAvailable: _,
    orientation: __,
    ...style
  }: Json): Json => ({
    apply: rangeOf(from, to, content),
    characterStyle: {
      font: fontName === undefined ? undefined : { postScriptName: fontName },
      fontColor: ifRecord(fontColor, fontColorOf),
      autoLeading: isAdd || style.fontSize !== undefined || undefined,
      ...style,
    },
  });
  const area = ({ left = 0, top = 0, width, height }: Json): Json =>
    width && height
      ? {
          type: "area",
          bounds: { left, top, right: Number(left) + Number(width), bottom: Number(top) + Number(height) },
        }
      : { type: "point", origin: { x: left, y: top } };
  return {
    content,
    frame: ifRecord(bounds, area),
    textOrientation: orientation ?? recordsIn(characterStyles).find((style) => style.orientation)?.orientation,
    characterStyles: eachRecord(characterStyles, characterStyle),
    paragraphStyles: eachRecord(paragraphStyles, ({ from, to, alignment, ...style }) => ({
      apply: rangeOf(from, to, content),
      paragraphStyle: { alignment: snake(alignment), ...style },
    })),
    ...rest,
  };
}

/** V1 keeps its signed ranges when it colorizes, where V2 counts from 0. */
function colorized({ hue, saturation, ...rest }: Json): Json {
  return {
    hue: typeof hue === "number" && hue < 0 ? hue + 360 : hue,
    saturation: typeof saturation === "number" ? Math.max(0, saturation) : saturation,
    ...rest,
  };
}

function adjustmentsOf(adjustments: Json): Json {
  const { exposure, hueSaturation, colorBalance } = adjustments;
  return {
    type: snake(Object.keys(adjustments)[0]),
    ...adjustments,
    exposure: ifRecord(exposure, ({ exposure: exposureValue, ...rest }) => ({ exposureValue, ...rest })),
    hueSaturation: ifRecord(hueSaturation, ({ channels = [{}], ...rest }) => ({
      hueSaturationAdjustments: eachRecord(channels, ({ channel, ...values }) => ({
        ...(rest.colorize ? colorized(values) : values),
        channel: channel === "master" ? undefined : channel,
      })),
      ...rest,
    })),
    colorBalance: ifRecord(colorBalance, ({ hightoneLevels, ...rest }) => ({
      highlightLevels: hightoneLevels,
      ...rest,
    })),
  };
}

/** `fillsCanvas` is whether V2's `fill` mode is sure to aim at the canvas. */
function geometryOf({ bounds, horizontalAlign, verticalAlign, fillToCanvas }: Json, fillsCanvas: boolean): Json {
  const { left, top, width, height, ...unknown } = fillToCanvas ? {} : recordAt(bounds);
  const offset = unlessEmpty({
    horizontal: horizontalAlign ? undefined : left,
    vertical: verticalAlign ? undefined : top,
  });
  const transform = unlessEmpty({
    offset,
    dimension: unlessEmpty({ width, height }),
    horizontalAlign,
    verticalAlign,
    ...unknown,
  });
  // The cloud's own form where it has one, else our extension.
  if (fillToCanvas === true && fillsCanvas && !transform) return { transformMode: "fill" };
  return { transformMode: transform && "custom", transform, fillToCanvas: fillToCanvas || undefined };
}

/** The fields of an add or an edit. */
function fieldsOf(layer: Json, type: unknown, isAdd: boolean): Json {
  const {
    input,
    visible,
    locked,
    mask,
    blendOptions,
    smartObject,
    text,
    adjustments,
    bounds: ownBounds,
    attributes,
    horizontalAlign,
    verticalAlign,
    fillToCanvas,
    ...rest
  } = layer;
  const bounds = ownBounds ?? recordAt(attributes).bounds;
  const { input: maskInput, clip, linked, enabled, offset, ...otherMask } = recordAt(mask);
  const isSmart = type === "smart_object_layer";
  const isText = type === "text_layer";
  const fields = {
    isVisible: visible,
    isClipped: clip,
    protection: typeof locked === "boolean" ? [locked ? "all" : "none"] : locked,
    blendOptions: ifRecord(blendOptions, ({ blendMode, ...others }) => ({ blendMode: snake(blendMode), ...others })),
    pixelMask: unlessEmpty({
      source: ifRecord(maskInput, locationOf),
      isLinked: linked,
      isEnabled: enabled,
      offset: ifRecord(offset, ({ x, y }) => ({ horizontal: x, vertical: y })),
      ...otherMask,
    }),
    image: isSmart || type === "solid_color_layer" ? undefined : sourced(input),
    smartObject:
      isSmart && input ? { smartObjectFile: sourced(input), isLinked: recordAt(smartObject).linked } : undefined,
    text: isText && (text || bounds) ? textOf(recordAt(text), bounds, isAdd) : text,
    adjustments: ifRecord(adjustments, adjustmentsOf),
    ...(type === "adjustment_layer" || type === "background_layer"
      ? {}
      : geometryOf(
          { bounds: isText ? undefined : bounds, horizontalAlign, verticalAlign, fillToCanvas },
          isAdd || (type !== undefined && !isSmart),
        )),
    ...rest,
  };
  // V1 clients send back what the manifest told them, and a Background is always locked, opaque and normal.
  if (type !== "background_layer") return fields;
  const { opacity = 100, blendMode = "normal" } = recordAt(blendOptions);
  const isPlain = opacity === 100 && blendMode === "normal";
  return { ...fields, protection: undefined, blendOptions: isPlain ? undefined : fields.blendOptions };
}

export interface LayerDefaults {
  /** The type of every layer, whatever it says. */
  type?: string;
  /** Whether a layer that names no operation is new. */
  adds?: boolean;
  parent?: Json;
}

function isAddedOnTop(entry: unknown): boolean {
  return recordAt(entry, "operation").type === "add" && recordAt(entry, "operation", "placement").type === "top";
}

/** These only name the operation. A change that is put inside one would be lost. */
function refuseContents(operation: string, value: unknown, known: readonly string[]): void {
  const unknown = Object.keys(recordAt(value)).filter((key) => !known.includes(key));
  if (unknown.length > 0)
    throw validationError(
      `options.layers: "${operation}" has no field ${unknown.join(", ")}. A layer's fields go beside "${operation}", not inside it`,
    );
}

function entriesOf(layer: Json, defaults: LayerDefaults): unknown[] {
  const {
    add,
    edit,
    move,
    delete: removal,
    id,
    name,
    type: v1Type,
    index: _,
    thumbnail: __,
    children,
    parentLayer,
    ...rest
  } = layer;
  refuseContents("edit", edit, []);
  refuseContents("delete", removal, ["includeChildren", "id", "name"]);
  const implied = Object.entries(TYPE_BY_CONTENT).find(([key]) => key in layer)?.[1];
  const isAdd = add !== undefined || (defaults.adds === true && !edit && !move && !removal);
  // V1 took "layer" for a layer of any type.
  const type =
    defaults.type ??
    (v1Type === "layer" ? implied : undefined) ??
    respelled(v1Type, V2_TYPES) ??
    implied ??
    (isAdd ? "layer" : undefined);
  const target = referenceTo({ id, name, ...recordAt(removal) });
  if (removal)
    return [
      { ...target, operation: { type: "delete", shouldIncludeChildren: recordAt(removal).includeChildren ?? false } },
    ];
  const parent = parentLayer ?? defaults.parent;
  const placement = type === "background_layer" ? undefined : placementOf(recordAt(add), parent);
  const fields = fieldsOf(rest, type, isAdd);
  const added = { type, name, operation: { type: "add", placement }, ...fields };
  // A new group may have no name to be found by, or that of another group, so its contents go in with it.
  const contents = isAdd ? layersOf(children, { adds: true })?.toReversed() : undefined;
  if (contents?.length && !move && contents.every(isAddedOnTop)) return [{ ...added, children: contents }];
  const entries: unknown[] = [];
  if (isAdd) entries.push(added);
  else if (!move || edit || unlessEmpty(fields))
    entries.push({ type, id: v2Id(id), name, operation: { type: "edit" }, ...fields });
  if (move)
    entries.push({
      ...target,
      operation: {
        type: "move",
        placement: placementOf(recordAt(move), parent),
        shouldIncludeChildren: recordAt(move).moveChildren,
      },
    });
  return [...entries, ...(layersOf(children, { adds: isAdd, parent: isAdd ? { name } : target }) ?? [])];
}

/** V1 runs its layers last to first, and V2 first to last. */
export function layersOf(layers: unknown, defaults: LayerDefaults = {}): unknown[] | undefined {
  if (layers === undefined) return undefined;
  return [layers]
    .flat()
    .toReversed()
    .flatMap((layer) => (isRecord(layer) ? entriesOf(layer, defaults) : [layer]));
}
