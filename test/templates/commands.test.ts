import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as xlsx from "@e965/xlsx";
import { create } from "tar";
import { describe, expect, test } from "vitest";
import { executeActions, openPsd } from "../../dist/index.js";
import { RECORD } from "../batch/support.js";
import { frame, template } from "../smart-objects/support.js";
import { CLI, cli, ROOT } from "../support/cli.js";
import { BLUE, box, decode, GREEN, pngBytes, psdBytes, RED, scratchFolder, WHITE } from "../support/index.js";
import { listen } from "../support/web.js";
import { codesOf, filled, ink, label, OPTIONS, placed, results, saved, templateOf, textOf } from "./support.js";

const folder = scratchFolder();
const run = (...args) => cli(folder, ...args, "--no-system-fonts");
const compare = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const pictureAt = (path) => decode(readFileSync(join(folder, path)));
const inner = await templateOf([], [label("Name", "Ada", [200, 180])]);
const poster = saved(
  folder,
  "poster.psd",
  await templateOf(
    [],
    [
      placed("Card", inner),
      label("Title", 'Big "summer", <2>\rsale', [10, 30], [[4, 11, { fontColor: ink(1, 0, 0) }]]),
      label("Note", "=5 €", [10, 100], [[0, 3, { font: { postScriptName: "NoSuchSans-Bold" } }]]),
      label("Note", "Twin", [10, 140], [[0, 3, { font: { postScriptName: "ArialMT" } }]]),
    ],
  ),
);

describe("what a template needs", () => {
  test("show lists frames, inner layers and missing fonts", () => {
    const { stdout } = run("show", poster);
    expect(stdout).toMatch(/Card .*frame 400x200.*\n.*> ├─ Name /);
    expect(stdout).toMatch(/^Missing fonts: NoSuchSans-Bold$/m);
  });

  test("show --csv gives a sheet that changes nothing", async () => {
    const { stdout } = run("show", poster, "--csv");
    expect(stdout).toMatch(
      /^\uFEFF#\d+,#\d+,styled:Title,Card,Card>Name\nTwin,"\t=5 €","Big <2>""summer""<\/2>, &lt;2>\nsale",,Ada\n$/,
    );
    const [row] = await results(poster, saved(folder, "starter.csv", stdout), { output: join(folder, "same.png") });
    expect(row).toMatchObject({ status: "succeeded", warnings: [] });
    expect(compare((await pictureAt("same.png")).data, (await (await openPsd(poster)).render()).data)).toBe(0);
  });

  test("fonts says found, stand-in or missing", () =>
    expect(
      run("fonts", poster)
        .stdout.trim()
        .split("\n")
        .map((line) => line.split(/\s+/, 2)),
    ).toEqual([
      ["ArialMT", "stand-in"],
      ["LiberationSans", "found"],
      ["NoSuchSans-Bold", "missing"],
    ]));

  test("fonts --install takes the font of the right weight, and its licence, from npm", async () => {
    const name = "@expo-google-fonts/no-such-sans";
    mkdirSync(join(folder, "package"));
    const font = readFileSync(`${ROOT}fonts/LiberationSans-Bold.ttf`);
    saved(folder, "package/package.json", JSON.stringify({ name, version: "1.0.0" }));
    for (const file of ["NoSuchSans_400Regular.ttf", "NoSuchSans_700Bold.ttf", "LICENSE_FONT"])
      saved(folder, `package/${file}`, font);
    const tarball = create({ cwd: folder, gzip: true, sync: true }, ["package"]).read();
    const registry = await listen((request, response) => {
      const versions = { "1.0.0": { name, version: "1.0.0", dist: { tarball: `${registry.url}/font.tgz` } } };
      response.end(
        request.url.endsWith(".tgz") ? tarball : JSON.stringify({ name, "dist-tags": { latest: "1.0.0" }, versions }),
      );
    });
    const env = {
      PATH: process.env.PATH,
      HOME: folder,
      npm_config_registry: registry.url,
      npm_config_update_notifier: "false",
    };
    const [status] = await once(
      spawn(process.execPath, [CLI, "fonts", poster, "--install", "got"], { cwd: folder, env }),
      "exit",
    );
    expect([status, readdirSync(join(folder, "got"))]).toEqual([
      0,
      ["NoSuchSans_700Bold.ttf", "font-names.json", "no-such-sans-LICENSE.txt"],
    ]);
  });

  test("a dry run says once for each layer that we draw it otherwise", async () => {
    const bytes = template([frame("Art", [0, 0, 64, 64], {}, { imageData: box("", [0, 0, 64, 64], RED).imageData })]);
    const rows = [1, 2].map(() => ({ Art: saved(folder, "art.png", readFileSync(`${ROOT}docs/images/mug.png`)) }));
    const options = { output: join(folder, "{row}.png"), dryRun: true };
    expect((await results(saved(folder, "stale.psd", bytes), rows, options)).map(codesOf)).toEqual([
      ["not_faithful"],
      [],
    ]);
    const sound = saved(folder, "sound.psd", template([frame("Art", [0, 0, 64, 64])]));
    expect((await results(sound, rows, options)).map(codesOf)).toEqual([[], []]);
  });
});

describe("rows", async () => {
  const sign = saved(folder, "sign.psd", await templateOf([], [label("Title", "Old", [10, 50])]));
  const titles = async (rows) => {
    const all = await results(sign, rows, { output: join(folder, "sign-{row}.psd") });
    const titleOf = async ({ files, error }) =>
      error?.message ?? (await textOf((await openPsd(files[0])).layer("Title"))).content;
    return [await Promise.all(all.map(titleOf)), all.flatMap(codesOf)];
  };

  test("a workbook's cells are read as they are shown", async () => {
    const cells = [
      { t: "n", v: 9.5, z: "0.00" },
      { t: "n", v: 46387, z: "d mmm yyyy" },
      { t: "n", v: 46387, z: "m/d/yy" },
      { t: "n", v: 0.25, z: "0%" },
      { t: "n", v: 42, z: "00000" },
      { t: "n", v: 4006381333931 },
      { t: "e", v: 0x2a },
    ];
    const book = xlsx.utils.book_new(xlsx.utils.aoa_to_sheet([["Read me"]]), "Notes");
    xlsx.utils.book_append_sheet(
      book,
      xlsx.utils.aoa_to_sheet([["Prices"], [], ["Title"], ...cells.map((cell) => [cell])]),
      "Rows",
    );
    expect(await titles(saved(folder, "rows.xlsx", xlsx.write(book, { type: "buffer" })))).toEqual([
      [
        "9.50",
        "31 Dec 2026",
        "2026-12-31",
        "25%",
        "00042",
        "4006381333931",
        'Column "Title" holds the error #N/A (cell A10)',
      ],
      ["rows_guessed"],
    ]);
  });

  test("a template's data sets are its rows", async () => {
    const imageResources = {
      imageReadyVariables: `<variables><variable varName="on" trait="visibility" docRef="id('7')"/></variables>`,
      imageReadyDataSets: `<sampleDataSets><sampleDataSet dataSetName="with"><on>true</on></sampleDataSet><sampleDataSet dataSetName="without"><on>false</on></sampleDataSet></sampleDataSets>`,
    };
    saved(
      folder,
      "sets.psd",
      psdBytes(8, 8, [box("Paper", [0, 0, 8, 8], WHITE), box("name", [0, 0, 8, 8], RED, { id: 7 })], {
        imageResources,
      }),
    );
    expect(run("batch", "sets.psd", "-o", "sets/{name}.png").status).toBe(0);
    expect([(await pictureAt("sets/with.png")).at(0, 0), (await pictureAt("sets/without.png")).at(0, 0)]).toEqual([
      RED,
      WHITE,
    ]);
  });

  test("each picture of a folder goes into each template, and an unclear template fails alone", async () => {
    for (const name of ["mockups", "designs"]) mkdirSync(join(folder, name));
    saved(folder, "mockups/cup.psd", template([frame("Art", [0, 0, 64, 64])]));
    saved(folder, "mockups/flat.psd", psdBytes(8, 8, [box("Art", [0, 0, 8, 8], RED)]));
    saved(folder, "designs/green.png", await pngBytes(64, 64, GREEN));
    saved(folder, "designs/blue.png", await pngBytes(64, 64, BLUE));
    const args = ["batch", "mockups", "designs", "-o", "shop/{template}-{name}.png"];
    expect(run(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/flat\.psd\): error: .*--into/) });
    expect(readdirSync(join(folder, "shop"))).toEqual([RECORD, "cup-blue.png", "cup-green.png"]);
    expect(run(...args, "--into", "Art").status).toBe(0);
    expect([
      (await pictureAt("shop/cup-green.png")).at(4, 4),
      (await pictureAt("shop/flat-blue.png")).at(4, 4),
    ]).toEqual([GREEN, BLUE]);
  });

  test("a batch ends with a count by code, and --fail-on writes nothing for such rows", () => {
    const long = Array.from({ length: 8 }, (_, i) => "W".repeat(30 + i));
    saved(folder, "long.csv", ["Title", "Short", ...long].join("\n"));
    const { status, stderr } = run("batch", sign, "long.csv", "-o", "long/{row}.png");
    expect([status, stderr.match(/warning:/g).length]).toEqual([0, 3]);
    expect(stderr).toContain("text_overflow: 8 rows (2, 3, 4, 5, 6, 7, 8, 9)");
    const strictly = run("batch", sign, "long.csv", "-o", "sure/{row}.png", "--fail-on", "text_overflow");
    expect([strictly.status, readdirSync(join(folder, "sure"))]).toEqual([1, [RECORD, "1.png"]]);
    expect(strictly.stderr).toContain("text_overflow: 8 rows");
    expect(run("render", sign, "-o", "no.png", "--fail-on", "overflow").stderr).toContain("text_overflow");
    expect(existsSync(join(folder, "no.png"))).toBe(false);
  });

  test("rows at a scale are those of single jobs, and as sharp as text of twice the size", async () => {
    const rows = ["One", "Two", "Old", "One"].map((Title) => ({ Title }));
    const all = await results(sign, rows, { output: join(folder, "twice-{row}.png"), scale: 2 });
    for (const [i, { files }] of all.entries()) {
      const alone = await (await filled(readFileSync(sign), rows[i], { scale: 2 })).render();
      expect(compare((await decode(readFileSync(files[0]))).data, alone.data)).toBe(0);
    }
    const large = await templateOf([], [label("Title", "Old", [20, 100], [[0, 2, { fontSize: 40 }]])]);
    const [direct, scaled] = await Promise.all([filled(large, {}), filled(readFileSync(sign), {}, { scale: 2 })]);
    expect((await scaled.layer("Title").pixels()).alpha).toEqual((await direct.layer("Title").pixels()).alpha);
  });
});

describe("layer comps and export", () => {
  const states = (...settings) => ({ settings });
  const dot = box("Dot", [0, 0, 10, 10], RED, {
    id: 3,
    comps: states(
      { compList: [1], enabled: true },
      { compList: [2], offset: { x: 20, y: 0 } },
      { compList: [3], enabled: false },
    ),
  });
  const paper = box("Paper", [0, 0, 40, 10], WHITE, { id: 2, comps: states({ compList: [1, 2, 3], enabled: true }) });
  const list = ["Home", "Away", "Gone"].map((name, i) => ({ id: i + 1, name, capturedInfo: 3 }));
  const comps = saved(
    folder,
    "comps.psd",
    psdBytes(40, 10, [paper, dot], { imageResources: { layerComps: { list } } }),
  );
  const ends = (picture) => [5, 25].map((x) => (picture.at ?? picture.pixel).call(picture, x, 5));

  test("export --comps writes each", async () => {
    expect(run("export", comps, "--comps", "-o", "comps/{name}.png").status).toBe(0);
    const pictures = await Promise.all(list.map(({ name }) => pictureAt(`comps/${name}.png`)));
    expect(pictures.map(ends)).toEqual([
      [RED, WHITE],
      [WHITE, RED],
      [WHITE, WHITE],
    ]);
  });

  test("an open document goes from one to another and back", async () => {
    const psd = await openPsd(comps, OPTIONS);
    expect(psd.comps).toEqual(["Home", "Away", "Gone"]);
    for (const name of ["Away", "Gone", "Away", "Home"]) await psd.applyComp(name);
    expect(ends(await psd.render())).toEqual([RED, WHITE]);
    await psd.fill({ comp: "away" });
    expect(ends(await psd.render())).toEqual([WHITE, RED]);
    await expect(psd.applyComp("Awry")).rejects.toThrow('The nearest are "Away"');
  });

  test("an action applies one", async () => {
    const content = JSON.stringify([{ _obj: "applyComp", _target: [{ _ref: "compsClass", _name: "Away" }] }]);
    await executeActions({
      image: { source: { url: comps } },
      options: { actions: [{ source: { content, contentType: "application/json" } }] },
      outputs: [{ destination: { url: join(folder, "acted.png") }, mediaType: "image/png" }],
    });
    expect(ends(await pictureAt("acted.png"))).toEqual([WHITE, RED]);
  });

  test("export --artboards and --groups give each its own size and name", async () => {
    const board = (left, width, color) => ({
      name: "Ad/1",
      artboard: { rect: { left, top: 0, right: left + width, bottom: 20 } },
      children: [{ name: "Logo", children: [box("Ink", [left, 0, 4, 4], color)] }],
    });
    saved(folder, "boards.psd", psdBytes(60, 20, [board(0, 20, RED), board(30, 30, BLUE)]));
    run("export", "boards.psd", "--artboards", "--scale", "2", "-o", "boards/{name}.png");
    run("export", "boards.psd", "--groups", "-o", "boards/{name}.png");
    const pictures = await Promise.all(
      ["Ad_1", "Ad_1-2", "Logo", "Logo-2"].map((name) => pictureAt(`boards/${name}.png`)),
    );
    expect(pictures.map(({ width, at }) => [width, at(2, 2)])).toEqual([
      [60, BLUE],
      [40, RED],
      [4, BLUE],
      [4, RED],
    ]);
  });

  test("render takes columns, and --layer reaches into a smart object", async () => {
    expect(
      run(
        "render",
        poster,
        "--set",
        "color:Card>Name=#00f",
        "--set",
        "Card>Name=I=I",
        "--layer",
        "Card>Name",
        "-o",
        "name.png",
      ).status,
    ).toBe(0);
    const { width, data } = await pictureAt("name.png");
    expect(width).toBeLessThan(30);
    expect(data.some((value, i) => i % 4 === 3 && value === 255 && data[i - 1] === 255 && data[i - 3] === 0)).toBe(
      true,
    );
  });
});
