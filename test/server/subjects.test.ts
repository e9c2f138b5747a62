import { afterAll, afterEach, describe, expect, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { BLACK, BLUE, CLEAR, decode, PSD, pngBytes, RED, WHITE, witness } from "../support/index.js";
import { download, ended, getJson, HEADERS, post, runJob } from "../support/mock.js";

const api = await startServer({ threads: 1, strict: true });
afterAll(api.close);
afterEach(() => api.setSubjectMask());

const PAPER = [240, 240, 240, 255];
/** A red product of 20 by 10 pixels at (30, 20), on paper. */
const photo = await pngBytes(80, 60, (x, y) => (x >= 30 && x < 50 && y >= 20 && y < 30 ? RED : PAPER));
const image = { source: { url: api.storage.put("photo.png", photo) } };
const file = (name) => ({ href: api.storage.url(name), storage: "external" });
const stored = (name) => decode(api.storage.get(name));

async function removeBackground(fields) {
  const { result } = await runJob(api, "/v2/remove-background", { image, ...fields });
  return { mediaType: result.outputs[0].mediaType, bytes: await download(result.outputs[0].destination.url) };
}

describe("remove-background", () => {
  test.each([
    [{}, RED, CLEAR],
    [{ mode: "mask" }, WHITE, BLACK],
    [{ backgroundColor: { red: 0, green: 0, blue: 255, alpha: 1 } }, RED, BLUE],
    [{ backgroundColor: { red: 0, green: 0, blue: 255, alpha: 0.2 } }, RED, [0, 0, 255, 51]],
  ])("with %j", async (fields, subject, backdrop) => {
    const { mediaType, bytes } = await removeBackground(fields);
    const { at, width } = await decode(bytes);
    expect([mediaType, width, at(40, 25), at(5, 5)]).toEqual(["image/png", 80, subject, backdrop]);
    expect((await api.jobs())[0].warnings).toMatchObject([{ code: "approximated" }]);
  });

  test("trims to the subject", async () => {
    expect(await decode((await removeBackground({ trim: true })).bytes)).toMatchObject({ width: 20, height: 10 });
  });

  test("keeps the backdrop under a mask in a PSD", async () => {
    const { mediaType, bytes } = await removeBackground({ mode: "psd" });
    const [{ imageData, mask }] = witness(bytes).children;
    expect([mediaType, [...imageData.data.subarray(0, 4)], mask.imageData.data[0]]).toEqual([PSD, PAPER, 0]);
  });

  test("uses a test's own mask, stretched over the picture", async () => {
    api.setSubjectMask(await pngBytes(8, 6, (x) => (x < 2 ? WHITE : BLACK)));
    const { at } = await decode((await removeBackground({})).bytes);
    expect([at(5, 5), at(40, 25)]).toEqual([PAPER, CLEAR]);
  });

  test.each([
    [{ mode: "subject" }, 422],
    [{ colorDecontamination: 2 }, 422],
    [{ mode: "psd", output: { mediaType: "image/png" } }, 422],
    [{ output: { destination: { validityPeriod: 60 } } }, 400],
  ])("refuses %j", async (fields, status) =>
    expect((await post(api, "/v2/remove-background", { image, ...fields })).status).toBe(status),
  );
});

test("a binary mask has only black and white, and a cutout in RGB is on white", async () => {
  const input = file("photo.png");
  const status = await runJob(api, "/sensei/mask", {
    input,
    output: { ...file("hard.png"), mask: { format: "binary" } },
  });
  expect(status).toMatchObject({ status: "succeeded", input: input.href, output: file("hard.png") });
  expect(status._links.self.href).toBe(`${api.url}/sensei/status/${status.jobID}`);
  expect(new Set((await stored("hard.png")).data)).toEqual(new Set([0, 255]));
  await runJob(api, "/sensei/cutout", {
    input,
    options: { optimize: "batch" },
    output: { ...file("rgb.png"), color: { space: "rgb" } },
  });
  expect((await stored("rgb.png")).at(5, 5)).toEqual(WHITE);
});

test("mask-objects gives the subject and the backdrop, each with its box", async () => {
  const { semanticMasks, backgroundMasks } = await runJob(api, "/v1/mask-objects", { image });
  expect([semanticMasks[0].boundingBox, backgroundMasks[0].boundingBox.width]).toEqual([
    { x: 30, y: 20, width: 20, height: 10 },
    80,
  ]);
  const masks = await Promise.all(
    [semanticMasks, backgroundMasks].map(async ([mask]) => decode(await download(mask.destination.url))),
  );
  expect(masks.map(({ at }) => at(40, 25))).toEqual([WHITE, BLACK]);
});

test.each([
  [{ unit: "Pixels", width: 10, height: 4 }, [30, 14], [5, 2]],
  [{ unit: "Percent", width: 100, height: 40 }, [40, 14], [10, 2]],
])("productCrop pads the subject by %j", async (options, size, [left, top]) => {
  await runJob(api, "/pie/psdService/productCrop", {
    inputs: [file("photo.png")],
    options,
    outputs: [{ ...file("crop.png"), type: "image/png" }],
  });
  const { width, height, at } = await stored("crop.png");
  expect([[width, height], at(left, top), at(left - 1, top), at(left, top - 1)]).toEqual([size, RED, PAPER, PAPER]);
});

test("a test answers the routes that are not emulated, until a reset", async () => {
  const statusUrl = `${api.url}/lrService/status/1`;
  api.addRoute("POST /lrService/autoTone", ({ body }) => ({ status: 202, body: { echo: body.strength, statusUrl } }));
  await post(api, "/__mock/routes", { route: "/lrService/status/*", body: { status: "succeeded" } });
  const response = await post(api, "/lrService/autoTone", { strength: 3 });
  expect([response.status, await response.json(), await ended(statusUrl)]).toEqual([
    202,
    { echo: 3, statusUrl },
    { status: "succeeded" },
  ]);
  expect(api.requests().at(-2)).toMatchObject({ path: "/lrService/autoTone", body: { strength: 3 } });
  expect((await fetch(`${api.url}/lrService/autoTone`, { headers: HEADERS })).status).toBe(404);
  await api.reset();
  expect((await getJson(statusUrl)).error_code).toBe("not_found");
});
