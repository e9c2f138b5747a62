import { describe, expect, test } from "vitest";
import { createArtboard, createComposite, RequestError } from "../../dist/index.js";
import {
  add,
  box,
  edit,
  exportFile,
  manifestOf,
  PSD,
  pngBytes,
  psdBytes,
  RED,
  render,
  resave,
  sourceOf,
} from "../support/index.js";

const OUTPUT = { destination: { embedded: "base64" } };
const IMAGE = { source: { url: "https://example.com/in.psd" } };
const withLayer = (layer) => ({ edits: { layers: [layer] } });
const withOutput = (output) => ({ outputs: [{ ...OUTPUT, ...output }] });

/** A refusal comes before any file is read. */
async function refusalOf(parts, strict = true) {
  const error = await createComposite(
    { image: { width: 2, height: 2 }, outputs: [OUTPUT], ...parts },
    { strict },
  ).catch((error) => error);
  expect(error).toBeInstanceOf(RequestError);
  return error;
}

describe("the cloud's words", () => {
  test.each([
    [{ outputs: undefined }, "outputs is required"],
    [{ image: undefined }, "image field is required"],
    [{ outputs: [] }, "Array size must be between 1 and 25 at path 'outputs'"],
    [{ outputs: new Array(26).fill(OUTPUT) }, "Array size must be between 1 and 25 at path 'outputs'"],
    [{ image: { width: null } }, "image.width: must not be null"],
    [{ image: { width: 32001 } }, "image.width: must be less than or equal to 32000"],
    [{ image: { width: "100" } }, "Invalid value '100' at path 'image.width'. Expected number"],
    [{ image: { mode: "cmyk", depth: 32 } }, "image.depth: must be one of 8, 16 in cmyk mode"],
    [{ image: { source: { url: "https://example.com/a b.psd" } } }, "The url is malformed or blocked"],
    [
      withOutput({ quality: 7 }),
      "Invalid value '7' at path 'outputs[0].quality'. Accepted values are: very_poor, poor, low, medium, high, maximum, photoshop_max",
    ],
    [withOutput({ mediaType: "image/png", quality: "high" }), "'quality' parameter is not supported for PNG format"],
    [withOutput({ destination: { validityPeriod: 59 } }), "validityPeriod must be between 60 and 86400 seconds"],
    [
      withOutput({ destination: { url: "https://a.blob.core.windows.net/b/c" } }),
      "Azure Blob Storage URL requires 'storageType': 'azure'",
    ],
    [
      withOutput({ destination: { validityPeriod: 60, storageType: "azure" } }),
      "outputs[0].destination.storageType: is only applicable to a url",
    ],
    [
      withLayer(add("adjustment_layer", { adjustments: { type: "curves", adjustments: [] } })),
      "Invalid value 'curves' at path 'edits.layers[0].adjustments.type'. Accepted values are: brightness_contrast, exposure, color_balance, hue_saturation",
    ],
    [
      withLayer(edit("layer", "A", { transformMode: "custom", transform: { offset: { vertical: 2 ** 31 - 1 } } })),
      "edits.layers[0].transform.offset.vertical: must be less than or equal to 536870912",
    ],
    [
      withLayer(edit("layer", "A", { blendOptions: { opacity: 101 } })),
      "edits.layers[0].blendOptions.opacity: must be less than or equal to 100",
    ],
    [withOutput({ iccProfile: { name: "P3" } }), "Unknown standard ICC profile name: P3"],
    [withOutput({ iccProfile: { imageMode: "cmyk" } }), "Invalid standard ICC profile image mode"],
    [withOutput({ cropMode: "layer_bounds" }), "outputs[0].cropMode: layer_bounds needs exactly one entry in layers"],
    [
      withLayer({ operation: { type: "copy" } }),
      "Invalid value 'copy' at path 'edits.layers[0].operation.type'. Accepted values are: add, edit, delete, move",
    ],
    [
      withLayer({ name: "A", operation: { type: "edit" } }),
      "Missing required field 'type' for edit operation at path 'edits.layers[0]'",
    ],
    [withLayer(edit("layer", undefined)), "edits.layers[0]: Either id or name is required when operation type is edit"],
    [
      withLayer({ type: "layer", image: IMAGE, operation: { type: "add" } }),
      "edits.layers[0].operation.placement: must not be null",
    ],
    [withLayer(add("layer")), "image is required for image layers"],
    [
      withLayer(add("solid_color_layer", { fill: { solidColor: {} } })),
      "edits.layers[0].fill.solidColor.rgb: rgb is required",
    ],
    [
      withLayer(edit("layer", "A", { transform: { angle: 5 } })),
      "transform is only applicable when transformMode is custom",
    ],
    [
      withLayer(edit("adjustment_layer", "A", { transformMode: "fit" })),
      "transform is not applicable for adjustment_layer",
    ],
    [
      withLayer(edit("background_layer", "A", { blendOptions: {} })),
      "blendOptions is not applicable for background_layer",
    ],
    [
      withLayer({ type: "background_layer", id: 1, operation: { type: "move" } }),
      "background_layer does not support operation type: move",
    ],
    [
      withLayer(edit("background_layer", "A", { image: IMAGE, convertToLayer: true })),
      "image and convertToLayer are mutually exclusive for background_layer",
    ],
  ])("%j", async (parts, message) => {
    expect(await refusalOf(parts)).toMatchObject({ status: 422, body: { error_code: "validation_error", message } });
  });

  test("fields that a delete does not take", async () => {
    const { status, body } = await refusalOf(
      withLayer({ type: "layer", image: IMAGE, name: "A", operation: { type: "delete" } }),
    );
    expect([status, body]).toEqual([
      400,
      { error_code: "invalid_request", message: "Request payload contains invalid fields: type, image" },
    ]);
  });

  test("several problems are a list, and outrank an unknown field", async () => {
    const { status, body } = await refusalOf({ image: { width: 0, height: 0, colour: 1 } });
    expect([status, Object.keys(body), body.errors.length]).toEqual([422, ["errors"], 2]);
    expect((await refusalOf(withOutput({ colour: 1, quality: 7 }))).status).toBe(422);
  });

  test("the default mode gives the path of an unknown field", async () => {
    expect((await refusalOf(withOutput({ colour: 1 }), false)).message).toBe(
      "Request payload contains invalid fields: outputs[0].colour",
    );
  });

  test("artboards", async () => {
    await expect(createArtboard({ images: [{}], outputs: [OUTPUT] })).rejects.toThrow(
      "Required field 'source' is missing at path 'images[0]'",
    );
    await expect(createArtboard({ images: [IMAGE], artboardSpacing: -1, outputs: [OUTPUT] })).rejects.toMatchObject({
      status: 422,
    });
  });

  test("a request is never changed", async () => {
    const request = { document: { width: 2, height: 2 }, outputs: [{ ...OUTPUT, shouldTrimToCanvas: false }] };
    const before = structuredClone(request);
    await createComposite(request);
    expect(request).toEqual(before);
  });
});

describe("the forms of earlier guides", () => {
  const template = psdBytes(8, 8, [box("Under", [0, 0, 8, 2], [100, 100, 100]), box("Red", [2, 0, 4, 4], RED)]);
  const red = (fields) => withLayer(edit("layer", "Red", fields));
  const png = (request, output, options) =>
    exportFile(request.document ? undefined : (request.image ?? template), request, output, options);
  const balance = (key) =>
    withLayer(add("adjustment_layer", { adjustments: { type: "color_balance", colorBalance: { [key]: [0, 90, 0] } } }));
  const words = (fontColor) =>
    withLayer(add("text_layer", { text: { content: "H", characterStyles: [{ characterStyle: { fontColor } }] } }));
  const moved = {
    transformMode: "custom",
    transform: { offset: { horizontal: 1, vertical: 2 }, dimension: { width: 3, height: 5 } },
  };
  const solid = { fill: { solidColor: { rgb: { green: 9 } } } };

  test.each([
    ["document", { document: { width: 3, height: 2 } }, { image: { width: 3, height: 2 } }, 422],
    [
      "a fill without rgb",
      { image: { fill: { solidColor: { red: 9 } } } },
      { image: { fill: { solidColor: { rgb: { red: 9 } } } } },
      422,
    ],
    [
      "imageSize",
      { edits: { document: { imageSize: { width: 4 } } } },
      { edits: { document: { resize: { width: { value: 4 } } } } },
      400,
    ],
    [
      "trimType",
      { edits: { document: { trim: { trimType: "transparent_pixels" } } } },
      { edits: { document: { trim: { trimUpon: "transparent_pixels" } } } },
      422,
    ],
    [
      "opacity on the layer",
      red({ opacity: 40, blendMode: "multiply" }),
      red({ blendOptions: { opacity: 40, blendMode: "multiply" } }),
      400,
    ],
    [
      "camelCase modes",
      red({ blendOptions: { blendMode: "colorDodge" } }),
      red({ blendOptions: { blendMode: "color_dodge" } }),
      422,
    ],
    ["bounds", red({ bounds: { left: 1, top: 2, width: 3, height: 5 } }), red(moved), 400],
    ["a transform without its mode", red({ transform: moved.transform }), red(moved), 422],
    ["hightoneLevels", balance("hightoneLevels"), balance("highlightLevels"), 400],
    ["a font colour with a type", words({ type: "rgb", green: 30000 }), words({ rgb: { green: 30000 } }), 422],
    ["fillToCanvas", red({ fillToCanvas: true }), red({ transformMode: "fill" }), 400],
    ["no operation and no type", withLayer({ name: "Red", isVisible: false }), red({ isVisible: false }), 422],
    [
      "no placement",
      withLayer({ ...solid, operation: { type: "add" } }),
      withLayer(add("solid_color_layer", solid)),
      422,
    ],
    [
      "a custom placement",
      withLayer({ name: "Under", operation: { type: "move", placement: { type: "custom" } } }),
      withLayer({ name: "Under", operation: { type: "move", placement: { type: "top" } } }),
      422,
    ],
  ])("%s", async (_, earlier, present, status) => {
    const [{ bytes }, wanted, unedited] = await Promise.all([png(earlier), png(present), png({})]);
    expect(bytes).toEqual(wanted.bytes);
    expect(bytes).not.toEqual(unedited.bytes);
    await expect(png(earlier, {}, { strict: true })).rejects.toMatchObject({ status });
  });

  test.each([
    [
      { cropMode: "bounds_of_layer", layers: [{ name: "Red" }] },
      { cropMode: "layer_bounds", layers: [{ name: "Red" }] },
      422,
    ],
    [{ shouldTrimToCanvas: true }, { cropMode: "trim_to_transparency" }, 400],
    [{ mediaType: "vnd.adobe.photoshop" }, { mediaType: PSD }, 422],
    [{ compression: "small" }, { compression: "maximum" }, 422],
  ])("the output %j", async (earlier, present, status) => {
    expect((await png({}, earlier)).bytes).toEqual((await png({}, present)).bytes);
    await expect(png({}, earlier, { strict: true })).rejects.toMatchObject({ status });
  });

  test("mask, enabled and linked", async () => {
    const mask = { ...sourceOf(await pngBytes(2, 2, [0, 0, 0])), enabled: false, linked: false };
    const { bytes } = await resave(template, [edit("layer", "Red", { mask })]);
    expect((await manifestOf(bytes)).layers[0].pixelMask).toMatchObject({ enabled: false, linked: false });
  });

  test.each(["subtract", "linear_light"])("%s is beyond the cloud", async (blendMode) => {
    const layers = [edit("layer", "Red", { blendOptions: { blendMode } })];
    expect((await render(template, layers)).at(3, 0)).toEqual(blendMode === "subtract" ? [0, 100, 100, 255] : RED);
    await expect(render(template, layers, {}, { strict: true })).rejects.toThrow(
      /Accepted values are: normal, dissolve, darken, .* vivid_light, pin_light, .* exclusion, divide, .* luminosity$/,
    );
  });
});
