import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { readPsd } from "ag-psd";
import sharp from "sharp";
import { expect, test } from "vitest";
import { createComposite } from "../../dist/index.js";
import { randomFrom } from "../fuzz/random.mjs";
import { box, exportFile, imageData, PSD, psdBytes, scratchFolder } from "../support/index.js";

// Files that are made a piece at a time, with pictures that are large enough to have several.

const scratch = scratchFolder();

/** Runs of every length around those where PackBits changes its form, between stretches of grain. */
function runsAndGrain(seed) {
  const { below, pick } = randomFrom(seed);
  let [left, color, isGrain] = [0, [0, 0, 0], false];
  return () => {
    if (left === 0) [left, isGrain] = [pick([1, 2, 3, 4, 15, 16, 17, 127, 128, 129, 130, 257]), below(2) === 0];
    if (isGrain || left === 1) color = [below(256), below(3), below(256)];
    left--;
    return color;
  };
}

function compressedPixels(png) {
  const parts = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at))
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  return Buffer.concat(parts);
}

test.each([
  ["srgb", "uchar", 1],
  ["rgb16", "ushort", 2],
])("a PNG in %s holds its pixels, under a checksum that zlib accepts", async (space, depth, sampleBytes) => {
  const [width, height] = [1001, 803];
  const { data } = imageData(width, height, runsAndGrain(1));
  const picture = sharp(data, { raw: { width, height, channels: 4 } }).removeAlpha();
  const source = await picture.toColourspace(space).png().toBuffer();
  const { bytes } = await exportFile(source);
  const samplesOf = (png) => sharp(png, { ignoreIcc: true }).toColourspace(space).raw({ depth }).toBuffer();
  expect((await samplesOf(bytes)).equals(await samplesOf(source))).toBe(true);
  expect(inflateSync(compressedPixels(bytes))).toHaveLength(height * (1 + 3 * width * sampleBytes));
});

test.each([1, 2, 3, 4, 17, 128, 129, 131, 701])("a PSD of width %i can be saved over its own source", async (width) => {
  const height = 500;
  const photo = box("Photo", [0, 0, width, height], runsAndGrain(width));
  const url = join(scratch, `${width}.psd`);
  writeFileSync(url, psdBytes(width, height, [photo]));
  await createComposite({
    image: { source: { url } },
    edits: { layers: [{ name: "Photo", protection: ["position"] }] },
    outputs: [{ destination: { url }, mediaType: PSD }],
  });
  const saved = readPsd(readFileSync(url), { useImageData: true, skipThumbnail: true });
  for (const { imageData } of [saved, saved.children[0]])
    expect(Buffer.from(imageData.data).equals(Buffer.from(photo.imageData.data))).toBe(true);
});
