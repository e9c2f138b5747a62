import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, cli, launch } from "../support/cli.js";
import {
  add,
  BLUE,
  box,
  decode,
  GREEN,
  imageData,
  manifestOf,
  pngBytes,
  psdBytes,
  RED,
  resave,
  scratchFolder,
  WHITE,
} from "../support/index.js";

const folder = scratchFolder();
const write = (name, content) => writeFileSync(join(folder, name), content);
const read = (name) => readFileSync(join(folder, name));
const layers = [
  box("Photo", [0, 0, 8, 8], RED),
  { name: "Group", children: [box("Badge", [10, 0, 6, 4], BLUE, { opacity: 0.5 })] },
];
const text = { content: "Old", frame: { type: "point", origin: { x: 0, y: 38 } } };
write("in.psd", (await resave(psdBytes(60, 40, layers), [add("text_layer", { name: "a=b", text })])).bytes);
write("green.png", await pngBytes(2, 2, GREEN));
write("cut.psd", read("in.psd").subarray(0, 300));

describe("render", () => {
  test("edits, and writes several formats", async () => {
    const { status } = cli(
      folder,
      "render",
      "in.psd",
      "--text",
      "a=b=x=1",
      "--replace",
      "Photo=green.png",
      "--hide",
      "Badge",
      "-o",
      "a.PNG",
      "-o",
      "a.psd",
      "-o",
      "a.jpg",
      "--quality",
      "high",
    );
    const picture = await decode(read("a.PNG"));
    expect([status, picture.at(7, 7), picture.at(12, 1)[3], (await decode(read("a.jpg"))).at(59, 0)]).toEqual([
      0,
      GREEN,
      0,
      WHITE,
    ]);
    expect((await manifestOf(read("a.psd"))).layers[0].text.content).toBe("x=1");
  });

  test("exports one layer at a width", async () => {
    cli(folder, "render", "in.psd", "--layer", "Badge", "--width", "12", "-o", "badge.png");
    expect(await decode(read("badge.png"))).toMatchObject({ width: 12, height: 8 });
  });

  test.each([
    ["30", 30],
    ["90", 60],
  ])("--max-width %s makes a picture of 60 pixels %i wide", async (most, width) => {
    cli(folder, "render", "in.psd", "--max-width", most, "-o", "capped.png");
    expect((await decode(read("capped.png"))).width).toBe(width);
  });

  test.each([
    [["gone.psd"], /no such file/],
    [["cut.psd"], /cut\.psd: .* at byte \d+/],
    [["in.psd", "--hide", "Bagde"], /The nearest names are "Badge"/],
    [["in.psd", "--text", "Photo=x"], /"Photo" is not a text layer/],
    [["in.psd", "-o", "a.bmp"], /Cannot tell the format of a\.bmp/],
    [["in.psd", "--width", "wide"], /Expected a whole number/],
    [["in.psd", "--limit", "side=10"], /over the "side" limit of 10/],
  ])("%j is one line, and writes nothing", (args, words) => {
    const { status, stderr } = cli(folder, "render", ...args, "-o", "never.png");
    expect([status, stderr, existsSync(join(folder, "never.png"))]).toEqual([
      1,
      expect.stringMatching(/^error: [^\n]+\n$/),
      false,
    ]);
    expect(stderr).toMatch(words);
  });
});

describe("run and migrate", () => {
  const v1 = {
    inputs: [{ href: "../in.psd", storage: "external" }],
    outputs: [{ href: "v1.png", storage: "external", type: "image/png", width: "30" }],
  };
  mkdirSync(join(folder, "requests"));

  test.each([
    ["UTF-8 with a mark", (json) => `\ufeff${json}`],
    ["UTF-16 with CRLF", (json) => Buffer.from(`\ufeff${json.replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("a request in %s takes its paths from its own folder", (_, save) => {
    write(
      "requests/é.json",
      save(
        JSON.stringify(
          { image: { source: { url: "../in.psd" } }, outputs: [{ destination: { embedded: "json" } }] },
          undefined,
          2,
        ),
      ),
    );
    expect(JSON.parse(cli(folder, "run", "requests/é.json").stdout).outputs[0].destination.content.document.title).toBe(
      "in.psd",
    );
  });

  test("migrate warns of what V2 cannot say, and prints plain V2", () => {
    const layers = [{ name: "Logo", type: "layer", edit: {}, bounds: { left: 30 }, verticalAlign: "bottom" }];
    const outputs = [{ ...v1.outputs[0], layers: [{ name: "Logo" }], includeMetadata: true }];
    write("requests/odd.json", JSON.stringify({ ...v1, options: { layers }, outputs }));
    const { stdout, stderr } = cli(folder, "migrate", "requests/odd.json");
    expect(Object.keys(JSON.parse(stdout))).toEqual(["image", "edits", "outputs"]);
    expect(stderr.match(/(?<=^warning: )[^:]+/gm)).toEqual([
      "edits.layers[0].transform",
      "outputs[0].cropMode",
      "outputs[0].includeMetadata",
    ]);
  });

  test("a V1 body runs, and migrates", async () => {
    write("requests/v1.json", JSON.stringify(v1));
    cli(folder, "run", "requests/v1.json");
    expect((await decode(read("requests/v1.png"))).width).toBe(30);
    const { stdout, stderr } = cli(folder, "migrate", "requests/v1.json");
    expect([JSON.parse(stdout), stderr]).toEqual([
      {
        image: { source: { url: "../in.psd" } },
        outputs: [{ destination: { url: "v1.png" }, mediaType: "image/png", width: 30 }],
      },
      "POST /v2/create-composite\n",
    ]);
  });

  test.each([
    [Buffer.from('{"a":"\xe9"}', "latin1"), /neither UTF-8 nor UTF-16/],
    ["{", /bad\.json is not valid JSON/],
    ['{"image":{},"outputs":[{}]}', /'destination' is missing at path 'outputs\[0\]'/],
  ])("%s is one line", (body, words) => {
    write("bad.json", body);
    expect(cli(folder, "run", "bad.json")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(words),
    });
  });
});

test("show prints the tree, or the manifest", () => {
  expect(cli(folder, "show", "in.psd").stdout.split("\n")).toEqual([
    "in.psd  (60x40, 8-bit rgb, 72 ppi, no profile)",
    expect.stringMatching(/^├─ a=b {2}\(text #\d, .*"Old"\)$/),
    expect.stringMatching(/^├─ Group {2}\(group #\d/),
    expect.stringMatching(/^│ {2}└─ Badge {2}\(layer #\d, 6x4 at 10,0, 50%\)$/),
    expect.stringMatching(/^└─ Photo/),
    "",
  ]);
  expect(JSON.parse(cli(folder, "show", "in.psd", "--json").stdout).layers).toHaveLength(3);
});

test("verify tells a true preview from a false one, and from none", async () => {
  const versionInfo = { hasRealMergedData: true, writerName: "", readerName: "", fileVersion: 1 };
  mkdirSync(join(folder, "set"));
  write("set/a.psd", read("in.psd"));
  write(
    "set/b.psd",
    psdBytes(8, 8, [layers[0]], {
      imageData: imageData(8, 8, (x) => (x < 4 ? RED : BLUE)),
      imageResources: { versionInfo },
    }),
  );
  write("set/c.PSD", psdBytes(8, 8, [layers[0]]));
  write("set/d.psd", read("cut.psd"));
  const { status, stdout } = cli(folder, "verify", "set", "--diff", "diffs");
  expect([status, stdout.split("\n").map((line) => line.slice(0, 10).trim())]).toEqual([
    1,
    ["exact", "different", "no preview", "error", "4 files: 1", ""],
  ]);
  const diff = await decode(read("diffs/b.psd.png"));
  expect([diff.at(7, 0), diff.at(15, 0), diff.at(16, 0), diff.at(23, 0)]).toEqual([BLUE, RED, [0, 0, 0, 255], WHITE]);
  expect(cli(folder, "verify", "in.psd", "--redraw", "--no-system-fonts")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^exact .*100\.0%.*\n.*warning: layer "a=b"/),
  });
});

test("serve listens, logs, and ends on SIGTERM", async () => {
  const server = launch(process.execPath, [CLI, "serve", "--port", "0"]);
  const [url] = await server.said(/http:\/\/127\.0\.0\.1:\d+/);
  await fetch(`${url}/storage/a?signature=SECRET`);
  expect(JSON.parse((await server.said(/^\{.*\}$/m))[0])).toMatchObject({
    msg: "request",
    path: "/storage/a",
    status: 404,
  });
  expect(await server.stop("SIGTERM")).toBe(0);
});
