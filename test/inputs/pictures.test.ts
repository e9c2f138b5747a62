import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { decode, exportFile, pngBytes, render } from "../support/index.js";

const near = (color) => color.map((value) => expect.closeTo(value, -0.9));
const refusal = (words) => ({ errorCode: "unsupported_file_type", message: expect.stringMatching(words) });
const inSrgb = async (file) => {
  const iccProfile = { type: "standard", name: "sRGB IEC61966-2.1", imageMode: "rgb" };
  return decode((await exportFile(file, {}, { iccProfile })).bytes);
};

/** One row of eight pixels, all `pixel`, which is given as bytes. `format` is 1 for whole, 2 for signed, 3 for float. */
function tiffOf(pixel, { bits, format = 1, samples = 3, photometric = samples > 2 ? 2 : 1, more = [] }) {
  const data = Buffer.concat(new Array(8).fill(Buffer.from(pixel.buffer)));
  const width = (8 * data.length) / (bits * samples);
  const each = (value) => new Array(samples).fill(value);
  const given = [
    [256, [width]],
    [257, [1]],
    [258, each(bits)],
    [259, [1]],
    [262, [photometric]],
    [273, [512]],
  ];
  const tags = new Map([...given, [277, [samples]], [279, [data.length]], [339, each(format)], ...more]);
  const head = Buffer.alloc(512);
  head.write("II*\0\x08", "latin1");
  head.writeUInt16LE(tags.size, 8);
  for (const [i, [tag, values]] of [...tags].sort(([a], [b]) => a - b).entries()) {
    const [entry, room] = [10 + 12 * i, 256 + 16 * i];
    head.set(Buffer.from(Uint16Array.of(tag, 3, values.length, 0, room).buffer), entry);
    head.set(Buffer.from(Uint16Array.from(values).buffer), values.length > 2 ? room : entry + 8);
  }
  return Buffer.concat([head, data]);
}

describe("a TIFF", () => {
  // Linear 0.25 is 137 in sRGB.
  test.each([
    ["1 bit", Uint8Array.of(0xff), { bits: 1, samples: 1 }, [255, 255, 255, 255]],
    ["2 bits", Uint8Array.of(0x55), { bits: 2, samples: 1 }, [85, 85, 85, 255]],
    ["4 bits that count ink", Uint8Array.of(0x33), { bits: 4, samples: 1, photometric: 0 }, [204, 204, 204, 255]],
    ["16 bits", Uint16Array.of(0xe0e0, 0x3030, 0), { bits: 16 }, [224, 48, 0, 255]],
    ["16 bits that count ink", Uint16Array.of(0x3333), { bits: 16, samples: 1, photometric: 0 }, [204, 204, 204, 255]],
    [
      "premultiplied colours",
      Uint8Array.of(100, 50, 0, 128),
      { bits: 8, samples: 4, more: [[338, [1]]] },
      [200, 100, 0, 128],
    ],
    ["half floats", Uint16Array.of(0x3c00, 0x3400, 0), { bits: 16, format: 3 }, [255, 137, 0, 255]],
    ["floats", Float32Array.of(1, 0.25, 0), { bits: 32, format: 3 }, [255, 137, 0, 255]],
    ["grey floats", Float32Array.of(0.25), { bits: 32, format: 3, samples: 1 }, [137, 137, 137, 255]],
    [
      "floats with alpha",
      Float32Array.of(1, 0.25, 0, 0.5),
      { bits: 32, format: 3, samples: 4, more: [[338, [2]]] },
      [255, 137, 0, 128],
    ],
  ])("of %s is right", async (_, pixel, kind, color) => {
    expect((await render(tiffOf(pixel, kind))).at(2, 0)).toEqual(near(color));
  });

  test.each([
    ["whole numbers of 32 bits", Uint32Array.of(1, 2, 3), { bits: 32 }],
    ["whole numbers of 12 bits", Uint8Array.of(1, 2, 3), { bits: 12, samples: 1 }],
    ["signed numbers of 16 bits", Int16Array.of(1, 2, 3), { bits: 16, format: 2 }],
    ["floating-point numbers of 64 bits", Float64Array.of(1, 0.25, 0), { bits: 64, format: 3 }],
    ["complex", Float32Array.of(1, 2), { bits: 64, format: 6, samples: 1 }],
    ["do not take", Uint8Array.of(1, 2, 3), { bits: 8, more: [[259, [34925]]] }],
    ["do not take", Uint8Array.of(1, 2, 3), { bits: 8, more: [[259, [34712]]] }],
  ])("is refused as a kind: %s", (words, pixel, kind) =>
    expect(render(tiffOf(pixel, kind))).rejects.toMatchObject(refusal(words)),
  );
});

describe("HEIC and AVIF", async () => {
  const orange = await pngBytes(16, 16, [220, 120, 40, 128]);
  const avif = (bitdepth) => sharp(orange).avif({ lossless: true, bitdepth }).toBuffer();
  const withColors = (file, primaries, curve) => {
    const changed = Buffer.from(file);
    changed.set([0, primaries, 0, curve], changed.indexOf("colrnclx") + 8);
    return changed;
  };

  test.each([8, 10, 12])("an AVIF of %i bits is right", async (bits) => {
    expect((await render(await avif(bits))).at(8, 8)).toEqual(near([220, 120, 40, 128]));
  });

  test("Display P3 is heeded where only its code is given, and HDR is refused", async () => {
    const file = await avif(8);
    expect((await inSrgb(withColors(file, 12, 13))).at(8, 8)).toEqual(near([236, 113, 0, 128]));
    await expect(render(withColors(file, 9, 16))).rejects.toMatchObject(refusal(/HDR/));
  });

  test("a HEIC is decoded, and one that is cut short is damaged", async () => {
    const file = readFileSync(new URL("halves.heic", import.meta.url));
    const { width, height, at } = await render(file);
    expect([width, height, at(10, 30), at(80, 30)]).toEqual([
      96,
      64,
      near([220, 40, 40, 255]),
      near([40, 40, 220, 255]),
    ]);
    await expect(render(file.subarray(0, -60))).rejects.toMatchObject({ errorCode: "FILE_CORRUPTED" });
  });

  test("a video is no picture, and is not called damaged", () =>
    expect(render(Buffer.from("\0\0\0\x14ftypisom\0\0\0\0mp41"))).rejects.toMatchObject({
      errorCode: "invalid_file_type",
    }));
});
