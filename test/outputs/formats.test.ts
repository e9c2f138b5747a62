import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { createComposite, createPsd, openPsd } from "../../dist/index.js";
import {
  BLUE,
  box,
  CLEAR,
  decode,
  exportFile,
  GREEN,
  manifestOf,
  PSD,
  psdBytes,
  RED,
  render,
  resave,
  sourceOf,
  WHITE,
} from "../support/index.js";

const noisy = psdBytes(64, 64, [box("A", [0, 0, 64, 64], (x, y) => [(x * y) % 256, (x * 7) % 256, (x ^ y) * 4])]);
const template = psdBytes(30, 60, [
  box("Red", [0, 0, 20, 20], RED, { id: 1 }),
  {
    name: "Group",
    id: 2,
    children: [box("Blue", [10, 10, 10, 30], BLUE, { id: 3 }), box("Hidden", [25, 50, 10, 4], GREEN, { hidden: true })],
  },
]);
const sizeOf = ({ width, height }) => [width, height];
const metadataOf = async (image, output) => sharp((await exportFile(image, {}, output)).bytes).metadata();

describe("encodings", () => {
  test("each JPEG quality is larger than the last, and the default is the best", async () => {
    const size = async (quality) => (await exportFile(noisy, {}, { mediaType: undefined, quality })).bytes.length;
    const sizes = await Promise.all(
      ["very_poor", "poor", "low", "medium", "high", "maximum", "photoshop_max"].map(size),
    );
    expect(sizes).toEqual([...new Set(sizes)].sort((a, b) => a - b));
    expect(await size(undefined)).toBe(sizes[6]);
  });

  test("a JPEG is laid on white, and may be progressive", async () => {
    expect((await render(template, [], { mediaType: "image/jpeg" })).at(28, 58)).toEqual(WHITE);
    expect((await metadataOf(noisy, { mediaType: "image/jpeg", scan: { type: "progressive" } })).isProgressive).toBe(
      true,
    );
  });

  test.each([
    { compression: "none" },
    { compression: "maximum" },
    { mediaType: "image/tiff" },
    { mediaType: "image/webp", compression: "lossless" },
  ])("%j loses nothing", async (output) => {
    expect((await render(noisy, [], output)).data).toEqual((await render(noisy)).data);
    expect((await render(template, [], output)).at(28, 58)).toEqual(CLEAR);
  });

  test("a PNG that is half grain and half flat colour has its pixels, whichever way each part is compressed", async () => {
    const grain = (x, y) => Math.imul((x * 7919) ^ (y * 104_729), 0x9e3779b1) >>> 24;
    const layer = box("Both", [0, 0, 1000, 1000], (x, y) =>
      y < 500 ? [grain(x, y), grain(y, x), grain(x, x + y)] : RED,
    );
    const { data } = await decode((await exportFile(psdBytes(1000, 1000, [layer]))).bytes);
    expect(data.equals(Buffer.from(layer.imageData.data))).toBe(true);
  });

  test("a PNG that is compressed in several chunks is one valid stream", async () => {
    const picture = await render(
      psdBytes(900, 900, [box("A", [0, 0, 900, 900], (x, y) => [x % 256, y % 256, (x * y) % 256])]),
    );
    expect(picture.at(899, 899)).toEqual([131, 131, (899 * 899) % 256, 255]);
  });

  test.each([
    ["rgb", "low"],
    ["rgb", "maximum"],
    ["grayscale", "low"],
  ])("a large %s JPEG of %s quality, made in slabs, has the pixels of one made whole", async (mode, quality) => {
    const layers = [{ operation: { type: "add" }, image: sourceOf(noisy), transformMode: "fill" }];
    const pixels = async (scan) => {
      const { bytes } = await exportFile(
        { width: 2003, height: 2101, mode },
        { edits: { layers } },
        { mediaType: "image/jpeg", quality, scan },
      );
      return sharp(bytes, { failOn: "warning" }).raw().toBuffer();
    };
    expect(Buffer.compare(await pixels(), await pixels({ optimized: true }))).toBe(0);
  });

  test("WebP carries XMP on request", async () => {
    const tagged = psdBytes(4, 4, [box("A", [0, 0, 2, 2], RED)], { imageResources: { xmpMetadata: "<x>hello</x>" } });
    expect(String((await metadataOf(tagged, { mediaType: "image/webp", includeXMPData: true })).xmp)).toBe(
      "<x>hello</x>",
    );
    expect((await metadataOf(tagged, { mediaType: "image/webp" })).xmp).toBeUndefined();
  });

  test("a cloud PSD is refused by name", async () => {
    await expect(exportFile(template, {}, { mediaType: "document/vnd.adobe.cpsd+dcx" })).rejects.toThrow(
      /Cloud PSD \(PSDC/,
    );
  });

  test("25 outputs come back in order", async () => {
    const outputs = Array.from({ length: 25 }, (_, i) => ({ destination: { embedded: "base64" }, width: i + 1 }));
    const result = await createComposite({ image: sourceOf(template), outputs });
    const widths = await Promise.all(
      result.outputs.map(async ({ destination }) => (await decode(Buffer.from(destination.content, "base64"))).width),
    );
    expect(widths).toEqual(outputs.map(({ width }) => width));
  });
});

describe("size", () => {
  test.each([
    [{ width: 50 }, [50, 100]],
    [{ maxWidth: 20 }, [20, 40]],
    [{ maxWidth: 80 }, [30, 60]],
    [{ width: 90, maxWidth: 80 }, [80, 160]],
    [{ height: 30 }, [15, 30]],
    [{ width: 10, height: 99 }, [10, 20]],
    [{ width: 0, maxWidth: 0 }, [30, 60]],
  ])("%j", async (output, size) => {
    expect(sizeOf(await render(template, [], output))).toEqual(size);
    expect(sizeOf((await resave(template, [], output)).psd)).toEqual(size);
  });
});

describe("layers and cropping", () => {
  test("one layer is cut to its bounds, and several to the canvas", async () => {
    expect(sizeOf(await render(template, [], { layers: [{ name: "Blue" }, { id: 3, name: "Red" }] }))).toEqual([
      10, 30,
    ]);
    const both = await render(template, [], { layers: [{ name: "Hidden" }, { id: 1 }] });
    expect([sizeOf(both), both.at(15, 15), both.at(15, 30), both.at(26, 51)]).toEqual([[30, 60], RED, CLEAR, GREEN]);
  });

  test("a layer's bounds may leave the canvas, but its trimmed pixels do not", async () => {
    expect(sizeOf(await render(template, [], { layers: [{ name: "Hidden" }] }))).toEqual([10, 4]);
    expect(
      sizeOf(await render(template, [], { layers: [{ name: "Hidden" }], cropMode: "trim_to_transparency" })),
    ).toEqual([5, 4]);
    expect((await render(template, [], { layers: [{ name: "Group" }], cropMode: "document_bounds" })).ink).toEqual([
      10, 10, 10, 30,
    ]);
  });

  test("a group without its children is empty, with a warning", async () => {
    expect(await render(template, [], { layers: [{ id: 2, shouldIncludeChildren: false }] })).toMatchObject({
      ink: undefined,
      warnings: [{ code: "empty_output" }],
    });
  });

  test("a group as a PSD keeps its tree", async () => {
    const { psd } = await resave(template, [], { layers: [{ name: "Group" }] });
    expect(psd).toMatchObject({
      width: 10,
      height: 30,
      children: [
        {
          name: "Group",
          children: [
            { name: "Blue", left: 0, top: 0 },
            { name: "Hidden", hidden: true },
          ],
        },
      ],
    });
  });
});

describe("modes, depths and profiles", () => {
  const orange = { width: 8, height: 8, fill: { solidColor: { rgb: { red: 200, green: 120, blue: 40 } } } };

  test.each([
    ["cmyk", 16, "image/jpeg", "cmyk", "uchar"],
    ["lab", 8, "image/jpeg", "srgb", "uchar"],
    ["grayscale", 8, "image/jpeg", "b-w", "uchar"],
    ["rgb", 16, "image/png", "rgb16", "ushort"],
    ["rgb", 32, "image/png", "srgb", "uchar"],
    ["cmyk", 16, "image/png", "rgb16", "ushort"],
    ["grayscale", 16, "image/png", "grey16", "ushort"],
    ["rgb", 32, "image/tiff", "scrgb", "float"],
    ["cmyk", 8, "image/tiff", "cmyk", "uchar"],
  ])("%s at %i bits as %s is %s %s", async (mode, depth, mediaType, space, format) => {
    expect(await metadataOf({ ...orange, mode, depth }, { mediaType })).toMatchObject({ space, depth: format });
  });

  test.each([
    ["lab", 16, "image/png"],
    ["rgb", 32, "image/png"],
  ])("%s at %i bits as %s is still orange", async (mode, depth, mediaType) => {
    const pixel = (await render({ ...orange, mode, depth }, [], { mediaType })).at(0, 0);
    for (const [c, value] of [200, 120, 40].entries()) expect(Math.abs(pixel[c] - value)).toBeLessThanOrEqual(3);
  });

  test("a Lab TIFF holds Lab: sRGB's red is 54, 81, 70", async () => {
    const { bytes } = await exportFile(
      { mode: "lab", fill: { solidColor: { rgb: { red: 255 } } } },
      {},
      { mediaType: "image/tiff" },
    );
    const raw = await sharp(bytes).pipelineColourspace("lab").toColourspace("lab").raw({ depth: "float" }).toBuffer();
    expect([0, 4, 8].map((at) => Math.round(raw.readFloatLE(at)))).toEqual([54, 81, 70]);
  });

  test("a colour that the default press can print comes back from CMYK", async () => {
    const pixel = (
      await render({ mode: "cmyk", fill: { solidColor: { rgb: { red: 180, green: 130, blue: 90 } } } })
    ).at(0, 0);
    for (const [c, value] of [180, 130, 90].entries()) expect(Math.abs(pixel[c] - value)).toBeLessThanOrEqual(3);
  });

  test.each(["image/jpeg", "image/png", "image/tiff", PSD])(
    "%s embeds the resolution, and converts to a profile",
    async (mediaType) => {
      const image = { width: 8, height: 8, resolution: { value: 300 }, fill: { solidColor: { rgb: { red: 255 } } } };
      const { bytes } = await exportFile(image, {}, { mediaType, iccProfile: { name: "Adobe RGB (1998)" } });
      expect((await manifestOf(bytes)).document).toMatchObject({
        iccProfile: "Adobe RGB (1998)",
        resolution: { value: 300 },
      });
      // sRGB's red is 219, 0, 0 in Adobe RGB.
      const [red, green] = (await render(bytes)).at(0, 0);
      expect([Math.abs(red - 219) <= 1, green <= 2]).toEqual([true, true]);
    },
  );

  test("a custom CMYK profile", async () => {
    const { icc } = await sharp(
      await sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } })
        .withIccProfile("cmyk")
        .toColourspace("cmyk")
        .jpeg()
        .toBuffer(),
    ).metadata();
    const iccProfile = { type: "custom", name: "Press", imageMode: "cmyk", ...sourceOf(icc) };
    expect(await metadataOf(orange, { mediaType: "image/jpeg", iccProfile })).toMatchObject({ space: "cmyk", icc });
    const layered = await openPsd((await exportFile(template, {}, { mediaType: PSD, iccProfile })).bytes);
    expect([layered.mode, layered.descendants().length]).toEqual(["cmyk", 4]);
    await expect(exportFile(orange, {}, { iccProfile: { ...iccProfile, imageMode: "rgb" } })).rejects.toThrow(
      "is for cmyk",
    );
  });

  test("one layer of a Lab document is an RGB PSD", async () => {
    const lab = await createPsd({ ...orange, mode: "lab" });
    const saved = await openPsd(await lab.toBytes({ layers: [{ name: "Background" }] }));
    expect([saved.mode, (await saved.render()).pixel(0, 0).map((value) => Math.round(value / 10))]).toEqual([
      "rgb",
      [20, 12, 4, 26],
    ]);
  });
});
