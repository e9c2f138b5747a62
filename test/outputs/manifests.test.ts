import { describe, expect, test } from "vitest";
import { createArtboard } from "../../dist/index.js";
import {
  BLUE,
  box,
  CLEAR,
  decode,
  edit,
  exportFile,
  GREEN,
  imageData,
  manifestOf,
  PSD,
  pngBytes,
  psdBytes,
  RED,
  render,
  sourceOf,
  WHITE,
  witness,
} from "../support/index.js";

const mask = {
  left: 5,
  top: 6,
  right: 7,
  bottom: 8,
  defaultColor: 255,
  userMaskDensity: 0.4,
  userMaskFeather: 2,
  imageData: imageData(2, 2, WHITE),
};
const template = psdBytes(
  20,
  10,
  [
    box("Background", [0, 0, 20, 10], WHITE, { id: 1 }),
    {
      name: "Outer",
      id: 2,
      children: [
        {
          name: "Inner",
          id: 3,
          children: [
            box("Deep", [4, 4, 20, 4], (x) => (x < 2 ? CLEAR : BLUE), {
              id: 4,
              opacity: 0.5,
              blendMode: "color burn",
              mask,
              linkGroup: 1,
            }),
          ],
        },
      ],
    },
    box("Top", [1, 2, 3, 4], RED, { id: 5, hidden: true, clipping: true, linkGroup: 1 }),
  ],
  { background: true, imageResources: { xmpMetadata: "<x><xmp:CreatorTool>A tool</xmp:CreatorTool></x>" } },
);
const fetched = async (url) => decode(Buffer.from(await (await fetch(url)).arrayBuffer()));

describe("generate-manifest", () => {
  test("lists the tree top first", async () => {
    const { document, layers } = await manifestOf(template, {}, { strict: true });
    expect(document).toMatchObject({
      bounds: { left: 0, top: 0, right: 20, bottom: 10 },
      depth: 8,
      imageMode: "rgb",
      resolution: { value: 72 },
    });
    expect(layers).toMatchObject([
      {
        id: 5,
        index: 6,
        name: "Top",
        type: "layer",
        visible: false,
        blendOptions: { clipped: true },
        pixelMask: null,
        effects: {},
        linked: [{ id: 4, name: "Deep", type: "layer" }],
      },
      { id: 2, type: "group_layer", blendOptions: { blendMode: "pass_through" }, children: [{ name: "Inner" }] },
      { id: 1, index: 0, type: "background_layer", backgroundLayer: true },
    ]);
    expect(layers[1].children[0].children[0]).toMatchObject({
      referenceFrame: { left: 4, top: 4, right: 24, bottom: 8 },
      compositeFrame: { absolute: { left: 4, right: 20 }, relative: { left: 0, right: 16 } },
      blendOptions: { opacity: 50, fillOpacity: 100, blendMode: "color_burn", knockout: "none", blendRanges: [] },
      userMask: { density: 40, feather: 2 },
      pixelMask: { hasMask: true, extendOpaque: true, enabled: true, linked: true, bounds: { left: 5, top: 6 } },
    });
    expect([document.width, document.xmp, layers[0].bounds, layers[0].thumbnail]).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
  });

  test("adds the earlier guide's keys in the default mode, and XMP on request", async () => {
    const manifest = await manifestOf(template, { includeXmp: true });
    expect(manifest).toMatchObject({
      document: { width: 20, height: 10, mode: "rgb", photoshopBuild: "A tool", xmp: expect.stringContaining("<x>") },
      artboards: [],
    });
    expect(manifest.layers[0]).toMatchObject({
      locked: false,
      bounds: { left: 1, top: 2, right: 4, bottom: 6, width: 3, height: 4 },
      layerSettings: { clippingMask: true },
    });
  });

  test("thumbnails show each layer by itself, to a depth", async () => {
    const { layers } = await manifestOf(template, {
      includeLayerThumbnails: true,
      maximumThumbnailDepth: 1,
      exportOptions: { mediaType: "image/png" },
    });
    const top = await fetched(layers[0].thumbnail.url);
    expect([top.width, top.height, top.at(0, 0)]).toEqual([3, 4, RED]);
    const inner = layers[1].children[0];
    expect([(await fetched(inner.thumbnail.url)).width, inner.children[0].thumbnail]).toEqual([20, undefined]);
    const trimmed = (await manifestOf(template, { includeLayerThumbnails: true, trimToTransparency: true })).layers[1]
      .thumbnail;
    expect([trimmed.mediaType, (await fetched(trimmed.url)).width]).toEqual(["image/jpeg", 18]);
  });

  test("links stay with their layers when others are moved and added", async () => {
    const layers = [
      { name: "Top", operation: { type: "move", placement: { type: "bottom" } } },
      { type: "group_layer", operation: { type: "add" } },
    ];
    for (const mediaType of [PSD, "application/json"]) {
      const { bytes } = await exportFile(template, { edits: { layers } }, { mediaType });
      const manifest = mediaType === PSD ? await manifestOf(bytes) : JSON.parse(bytes);
      expect(manifest.layers.map(({ linked }) => linked.map(({ name }) => name))).toEqual([[], [], ["Deep"], []]);
    }
  });

  test("measures a flat image", async () => {
    expect((await manifestOf(await pngBytes(7, 5, RED))).document.bounds).toEqual({
      left: 0,
      top: 0,
      right: 7,
      bottom: 5,
    });
  });

  test("a JSON output of create-composite describes the result", async () => {
    const { bytes } = await exportFile(
      template,
      { edits: { layers: [edit("layer", "Top", { isVisible: true })] } },
      { mediaType: "application/json" },
    );
    expect(JSON.parse(bytes).layers[0].visible).toBe(true);
  });
});

describe("create-artboard", async () => {
  const grey = (
    await exportFile(
      { width: 3, height: 2, mode: "grayscale", depth: 16, fill: { solidColor: { rgb: {} } } },
      {},
      { mediaType: PSD },
    )
  ).bytes;
  const layered = psdBytes(6, 8, [box("Wide", [-4, 0, 20, 2], BLUE)]);
  const images = [{ ...sourceOf(await pngBytes(4, 4, GREEN)), name: "First" }, sourceOf(layered), sourceOf(grey)];
  const { outputs } = await createArtboard({
    images,
    artboardSpacing: 5,
    outputs: [{ destination: { embedded: "base64" }, mediaType: PSD }],
  });
  const bytes = Buffer.from(outputs[0].destination.content, "base64");

  test("sets the images side by side on white artboards that clip them", async () => {
    const picture = await render(bytes);
    expect([picture.width, picture.height]).toEqual([23, 8]);
    expect(
      [
        [0, 0],
        [0, 5],
        [6, 0],
        [9, 0],
        [9, 7],
        [16, 0],
        [20, 0],
      ].map(([x, y]) => picture.at(x, y)),
    ).toEqual([GREEN, CLEAR, CLEAR, BLUE, WHITE, CLEAR, [0, 0, 0, 255]]);
  });

  test("writes native artboards that keep their layers", async () => {
    expect(witness(bytes).children).toMatchObject([
      { name: "First", artboard: { rect: { left: 0, right: 4 } } },
      {
        name: "6 x 8",
        artboard: { rect: { left: 9, top: 0, right: 15, bottom: 8 } },
        children: [{ name: "Wide", left: 5 }],
      },
      { name: "3 x 2" },
    ]);
    expect((await manifestOf(bytes)).layers[1]).toMatchObject({
      type: "artboard",
      layers: [{ compositeFrame: { relative: { left: 0, right: 6 } } }],
      typeAttributes: { artboard: { artboardBackgroundType: 1 } },
    });
  });

  test("one artboard exports at its own size, and a hidden one shrinks the picture", async () => {
    const one = await render(bytes, [], { layers: [{ name: "6 x 8" }] });
    expect([one.width, one.height, one.at(0, 7)]).toEqual([6, 8, WHITE]);
    expect((await render(bytes, [edit("group_layer", "First", { isVisible: false })])).width).toBe(14);
  });
});

test("a manifest tells a layer's own Blend If sliders from those of the layers below", async () => {
  const [source, destination] = [
    [10, 20, 255, 255],
    [0, 0, 200, 230],
  ];
  const blendingRanges = {
    compositeGrayBlendSource: source,
    compositeGraphBlendDestinationRange: destination,
    ranges: [],
  };
  const { layers } = await manifestOf(psdBytes(4, 4, [box("A", [0, 0, 4, 4], RED, { blendingRanges })]));
  expect(layers[0].blendOptions.blendRanges).toEqual([{ channel: 0, source, destination }]);
});
