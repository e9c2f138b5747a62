import { describe, expect, test } from "vitest";
import { createPsd, openPsd } from "../../dist/index.js";
import { pngBytes, sourceOf } from "../support/index.js";

const ramp = await pngBytes(16, 8, (x, y) => [x * 16, 255 - y * 30, (x * y * 9) % 256, y < 6 ? 255 : 128]);
const DEPTHS = {
  rgb: [8, 16, 32],
  grayscale: [8, 16, 32],
  cmyk: [8, 16],
  lab: [8, 16],
  indexed: [8],
  duotone: [8],
  multichannel: [8],
};
const SPACES = Object.entries(DEPTHS).flatMap(([mode, depths]) => depths.map((depth) => [mode, depth]));

async function painted(mode, depth, fill) {
  const psd = await createPsd({ width: 16, height: 8, mode, depth, fill });
  await psd.addLayer({ type: "layer", image: sourceOf(ramp) });
  return psd;
}

const largestDifference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

describe.each(SPACES)("%s at %i bits", (mode, depth) => {
  const tiffHoldsIt = ["rgb", "grayscale", "cmyk", "lab"].includes(mode);

  test.runIf(tiffHoldsIt).each(["white", "transparent"])(
    "on %s comes back from a TIFF sample for sample",
    async (fill) => {
      const psd = await painted(mode, depth, fill);
      const back = await openPsd(await psd.toBytes({ mediaType: "image/tiff" }));
      const [before, after] = [await psd.render(), await back.render()];
      expect([back.mode, back.depth, after.channels, after.alpha]).toEqual([
        mode,
        depth,
        before.channels,
        before.alpha,
      ]);
      expect(largestDifference(after.data, before.data)).toBeLessThanOrEqual(1);
    },
  );

  test.each([
    [{ mediaType: "image/png" }, 1],
    [{ mediaType: "image/tiff" }, 1],
    [{ mediaType: "image/webp", compression: "lossless" }, 1],
    [{ mediaType: "image/jpeg" }, 16],
  ])("looks the same after %j", async (output, tolerance) => {
    const psd = await painted(mode, depth, "white");
    const back = await openPsd(await psd.toBytes(output));
    expect(largestDifference((await back.render()).data, (await psd.render()).data)).toBeLessThanOrEqual(tolerance);
  });
});

/** A big-endian TIFF of one pixel, with its ExtraSamples: 0 for a saved selection or a spot ink, 2 for transparency. */
function onePixel(photometric, samples, extraSamples) {
  const tags = {
    256: [1],
    257: [1],
    258: [8],
    262: [photometric],
    273: [8],
    277: [samples.length],
    279: [samples.length],
    338: extraSamples,
  };
  const entries = Object.entries(tags).filter(([, values]) => values.length > 0);
  const words = [
    entries.length,
    ...entries.flatMap(([tag, [first, second = 0], count = tags[tag].length]) => [
      Number(tag),
      3,
      0,
      count,
      first,
      second,
    ]),
    0,
    0,
  ];
  const directory = Buffer.from(Uint16Array.from(words).buffer).swap16();
  return Buffer.concat([
    Buffer.from("MM\0*\0\0\0\x10", "latin1"),
    Buffer.from(samples),
    Buffer.alloc(8 - samples.length),
    directory,
  ]);
}

test.each([
  ["RGB with a saved selection", 2, [200, 100, 50, 0], [0], [200, 100, 50], undefined],
  ["RGB with a selection and then transparency", 2, [200, 100, 50, 9, 128], [0, 2], [200, 100, 50], 128],
  ["grey with two selections", 1, [70, 0, 0], [0, 0], [70], undefined],
  ["CMYK with transparency and a spot ink", 5, [0, 255, 55, 0, 77, 0], [2, 0], [255, 0, 200, 255], 77],
  ["Lab, whose a and b are signed", 8, [140, 30, 226], [], [140, 158, 98], undefined],
])("a TIFF in %s", async (_, photometric, samples, extraSamples, colors, alpha) => {
  const pixels = await (await openPsd(onePixel(photometric, samples, extraSamples))).render();
  expect([pixels.channels.map(([sample]) => sample), pixels.alpha?.[0]]).toEqual([colors, alpha]);
});
