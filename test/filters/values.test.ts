// Values that follow from each filter's rule. Those of the filters that smart objects share are in smart-objects/.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { choice, inline, play } from "../actions/support.js";
import { pngBytes, scratchFolder, sourceOf } from "../support/index.js";
import { liquifyMesh, puppetSquare, raw } from "./meshes.mjs";

const SIDE = 64;
const grey = (level) => [level, level, level, 255];
const picture = (level) => pngBytes(SIDE, SIDE, (x, y) => grey(level(x, y)));
/** 100 up to column 31, and 140 from column 32. */
const STEP = await picture((x) => (x < 32 ? 100 : 140));
/** Red tells the column and green the row, at four levels a pixel. */
const PLACES = await pngBytes(SIDE, SIDE, (x, y) => [4 * x, 4 * y, 0, 255]);

const filtered = (image, step) => play(image, [step]);
const across = ({ at }, columns, y = 32) => columns.map((x) => at(x, y)[0]);
/** The column and row that a pixel of PLACES was taken from. */
const origin = ({ at }, x, y) => [at(x, y)[0] / 4, at(x, y)[1] / 4];

test.each([
  // One of four neighbours differs by 40, or three of eight.
  [{ _obj: "sharpen" }, [100, 90, 150, 140]],
  [{ _obj: "sharpenMore" }, [100, 70, 170, 140]],
  [{ _obj: "blurEvent" }, [100, 105, 135, 140]],
  [{ _obj: "blurMore" }, [100, 111, 129, 140]],
  // The edge's strength is 160, which is half way from 64 to 255.
  [{ _obj: "sharpenEdges" }, [100, 95, 145, 140]],
  [{ _obj: "findEdges" }, [255, 95, 95, 255]],
  [{ _obj: "solarize" }, [100, 100, 115, 115]],
  [{ _obj: "$Avrg" }, [120, 120, 120, 120]],
  [{ _obj: "traceContour", level: 120, edge: choice("contourEdge", "upper") }, [255, 255, 0, 255]],
  [{ _obj: "traceContour", level: 120, edge: choice("contourEdge", "lower") }, [255, 0, 255, 255]],
  [{ _obj: "traceContour", level: 150 }, [255, 255, 255, 255]],
  // A difference of 40 has no weight at a range of 25, and half of it at a range of 80.
  [{ _obj: "surfaceBlur", radius: 1, threshold: 10 }, [100, 100, 140, 140]],
  [{ _obj: "surfaceBlur", radius: 1, threshold: 32 }, [100, 108, 132, 140]],
])("%j at an edge", async (step, levels) => {
  expect(across(await filtered(STEP, step), [30, 31, 32, 33])).toEqual(levels);
});

test("a long Motion Blur spreads an edge evenly over its distance", async () => {
  const wide = await pngBytes(400, 4, (x) => grey(x < 200 ? 0 : 201));
  const result = await filtered(wide, { _obj: "motionBlur", angle: 0, distance: 200 });
  expect(across(result, [90, 120, 199, 270, 310], 2)).toEqual([0, 21, 100, 171, 201]);
});

test("Median, Minimum and Maximum agree with sorting, at 8 and 16 bits", async () => {
  // Wider than one of the kernel's bands, and taller than a strip.
  const [width, height] = [135, 36];
  const inside = (index, size) => Math.max(0, Math.min(size - 1, index));
  const levels = fc.array(fc.nat(255), { minLength: width * height, maxLength: width * height });
  const check = async (noise, radius, [name, rank], depth) => {
    const image = await pngBytes(width, height, (x, y) => grey(noise[y * width + x]));
    const { at } = await play(image, [
      { _obj: "convertMode", depth },
      { _obj: name, radius },
    ]);
    const offsets = Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);
    const sortedAt = (x, y) =>
      offsets
        .flatMap((dy) => offsets.map((dx) => noise[inside(y + dy, height) * width + inside(x + dx, width)]))
        .sort((a, b) => a - b);
    const wanted = noise.map((_, i) => sortedAt(i % width, Math.floor(i / width))[rank * (offsets.length ** 2 - 1)]);
    expect(noise.map((_, i) => at(i % width, Math.floor(i / width))[0])).toEqual(wanted);
  };
  const kinds = fc.constantFrom(["median", 0.5], ["minimum", 0], ["maximum", 1]);
  await fc.assert(fc.asyncProperty(levels, fc.constantFrom(1, 4, 7, 8), kinds, fc.constantFrom(8, 16), check), {
    seed: 7,
    numRuns: 6,
    examples: [7, 8].map((radius) => [fc.sample(levels, { seed: radius, numRuns: 1 })[0], radius, ["median", 0.5], 8]),
  });
});

describe("distortions", () => {
  test("Twirl turns clockwise: what was above the centre comes to its right", async () => {
    // Half way out, a quarter of the angle is left.
    expect(origin(await filtered(PLACES, { _obj: "twirl", angle: 360 }), 48, 32)).toEqual([32, 16]);
  });

  test("Polar Coordinates lays the top edge on the centre, and the bottom edge around it", async () => {
    const disc = await filtered(PLACES, { _obj: "polar", convert: choice("convert", "rectToPolar") });
    expect([origin(disc, 24, 32), origin(disc, 32, 48), origin(disc, 56, 32)]).toEqual([
      [16, 16],
      [32, 32],
      [48, 48],
    ]);
    const flat = await filtered(PLACES, { _obj: "polar", convert: choice("convert", "polarToRect") });
    expect([origin(flat, 15, 16), origin(flat, 31, 32)]).toEqual([
      [24, 32],
      [32, 48],
    ]);
  });

  test("Liquify takes each pixel from where its mesh points", async () => {
    const mesh = liquifyMesh(SIDE, SIDE, (column, row) => (column >= 8 && row >= 8 ? [-1.25, 0.75] : [0, 0]));
    const result = await filtered(PLACES, { _obj: "$LqFy", $LqMe: raw(mesh) });
    expect([origin(result, 10, 50), origin(result, 50, 10), origin(result, 50, 50)]).toEqual([
      [10, 50],
      [50, 10],
      [45, 53],
    ]);
    await expect(filtered(PLACES, { _obj: "$LqFy", $LqMe: raw(mesh.subarray(0, 200)) })).rejects.toThrow(
      /Liquify mesh/,
    );
  });

  test("Puppet Warp draws its bent mesh, and nothing outside it", async () => {
    const halved = puppetSquare(SIDE, [32, 0, 64, 0, 64, 32, 32, 32]);
    const result = await filtered(PLACES, { _obj: "rigidTransform", puppetShapeList: [halved] });
    expect(origin(result, 40, 10)).toEqual([16.5, 20.5]);
    expect(result.at(10, 40)).not.toEqual([40, 160, 0, 255]);
  });

  const displaced = async (map, keys, settings) => {
    const displaceFile = { _path: "__ADDITIONAL_CONTENTS_PATH_0__" };
    const step = { _obj: "displace", horizontalScale: 50, verticalScale: 25, displaceFile, ...keys };
    return play(PLACES, { actions: [inline([step])], additionalContents: [sourceOf(await map)] }, settings);
  };

  test("Displace shifts by the map's first channel across and its second down, from level 128", async () => {
    const result = await displaced(pngBytes(2, 2, [148, 96, 0, 255]));
    expect([origin(result, 20, 20), origin(result, 60, 2)]).toEqual([
      [30, 12],
      [63, 0],
    ]);
    const wrapped = await displaced(pngBytes(2, 2, [148, 96, 0, 255]), { undefinedArea: "wrapAround" });
    expect(origin(wrapped, 60, 2)).toEqual([6, 58]);
  });

  test("Displace stretches its map over the canvas, or tiles it", async () => {
    const halves = () => pngBytes(16, 16, (x) => [x < 8 ? 128 : 120, 128, 0, 255]);
    const columns = (result) => [4, 12, 20, 44].map((x) => origin(result, x, 9)[0]);
    expect(columns(await displaced(halves()))).toEqual([4, 12, 20, 40]);
    expect(columns(await displaced(halves(), { displacementMap: "tile" }))).toEqual([4, 8, 20, 40]);
  });

  test("Displace finds a recorded path's file under linkDirs, and nowhere else", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "folds.png"), await pngBytes(2, 2, [148, 128, 0, 255]));
    const step = (_path) => [{ _obj: "displace", horizontalScale: 50, displaceFile: { _path } }];
    const result = await play(PLACES, step("C:\\Maps\\folds.png"), { linkDirs: [folder] });
    expect(origin(result, 20, 20)).toEqual([30, 20]);
    await expect(play(PLACES, step(join(folder, "folds.png")))).rejects.toThrow(/"folds.png" is in none of linkDirs/);
  });
});

test("Radial Blur spins along circles, and zooms along rays", async () => {
  const levelsAfter = async (blurMethod, image) =>
    across(await filtered(image, { _obj: "radialBlur", amount: 90, blurMethod }), [28, 35], 4);
  const rings = await picture((x, y) => 4 * Math.hypot(x - 31.5, y - 31.5));
  // 28 pixels above the centre and 3.5 to the side is 7.3 degrees off the edge, and the spin covers 45 either way.
  expect(await levelsAfter("spin", STEP)).toEqual([117, 123]);
  expect(await levelsAfter("zoom", STEP)).toEqual([100, 140]);
  for (const level of await levelsAfter("spin", rings)) expect(Math.abs(level - 111)).toBeLessThanOrEqual(1);
});

test("Clouds lie between the tool colours, and are said to be our own", async () => {
  const { at, warnings } = await filtered(await pngBytes(512, 256, [255, 0, 0, 255]), { _obj: "clouds" });
  const row = Array.from({ length: 512 }, (_, x) => at(x, 100));
  const levels = row.map(([red]) => red);
  expect(row.every(([red, green, blue]) => red === green && green === blue)).toBe(true);
  expect(Math.max(...levels) - Math.min(...levels)).toBeGreaterThan(80);
  expect(levels.slice(1).every((level, x) => Math.abs(level - levels[x]) < 20)).toBe(true);
  expect(warnings).toMatchObject([{ code: "approximated" }]);
});

test("a setting of the wrong kind is an error, and one out of range is clipped with a warning", async () => {
  await expect(filtered(STEP, { _obj: "spherize", spherizeMode: "sideways" })).rejects.toThrow(
    /spherizeMode: expected normal, horizontalOnly, verticalOnly/,
  );
  const { warnings } = await filtered(STEP, { _obj: "pinch", amount: 500, radious: 1 });
  expect(warnings.map(({ code }) => code).sort()).toEqual(["approximated", "field_ignored"]);
});
