import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadTemplate, openPsd } from "../../dist/index.js";
import { ROOT } from "../support/cli.js";
import {
  add,
  BLUE,
  box,
  CLEAR,
  GREEN,
  pngBytes,
  psdBytes,
  RED,
  resave,
  scratchFolder,
  sourceOf,
} from "../support/index.js";
import { compareWithUncached } from "./compare.mjs";
import { sequences } from "./sequences.mjs";

const scratch = scratchFolder();

test("random sequences of every kind of edit give the same files and warnings, cached or not", async () => {
  const { jobs, pictures, different } = await compareWithUncached(sequences(scratch, 0, 100));
  expect(different).toEqual([]);
  expect(pictures / jobs).toBeGreaterThan(0.8);
}, 180_000);

test("random rows that one template renders at once give the files and warnings of a fresh document", async () => {
  const [banner, options] = [join(ROOT, "fixtures", "banner.psd"), { systemFonts: false }];
  await using template = await loadTemplate(banner, { ...options, workers: 2 });
  const pictures = await Promise.all([RED, GREEN, CLEAR].map((color, i) => pngBytes(30 + 40 * i, 50, color)));
  let seed = 7;
  const pick = (values) => {
    seed = (seed * 48271) % 2147483647;
    return values[seed % values.length];
  };
  const cellsFor = ({ name, kind }) => [
    [name, pick([undefined, "", ...(kind === "text" ? ["Ann", "Maximiliane and all her seven sisters"] : pictures)])],
    [`opacity:${name}`, pick(["", "", "", 50])],
    [`color:${name}`, pick(["", "", "", "teal"])],
  ];
  const jobs = Array.from({ length: 24 }, () => ({
    row: Object.fromEntries(template.columns.filter(({ kind }) => kind !== "comp").flatMap(cellsFor)),
    fill: { textFit: pick(["none", "shrink", "wrap"]), imageFit: pick(["contain", "cover"]), scale: pick([1, 1, 0.5]) },
  }));
  const output = { mediaType: "image/png" };
  const rendered = await Promise.all(jobs.map(({ row, fill }) => template.render(row, output, fill)));
  for (const [i, { row, fill }] of jobs.entries()) {
    const psd = await openPsd(banner, options);
    await psd.fill(row, fill);
    expect(Buffer.compare(rendered[i].bytes, await psd.toBytes(output)), `row ${i}`).toBe(0);
    expect(rendered[i].warnings).toEqual(psd.warnings);
  }
  expect(new Set(rendered.map(({ bytes }) => bytes.length)).size).toBeGreaterThan(20);
}, 180_000);

test("a layer that earlier jobs clipped to a group does not take the group from later ones", async () => {
  const url = join(scratch, "group.psd");
  const group = { name: "Group", children: [box("Inside", [20, 20, 10, 10], BLUE)] };
  writeFileSync(url, psdBytes(40, 40, [box("Back", [0, 0, 40, 40], RED), group]));
  const [red, green, blue] = GREEN;
  const requests = [true, true, true, false, false, false].map((isClipped) => ({
    image: { source: { url } },
    edits: {
      layers: [add("solid_color_layer", { isClipped, isVisible: false, fill: { solidColor: { red, green, blue } } })],
    },
    outputs: [{ destination: { embedded: "base64" }, mediaType: "image/png" }],
  }));
  expect(await compareWithUncached(requests)).toEqual({ jobs: 6, pictures: 6, different: [] });
});

const replacing = (url, name, pictures, fields = () => ({})) =>
  pictures.map((picture, row) => ({
    image: { source: { url } },
    edits: { layers: [{ name, smartObject: { smartObjectFile: sourceOf(picture) }, ...fields(row) }] },
    outputs: [{ destination: { embedded: "base64" }, mediaType: "image/png" }],
  }));

test("a picture has the last one's shadow only if it has its outline, its place and its style", async () => {
  const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(20, 20, color)));
  const holed = await pngBytes(20, 20, (x, y) => (Math.hypot(x - 10, y - 10) < 6 ? CLEAR : BLUE));
  const shadow = (size) => ({ layerEffects: { dropShadow: [{ size, distance: 5 }] } });
  const photo = add("smart_object_layer", {
    name: "Photo",
    smartObject: { smartObjectFile: sourceOf(green) },
    transform: { dimension: { width: 20, height: 20 } },
    ...shadow(3),
  });
  const url = join(scratch, "shadow.psd");
  writeFileSync(url, (await resave(psdBytes(50, 50, [box("Back", [0, 0, 50, 50], RED)]), [photo])).bytes);
  const others = { 6: shadow(6), 8: { transform: { offset: { horizontal: 9, vertical: 9 } } } };
  const pictures = [green, blue, green, holed, holed, blue, green, blue, green, blue];
  const requests = replacing(url, "Photo", pictures, (row) => others[row]);
  expect(await compareWithUncached(requests)).toEqual({ jobs: 10, pictures: 10, different: [] });
});

test("a warp's map is used again only for pictures of one size", async () => {
  const mug = join(ROOT, "fixtures", "mug.psd");
  const { name } = (await openPsd(mug)).find(({ type }) => type === "smart_object_layer");
  const stripes = (seed) => (x, y) => [(seed * 70 + x * 11) % 256, (y * 13) % 256, 40];
  const sides = [130, 130, 130, 130, 260, 260, 260, 260];
  const pictures = await Promise.all(sides.map((side, row) => pngBytes(side, side, stripes(row))));
  expect(await compareWithUncached(replacing(mug, name, pictures))).toEqual({ jobs: 8, pictures: 8, different: [] });
});

test("what lies under a large new picture shows wherever that is not opaque", async () => {
  const side = 420;
  const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(side, side, color)));
  const holed = await pngBytes(side, side, (x, y) => (Math.hypot(x - 200, y - 300) < 30 ? CLEAR : BLUE));
  const photo = add("smart_object_layer", {
    name: "Photo",
    smartObject: { smartObjectFile: sourceOf(green) },
    transform: { dimension: { width: 401, height: 401 }, offset: { horizontal: 31, vertical: 17 } },
    layerEffects: { dropShadow: [{ size: 9, distance: 5 }] },
  });
  const url = join(scratch, "large.psd");
  writeFileSync(url, (await resave(psdBytes(601, 480, [box("Back", [0, 0, 601, 480], RED)]), [photo])).bytes);
  const requests = replacing(url, "Photo", [green, blue, green, holed, blue]);
  expect(await compareWithUncached(requests)).toEqual({ jobs: 5, pictures: 5, different: [] });
});
