// What a shop or an ad network asks of a file: a format, a quality, a background and a size.
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { cli } from "../support/cli.js";
import { BLUE, box, decode, exportFile, pngBytes, psdBytes, RED, scratchFolder } from "../support/index.js";
import { codesOf, saved } from "../templates/support.js";

const scratch = scratchFolder();
const wave = (x, y, pace) => Math.round(128 + 90 * Math.sin((x * y) / pace) + ((x * 7919 + y * y * 104729) % 31));
const photo = psdBytes(160, 120, [
  box("Photo", [0, 0, 160, 120], (x, y) => [...[90, 170, 400].map((pace) => wave(x, y, pace)), 255]),
]);
const half = psdBytes(32, 32, [box("Half", [0, 0, 16, 32], RED)]);
const LOSSY = ["image/jpeg", "image/webp", "image/avif"];
const written = async (template, output) => (await openPsd(template)).toBytes(output);
const near = (color) => color.map((level) => expect.toSatisfy((got) => Math.abs(got - level) <= 4));

test.each(LOSSY)("%s takes a quality as a number or a name", async (mediaType) => {
  const [low, forty, ninety] = await Promise.all(
    ["low", 40, 90].map((quality) => written(photo, { mediaType, quality })),
  );
  expect(Buffer.compare(low, forty)).toBe(0);
  expect(ninety.length).toBeGreaterThan(1.3 * forty.length);
  await expect(written(photo, { mediaType, quality: 101 })).rejects.toThrow(/quality.*from 1 to 100/);
});

test("an AVIF keeps colours and transparency", async () => {
  cli(scratch, "render", saved(scratch, "half.psd", half), "-o", "half.avif");
  const bytes = readFileSync(join(scratch, "half.avif"));
  const { at } = await decode(bytes);
  expect([(await sharp(bytes).metadata()).compression, at(4, 4), at(28, 4)[3]]).toEqual(["av1", near(RED), 0]);
});

test.each([...LOSSY, "image/png", "image/tiff"])("%s lays transparency on the background", async (mediaType) => {
  const { at } = await decode(await written(half, { mediaType, background: "#00f" }));
  expect([at(4, 4), at(28, 4)]).toEqual([near(RED), near(BLUE)]);
});

test("a background must be an opaque colour, under a picture", async () => {
  for (const background of ["nocolour", "#0008"])
    await expect(written(half, { mediaType: "image/png", background })).rejects.toThrow(/background.*opaque/);
  await expect(written(half, { background: "red" })).rejects.toThrow(/'background'.*PSD/);
});

test.each([{ mediaType: "image/avif" }, { background: "red" }, { maxBytes: 9999 }])(
  "a cloud request does not take %o",
  (output) => expect(exportFile(half, {}, output)).rejects.toMatchObject({ name: "RequestError" }),
);

describe.each([...LOSSY, "image/png"])("a cap on %s", (mediaType) => {
  test("changes nothing if the file fits", async () => {
    const whole = await written(photo, { mediaType });
    expect(Buffer.compare(await written(photo, { mediaType, maxBytes: whole.length }), whole)).toBe(0);
  });

  test("lowers the quality, and keeps the picture's size", async () => {
    const maxBytes = Math.round((await written(photo, { mediaType })).length / 3.5);
    const bytes = await written(photo, { mediaType, maxBytes });
    expect(bytes.length).toBeLessThanOrEqual(maxBytes);
    expect(bytes.length).toBeGreaterThan(0.8 * maxBytes);
    expect(await sharp(bytes).metadata()).toMatchObject({ width: 160, height: 120 });
  });

  test("that cannot be met says how small the file got", () =>
    expect(written(photo, { mediaType, maxBytes: 100 })).rejects.toThrow(/no smaller than \d{3,4} bytes.*over 100\./));
});

test("a cap that leaves a poor picture warns", async () => {
  const codesAt = async (quality) => {
    const [psd, mediaType] = [await openPsd(photo), "image/webp"];
    await psd.toBytes({ mediaType, maxBytes: (await written(photo, { mediaType, quality })).length });
    return codesOf(psd);
  };
  expect([await codesAt(5), await codesAt(50)]).toEqual([["low_quality"], []]);
});

test("--max-bytes counts in thousands, and a file over it is not written", () => {
  const run = (cap) => cli(scratch, "render", saved(scratch, "photo.psd", photo), "-o", "cap.tif", "--max-bytes", cap);
  expect(run("1.5kB").stderr).toContain("over 1500.");
  expect(run("1KiB").stderr).toContain("over 1024.");
  expect(run("much").stderr).toContain("150kB");
  expect(() => readFileSync(join(scratch, "cap.tif"))).toThrow();
});

test("batch --json prints only results, and --set names files, pictures and mistakes", async () => {
  mkdirSync(join(scratch, "sheets"));
  saved(scratch, "sheets/rows.csv", "opacity:Half\n100\nloud\n");
  saved(scratch, "blue.png", await pngBytes(16, 32, BLUE));
  const run = (...flags) => cli(scratch, "batch", saved(scratch, "half.psd", half), "sheets/rows.csv", ...flags);
  const { stdout, stderr } = run("-o", "{shop}-{row}.png", "--set", "shop=a=b", "--set", "Half=blue.png", "--json");
  const lines = stdout.trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { row: 1, status: "succeeded", files: [expect.stringMatching(/a=b-1\.png$/)], warnings: [] },
    { row: 2, status: "failed", files: [], error: { message: expect.stringContaining("loud") } },
  ]);
  expect(stderr).toContain("1 rows succeeded, 1 failed");
  expect((await decode(readFileSync(join(scratch, "a=b-1.png")))).at(4, 4)).toEqual(BLUE);
  expect(run("-o", "{row}.png", "--set", "Hlaf=blue.png").stderr).toMatch(/^error: Column "Hlaf" sets no layer/);
});
