import { validationError } from "../../base/errors.js";
import { snakeCase } from "../../schema/aliases.js";
import { isRecord, type Json, recordAt, recordsIn, withoutNulls } from "../../schema/json.js";
import {
  destinationOf,
  eachRecord,
  fontOptionsOf,
  ifRecord,
  ignoredOutputFields,
  locationOf,
  mainImage,
  outputsOf,
  respelled,
  sourced,
  unlessEmpty,
  withNumbers,
} from "./fields.js";
import { type LayerDefaults, layersOf } from "./layers.js";
import { textActions } from "./text.js";
import { withV1Traits } from "./traits.js";

/** A V2 request, and the last part of its route. */
export interface Translation {
  operation: string;
  request: Json;
}

function pixels(value: unknown): Json | undefined {
  return value === undefined ? undefined : { value, unit: "pixels_unit" };
}

function newDocument({ resolution, fill, mode, depth, ...rest }: Json): Json {
  return {
    resolution: resolution === undefined ? undefined : { unit: "density_unit", value: resolution },
    fill: respelled(fill, { backgroundColor: "background_color" }),
    mode: respelled(mode, { greyscale: "grayscale", hsl: "hsb", xyz: "lab" }),
    // V1's depths start at 8, whatever the mode.
    depth: mode === "bitmap" && depth === 8 ? 1 : depth,
    ...rest,
  };
}

function documentEdits({ imageSize, canvasSize, trim, ...rest }: Json): Json {
  const { left = 0, top = 0, width, height } = recordAt(canvasSize, "bounds");
  if (canvasSize !== undefined && (typeof width !== "number" || typeof height !== "number"))
    throw validationError("options.document.canvasSize.bounds needs a width and a height");
  const bounds = { left, top, right: Number(left) + Number(width), bottom: Number(top) + Number(height) };
  return {
    // The cloud's crop cannot enlarge the canvas; ours can where the bounds show that it must.
    [Number(left) < 0 || Number(top) < 0 ? "canvasSize" : "crop"]: canvasSize && { bounds },
    resize: ifRecord(imageSize, (size) => ({
      ...size,
      width: pixels(size.width),
      height: pixels(size.height),
      constrainProportions: size.constrainProportions ?? true,
    })),
    trim: ifRecord(trim, ({ basedOn = "transparentPixels", ...rest }) => ({
      trimUpon: snakeCase(String(basedOn)),
      ...rest,
    })),
    ...rest,
  };
}

/** The options that no translation took up. */
function leftOver(options: Json, ...taken: string[]): Json {
  const known = ["fonts", "globalFont", "manageMissingFonts", "costOptimization", ...taken];
  return Object.fromEntries(Object.entries(options).filter(([key]) => !known.includes(key)));
}

function composite(body: Json, defaults: LayerDefaults = {}): Translation {
  const options = recordAt(body, "options");
  const request = {
    image: defaults.adds ? ifRecord(options.document, newDocument) : mainImage(body),
    fontOptions: fontOptionsOf(options),
    edits: unlessEmpty({
      layers: layersOf(options.layers, defaults),
      document: defaults.adds ? undefined : ifRecord(options.document, documentEdits),
    }),
    outputs: outputsOf(body),
    ...leftOver(options, "document", "layers"),
  };
  return { operation: "create-composite", request };
}

function inline(descriptors: unknown): Json[] {
  return [{ source: { content: JSON.stringify(descriptors), contentType: "application/json" } }];
}

function actions(body: Json, steps: unknown, key: string): Translation {
  const given = recordAt(body, "options");
  const options = {
    actions: given[key] === undefined ? undefined : steps,
    additionalContents: eachRecord(given.additionalImages, sourced),
    brushes: eachRecord(given.brushes, sourced),
    patterns: eachRecord(given.patterns, sourced),
    fontOptions: fontOptionsOf(given),
    ...leftOver(given, key, "additionalImages", "brushes", "patterns"),
  };
  return { operation: "execute-actions", request: { image: mainImage(body), options, outputs: outputsOf(body) } };
}

function manifest(body: Json): Translation {
  const { thumbnails, costOptimization: _, ...rest } = recordAt(body, "options");
  const exportOptions = ifRecord(thumbnails, ({ type }) => ({ mediaType: type }));
  const outputs = [{ destination: { embedded: "json" }, mediaType: "application/json" }];
  return {
    operation: "generate-manifest",
    request: {
      image: mainImage(body),
      includeLayerThumbnails: exportOptions ? true : undefined,
      exportOptions,
      outputs,
      ...rest,
    },
  };
}

const smartObject = (body: Json): Translation => composite(body, { type: "smart_object_layer" });

function productCrop(body: Json): Translation {
  const { unit, width, height, ...rest } = recordAt(body, "options");
  const padding = unlessEmpty({ unit, width, height });
  return {
    operation: "product-crop",
    request: { image: mainImage(body), padding, outputs: outputsOf(body), ...leftOver(rest) },
  };
}

/** `options` holds only hints for Adobe's model. */
function sensei({ input, output }: Json, mode: "cutout" | "mask"): Translation {
  if (!isRecord(output)) throw validationError("output is required");
  const { href, storage, overwrite, mask, color, type: _, ...rest } = output;
  const { space = "rgba" } = recordAt(color);
  if (space !== "rgb" && space !== "rgba")
    throw validationError(`output.color.space: expected rgb or rgba, got ${space}`);
  const request = {
    image: sourced(input),
    mode,
    backgroundColor: space === "rgb" && mode === "cutout" ? { red: 255, green: 255, blue: 255 } : undefined,
    output: {
      mediaType: "image/png",
      destination: destinationOf({ href, storage }),
      shouldOverwrite: overwrite,
      maskFormat: recordAt(mask).format,
      ...rest,
    },
  };
  return { operation: "remove-background", request };
}

/** The routes that lie under /sensei/. Their bodies have one `input` and one `output`. */
export const SENSEI_ROUTES = ["cutout", "mask"];

/** Each route by its last part. All but those of Sensei lie under /pie/psdService/. */
export const V1_ROUTES: Record<string, (body: Json) => Translation> = {
  documentCreate: (body) => composite(body, { adds: true }),
  documentOperations: composite,
  renditionCreate: composite,
  smartObject,
  smartObjectV2: smartObject,
  documentManifest: manifest,
  productCrop,
  actionJsonCreate: (body) => {
    const { actions: wanted, ...rest } = recordAt(body, "options");
    if (wanted !== undefined && recordsIn(wanted).length !== 1)
      throw validationError("options.actions: expected a list of one action");
    return {
      operation: "convert-actions",
      request: { ...recordAt(mainImage(body)), ...recordsIn(wanted)[0], ...rest },
    };
  },
  cutout: (body) => sensei(body, "cutout"),
  mask: (body) => sensei(body, "mask"),
  artboardCreate: (body) => ({
    operation: "create-artboard",
    request: {
      images: eachRecord(recordAt(body, "options").artboard ?? body.inputs, sourced),
      outputs: outputsOf(body),
      ...leftOver(recordAt(body, "options"), "artboard"),
    },
  }),
  text: (body) => actions(body, inline(recordsIn(recordAt(body, "options").layers).flatMap(textActions)), "layers"),
  actionJSON: (body) => actions(body, inline(recordAt(body, "options").actionJSON), "actionJSON"),
  photoshopActions: (body) =>
    actions(
      body,
      eachRecord(recordAt(body, "options").actions, (action) => ({
        source: locationOf(action),
        actionName: action.actionName,
      })),
      "actions",
    ),
};

export function isV1Body(body: unknown): boolean {
  return (
    isRecord(body) &&
    ("inputs" in body ||
      "input" in body ||
      recordsIn(body.outputs).some((output) => "href" in output && !("image" in body)))
  );
}

function isTextRouteLayer({ type, add, edit, text }: Json): boolean {
  const usesOtherWords = recordsIn(recordAt(text).characterStyles).some(
    (style) => ["fontSize", "fontName", "fontColor", "from"].some((key) => key in style) && !("size" in style),
  );
  return text !== undefined && !type && !add && !edit && !usesOtherWords;
}

/** The route that a V1 body was most likely written for. */
function routeOf(body: Json): string {
  const options = recordAt(body, "options");
  const layers = recordsIn(options.layers);
  if (body.input) return "cutout";
  if (!body.outputs && options.actions) return "actionJsonCreate";
  if (options.unit) return "productCrop";
  if (!body.outputs) return "documentManifest";
  if (options.artboard) return "artboardCreate";
  if (options.actionJSON) return "actionJSON";
  if (options.actions) return "photoshopActions";
  if (!body.inputs) return "documentCreate";
  if (layers.length === 0) return options.document ? "documentOperations" : "renditionCreate";
  if (layers.every(isTextRouteLayer)) return "text";
  return layers.every(({ input, type, edit }) => input && !type && !edit) ? "smartObject" : "documentOperations";
}

/** The V2 request that does what a V1 body does. Without a `route`, such as "renditionCreate", the body tells it. */
export function translateV1(body: unknown, route?: string): Translation {
  const v1 = withNumbers(withoutNulls(body));
  if (!isRecord(v1)) throw validationError("A V1 request must be a JSON object");
  const name = route ?? routeOf(v1);
  if (!Object.hasOwn(V1_ROUTES, name))
    throw validationError(`Unknown V1 route '${name}'. Accepted values are: ${Object.keys(V1_ROUTES).join(", ")}`);
  const [inputKey, outputKey] = SENSEI_ROUTES.includes(name) ? ["input", "output"] : ["inputs", "outputs"];
  const { [inputKey]: inputs, options = {}, [outputKey]: _, ...unknown } = v1;
  if (!isRecord(options)) throw validationError("options must be an object");
  if (inputs === undefined && name !== "documentCreate" && name !== "artboardCreate")
    throw validationError(`${inputKey} is required`);
  if (Array.isArray(inputs) && inputs.length > 1 && name !== "artboardCreate")
    throw validationError(`${inputKey}: only one input is supported`);
  const { operation, request: translated } = V1_ROUTES[name](v1);
  const request = withoutNulls({ ...translated, ...unknown }) as Json;
  return { operation, request: withV1Traits(request, ignoredOutputFields(v1)) };
}
