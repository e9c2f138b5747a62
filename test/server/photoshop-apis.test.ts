import { createRequire } from "node:module";
import { afterAll, describe, expect, test, vi } from "vitest";
import { startServer } from "../../dist/index.js";
import { actionFile } from "../fuzz/action-seeds.mjs";
import {
  add,
  BLACK,
  BLUE,
  box,
  CLEAR,
  decode,
  GREEN,
  PSD,
  pngBytes,
  psdBytes,
  RED,
  resave,
  sourceOf,
  WHITE,
  witness,
} from "../support/index.js";

const api = await startServer({ systemFonts: false, strict: true, threads: 1 });
afterAll(api.close);
vi.stubGlobal("fetch", api.fetch);

const require = createRequire(import.meta.url);
const { PhotoshopClient } = require("@adobe/photoshop-apis");
const client = new PhotoshopClient({ clientId: "id", clientSecret: "secret", scopes: "openid" });

const file = (name) => ({ href: api.storage.url(name), storage: "external" });
const put = (name, bytes) => api.storage.put(name, bytes) && file(name);
const png = (name) => [{ ...file(name), type: "image/png" }];
const stored = (name) => decode(api.storage.get(name));

const { bytes: template } = await resave(psdBytes(60, 40, [box("Paper", [0, 0, 60, 40], WHITE)]), [
  add("smart_object_layer", {
    name: "Photo",
    smartObject: { smartObjectFile: sourceOf(await pngBytes(16, 16, BLUE)) },
  }),
  add("text_layer", { name: "Title", text: { content: "Old", frame: { type: "point", origin: { x: 20, y: 38 } } } }),
]);
const inputs = [put("in.psd", template)];
const product = put(
  "product.png",
  await pngBytes(40, 30, (x, y) => (x >= 10 && x < 30 && y >= 10 && y < 20 ? RED : WHITE)),
);
const steps = [{ _obj: "invert" }, { _obj: "gaussianBlur", radius: { _unit: "pixelsUnit", _value: 0.5 } }];
const action = put("invert.atn", actionFile(steps));
const CYAN = [0, 255, 255, 255];

describe.concurrent("every method of @adobe/photoshop-apis but depth blur", () => {
  test("getDocumentManifest", async () => {
    const { result } = await client.getDocumentManifest({ inputs });
    expect(result.outputs[0].layers.map(({ name }) => name)).toEqual(["Title", "Photo", "Paper"]);
  });

  test("createDocument", async () => {
    const document = { width: 5, height: 3, resolution: 72, fill: "white", mode: "rgb" };
    await client.createDocument({ options: { document }, outputs: png("new") });
    expect(await stored("new")).toMatchObject({ width: 5, height: 3 });
  });

  test("modifyDocument", async () => {
    await client.modifyDocument({
      inputs,
      options: { layers: [{ edit: {}, name: "Photo", visible: false }] },
      outputs: png("hidden"),
    });
    expect((await stored("hidden")).at(2, 2)).toEqual(WHITE);
  });

  test("createRendition", async () => {
    await client.createRendition({ inputs, outputs: png("plain") });
    expect((await stored("plain")).at(2, 2)).toEqual(BLUE);
  });

  test("replaceSmartObject", async () => {
    const layers = [{ name: "Photo", input: put("green.png", await pngBytes(16, 16, GREEN)) }];
    await client.replaceSmartObject({ inputs, options: { layers }, outputs: png("replaced") });
    expect((await stored("replaced")).at(8, 8)).toEqual(GREEN);
  });

  test("playPhotoshopActions", async () => {
    await client.playPhotoshopActions({ inputs: [product], options: { actions: [action] }, outputs: png("played") });
    expect((await stored("played")).at(20, 15)).toEqual(CYAN);
  });

  test("playPhotoshopActionsJson", async () => {
    await client.playPhotoshopActionsJson({ inputs: [product], options: { actionJSON: steps }, outputs: png("json") });
    expect((await stored("json")).at(20, 15)).toEqual(CYAN);
  });

  test("convertToActionsJson", async () => {
    const { result } = await client.convertToActionsJson({
      inputs: [action],
      options: { actions: [{ actionName: "Action" }] },
    });
    expect(result.outputs[0].actionJSON).toEqual(steps);
  });

  test("applyAutoCrop", async () => {
    await client.applyAutoCrop({
      inputs: [product],
      options: { unit: "Pixels", width: 2, height: 0 },
      outputs: png("cropped"),
    });
    expect(await stored("cropped")).toMatchObject({ width: 22, height: 10 });
  });

  test("editTextLayer", async () => {
    const layers = [{ name: "Title", text: { content: "New", eastAsianFeatures: { textStyle: "cross" } } }];
    await client.editTextLayer({ inputs, options: { layers }, outputs: [{ ...file("text"), type: PSD }] });
    expect(witness(api.storage.get("text")).children[2].text.text).toBe("New");
  });

  test("createArtboard", async () => {
    await client.createArtboard({ options: { artboard: [product, product] }, outputs: png("boards") });
    expect((await stored("boards")).width).toBe(130);
  });

  test("removeBackground", async () => {
    await client.removeBackground({ input: product, output: file("cutout") });
    const { at } = await stored("cutout");
    expect([at(20, 15), at(2, 2)]).toEqual([RED, CLEAR]);
  });

  test("createMask", async () => {
    await client.createMask({ input: product, output: { ...file("mask"), mask: { format: "soft" } } });
    const { at } = await stored("mask");
    expect([at(20, 15), at(2, 2)]).toEqual([WHITE, BLACK]);
  });
});
