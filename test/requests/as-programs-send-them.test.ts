import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import {
  createArtboard,
  createComposite,
  createPsd,
  executeActions,
  openPsd,
  startServer,
  translateV1,
} from "../../dist/index.js";
import {
  add,
  BLUE,
  box,
  decode,
  exportFile,
  GREEN,
  PSD,
  pngBytes,
  psdBytes,
  RED,
  render,
  scratchFolder,
  sourceOf,
} from "../support/index.js";
import { HEADERS } from "../support/mock.js";

const scratch = scratchFolder();
const template = psdBytes(40, 20, [box("Red", [0, 0, 40, 20], RED), box("Blue", [0, 0, 4, 4], BLUE)]);
const embedded = { destination: { embedded: "base64" }, mediaType: "image/png" };
const invert = { actions: [{ source: { content: '[{"_obj":"invert"}]' } }] };

async function v1(options, output = {}, route = "documentOperations", input = template) {
  const href = join(scratch, "v1.png");
  const inputs = route === "documentCreate" ? undefined : [{ href: sourceOf(input).source.url, storage: "external" }];
  const { request } = translateV1(
    { inputs, options, outputs: [{ href, storage: "external", type: "image/png", ...output }] },
    route,
  );
  const { warnings } = await createComposite(request);
  return { ...(await decode(readFileSync(href))), warnings };
}

describe("V1", () => {
  test("needs no Content-Type, and has hello and the older token route", async () => {
    const api = await startServer({ threads: 1 });
    const body = JSON.stringify({ inputs: [{ href: api.storage.put("a.psd", template), storage: "external" }] });
    const { "content-type": _, ...headers } = HEADERS;
    const form = new URLSearchParams({ grant_type: "client_credentials", client_id: "a", client_secret: "b" });
    const calls = [
      ["/pie/psdService/documentManifest", { method: "POST", headers, body: Buffer.from(body) }],
      [
        "/pie/psdService/documentManifest",
        { method: "POST", headers: { ...headers, "content-type": "application/x-www-form-urlencoded" }, body },
      ],
      ["/v2/generate-manifest", { method: "POST", headers, body }],
      ["/pie/psdService/hello", { headers }],
      ["/pie/psdService/hello", {}],
      ["/ims/token/v2", { method: "POST", body: form }],
    ];
    const answers = await Promise.all(calls.map(([path, init]) => fetch(api.url + path, init)));
    await api.close();
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 415, 200, 401, 200]);
  });

  test("imageSize keeps the ratio, and the width wins", async () => {
    expect(await v1({ document: { imageSize: { width: 10, height: 10 } } })).toMatchObject({ width: 10, height: 5 });
  });

  test("an artboard comes at its own size, any other layer and any V2 request at the canvas's", async () => {
    const images = [{ name: "Small", ...sourceOf(await pngBytes(6, 4, RED)) }, sourceOf(template)];
    const { outputs } = await createArtboard({
      images,
      artboardSpacing: 0,
      outputs: [{ ...embedded, mediaType: PSD }],
    });
    const boards = Buffer.from(outputs[0].destination.content, "base64");
    const only = (name) => v1(undefined, { trimToCanvas: true, layers: [{ name }] }, "renditionCreate", boards);
    const inV2 = await render(boards, [], { layers: [{ name: "Small" }], cropMode: "document_bounds" });
    expect([(await only("Small")).width, (await only("Blue")).width, inV2.width]).toEqual([6, 46, 46]);
  });

  test("colorize takes a negative hue and saturation", async () => {
    const tint = (channel) => ({
      layers: [{ add: { insertTop: true }, adjustments: { hueSaturation: { colorize: true, channels: [channel] } } }],
    });
    expect((await v1(tint({ hue: -120, saturation: 100 }))).at(9, 9)).toEqual(
      (await v1(tint({ hue: 240, saturation: 100 }))).at(9, 9),
    );
    expect(new Set((await v1(tint({ saturation: -50 }))).at(9, 9).slice(0, 3)).size).toBe(1);
  });

  test("a bitmap may give the depth 8", async () => {
    const document = { width: 3, height: 2, resolution: 72, fill: "white", mode: "bitmap", depth: 8 };
    expect((await v1({ document }, {}, "documentCreate")).width).toBe(3);
  });

  test("each axis is placed by itself", async () => {
    const { at } = await v1({
      layers: [
        { name: "Blue", edit: {}, bounds: { left: 10 }, verticalAlign: "bottom", thumbnail: "https://a.invalid/t.png" },
      ],
    });
    expect(at(10, 19)).toEqual(BLUE);
  });

  test("old switches are taken, with a warning where they ask for something", async () => {
    const codes = async (output) =>
      (await v1({ costOptimization: true }, output)).warnings.map(({ message }) => message.split(":")[0]);
    expect(await codes({ includeMetadata: false, embedICCProfiles: true })).toEqual([]);
    expect(await codes({ includeMetadata: true, embedICCProfiles: false })).toEqual([
      "outputs[0].includeMetadata",
      "outputs[0].embedICCProfiles",
    ]);
  });

  test("a change inside edit is refused, not lost", () =>
    expect(v1({ layers: [{ name: "Blue", edit: { visible: false } }] })).rejects.toThrow(
      '"edit" has no field visible',
    ));
});

describe("V2", () => {
  test("shouldOverwrite is a field of the output, and in the default mode also of its destination", async () => {
    const url = join(scratch, "kept.jpg");
    writeFileSync(url, "old");
    const run = (output, strict) =>
      createComposite({ image: {}, outputs: [output] }, { strict }).catch((error) => error.errorCode ?? error.status);
    const inside = { destination: { url, shouldOverwrite: false } };
    expect([
      await run({ destination: { url }, shouldOverwrite: false }, true),
      await run(inside, false),
      await run(inside, true),
    ]).toEqual(["upload_error", "upload_error", 400]);
    await run({ destination: { url }, shouldOverwrite: true }, true);
    expect(readFileSync(url)[0]).toBe(0xff);
  });

  test("an offset on one axis overrules the alignment of the other, with a warning", async () => {
    const { at, warnings } = await render(template, [
      { name: "Blue", transform: { offset: { horizontal: 10 }, verticalAlign: "bottom" } },
    ]);
    expect([at(10, 0), at(10, 19), warnings[0].code]).toEqual([BLUE, RED, "field_ignored"]);
  });

  function bmp(bits, height, rows) {
    const header = Buffer.alloc(54);
    header.write("BM");
    for (const [at, value] of [
      [10, 54],
      [14, 40],
      [18, 1],
      [22, height],
      [26, 1 | (bits << 16)],
      [38, 11811],
    ])
      header.writeInt32LE(value, at);
    return Buffer.concat([header, Buffer.from(rows)]);
  }

  test.each([
    ["from the bottom", bmp(24, 2, [0, 255, 0, 0, 0, 0, 255, 0])],
    ["from the top", bmp(24, -2, [0, 0, 255, 0, 0, 255, 0, 0])],
    ["of 32 bits without alpha", bmp(32, 2, [0, 255, 0, 0, 0, 0, 255, 0])],
  ])("a BMP %s is read", async (_, bytes) => {
    const psd = await openPsd(bytes);
    const pixels = await psd.render();
    expect([pixels.pixel(0, 0), pixels.pixel(0, 1), psd.pixelsPerInch]).toEqual([RED, GREEN, 300]);
  });

  test("strict mode takes only the cloud's formats in each role, and no scan for actions", async () => {
    const gif = await sharp(await pngBytes(2, 2, RED))
      .gif()
      .toBuffer();
    const refusal = { errorCode: "unsupported_mimetype" };
    const act = (output) =>
      executeActions({ image: sourceOf(gif), options: invert, outputs: [output] }, { strict: true });
    await expect(exportFile(gif, {}, {}, { strict: true })).rejects.toMatchObject(refusal);
    await expect(
      render(template, [add("layer", { image: sourceOf(gif) })], {}, { strict: true }),
    ).rejects.toMatchObject(refusal);
    await expect(act({ destination: embedded.destination, scan: { type: "progressive" } })).rejects.toMatchObject({
      status: 422,
    });
    expect([(await act(embedded)).outputs.length, (await render(gif)).width]).toEqual([1, 2]);
  });

  test.each([
    ["cmyk", false],
    ["rgb", true],
  ])("a JPEG in %s has its resolution, and JFIF: %s", async (mode, hasJfif) => {
    const jpeg = Buffer.from(
      await (await createPsd({ mode, fill: "white", resolution: 300 })).toBytes({ mediaType: "image/jpeg" }),
    );
    expect([jpeg.includes("JFIF"), (await sharp(jpeg).metadata()).density]).toEqual([hasJfif, 300]);
  });
});
