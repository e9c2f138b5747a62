import { existsSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { BLUE, box, decode, GREEN, psdBytes, RED, scratchFolder } from "../support/index.js";
import { results, saved } from "../templates/support.js";

const scratch = scratchFolder();
const fresh = () => mkdtempSync(join(scratch, "run-"));
const shirt = saved(
  scratch,
  "shirt.psd",
  psdBytes(8, 8, [box("Shirt", [0, 0, 8, 8], RED), box("Dot", [0, 0, 2, 2], BLUE)]),
);
const board = (name, left, width, color) => ({
  name,
  artboard: { rect: { left, top: 0, right: left + width, bottom: 8 } },
  children: [box("Back", [left, 0, width, 8], color)],
});
const boards = saved(scratch, "boards.psd", psdBytes(32, 8, [board("Ad", 0, 8, RED), board("Ad", 16, 16, GREEN)]));
const pictureAt = (path) => decode(readFileSync(path));

test("values and sizes multiply, each row keeps its number, and each result says its version", async () => {
  const [folder, counts] = [fresh(), []];
  const all = await results(shirt, [{ "visible:Dot": "no", "opacity:Shirt": 1 }, { "visible:Dot": "maybe" }], {
    output: join(folder, "{row}-{opacity:Shirt}@{scale}x.png"),
    vary: { "opacity:Shirt": [100, 20] },
    scale: [1, 2],
    onCount: (count) => counts.push(count),
  });
  const versions = [100, 20].flatMap((opacity) => [1, 2].map((scale) => ({ "opacity:Shirt": opacity, scale })));
  expect(all.map(({ row, status, version }) => [row, status, version])).toEqual([
    ...versions.map((version) => [1, "succeeded", version]),
    ...versions.map((version) => [2, "failed", version]),
  ]);
  expect(all.flatMap(({ files }) => files.map((file) => basename(file))).join()).toBe(
    "1-100@1x.png,1-100@2x.png,1-20@1x.png,1-20@2x.png",
  );
  const { width, at } = await pictureAt(join(folder, "1-20@2x.png"));
  expect([counts, width, at(8, 8)]).toEqual([[8], 16, [255, 0, 0, 51]]);
});

test("each artboard has its own size, and a name of its own", async () => {
  const [first, second] = await results(boards, [{}], { output: join(fresh(), "{artboard}.png"), artboards: true });
  const pictures = await Promise.all([first, second].map(({ files }) => pictureAt(files[0])));
  expect([first.version, second.version]).toEqual([{ artboard: "Ad" }, { artboard: "Ad-2" }]);
  expect(pictures.map(({ width, at }) => [width, at(4, 4)])).toEqual([
    [16, GREEN],
    [8, RED],
  ]);
});

test.each([
  ["{row}.png", { scale: [1, 2] }, /add \{scale\} to it/],
  ["{visible:Dot}.png", { vary: { "visible:Dot": ["yes", "YES"] } }, /values that differ more/],
  ["{opacity:Dot}{scale}.png", { vary: { "opacity:Dot": [1, 11] }, scale: [1, 11] }, /one name/],
  ["{Shrit}.png", { vary: { Shrit: ["a.png", "b.png"] } }, /"Shrit" sets no layer/],
  ["{opacity:Dot}.png", { vary: { "opacity:Dot": [50, "loud"] } }, /loud/],
  ["{artboard}.png", { artboards: true }, /no artboards/],
  ["{comp}.png", { comps: true }, /no layer comps/],
  ["{scale}.png", { scale: [1, 0] }, /scale/],
])("%s with %j is refused before anything is drawn", async (pattern, options, message) => {
  const folder = fresh();
  await expect(results(shirt, [{}], { ...options, output: join(folder, pattern) })).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

test("--vary splits at commas outside brackets, and --resume draws only the new version", () => {
  const folder = fresh();
  saved(folder, "rows.csv", "visible:Dot\nno\n");
  const run = (colors) => {
    const flags = ["--vary", `color:Shirt=${colors}`, "--scale", "1,2", "--record", "kept", "--resume", "--json"];
    const { stdout } = cli(folder, "batch", shirt, "rows.csv", "-o", "{color:Shirt}-{scale}.png", ...flags);
    return stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
  };
  run("rgb(0,0,255)");
  expect(run("rgb(0,0,255), navy").map(({ status, version }) => [status, ...Object.values(version)])).toEqual([
    ["skipped", "rgb(0,0,255)", 1],
    ["skipped", "rgb(0,0,255)", 2],
    ["succeeded", "navy", 1],
    ["succeeded", "navy", 2],
  ]);
});

test("a name made from cells is one that every system allows", async () => {
  const folder = fresh();
  const rows = [
    ["Acme Inc.", "con"],
    ["NUL", "Com1.old"],
    ["a", "console"],
    ["b", "é".repeat(130)],
  ];
  const all = await results(
    shirt,
    rows.map(([shop, name]) => ({ shop, name })),
    { output: join(folder, "{shop}/{name}.png") },
  );
  const wanted = ["Acme Inc_/_con.png", "_NUL/_Com1.old.png", "a/console.png"];
  expect(wanted.filter((name) => existsSync(join(folder, name)))).toEqual(wanted);
  expect(all[3].error.message).toMatch(/over 255 bytes/);
});
