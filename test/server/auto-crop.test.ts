import { afterAll, expect, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { decode, pngBytes, RED, WHITE } from "../support/index.js";
import { download, post, runJob } from "../support/mock.js";

const api = await startServer({ threads: 1 });
afterAll(api.close);

/** A square of 40 at (220, 30), on 300 by 100. */
const picture = await pngBytes(300, 100, (x, y) => (x >= 220 && x < 260 && y >= 30 && y < 70 ? RED : WHITE));
const image = { source: { url: api.storage.put("a.png", picture) } };
const SUBJECT = { x: 220, y: 30, width: 40, height: 40 };
const crop = (fields) => runJob(api, "/v1/auto-crop", { image, ...fields });

test("crops lie around the subject and inside the picture, with the stand-in's warning", async () => {
  const fields = {
    mode: "smartCrop",
    aspectRatio: ["1:1", "16:9", "4:5"],
    zoom: [1, 1, 0.5],
    outputType: "boundingBoxes",
  };
  const { result, warnings } = await crop(fields);
  expect(result.crops.flatMap(({ boundingBoxes }) => boundingBoxes)).toEqual([
    { x: 190, y: 0, width: 100, height: 100 },
    { x: 122, y: 0, width: 178, height: 100 },
    { x: 220, y: 25, width: 40, height: 50 },
  ]);
  expect([result.subject, warnings.map(({ code }) => code)]).toEqual([
    [{ boundingBoxes: [SUBJECT] }],
    ["approximated"],
  ]);
});

test("by default there is one square crop, with its picture", async () => {
  const [{ url }] = (await crop({ mode: "subjectCrop", focus: ["logo"] })).result.crops[0].boundingBoxes;
  const { width, height, at } = await decode(await download(url));
  expect([width, height, at(29, 50), at(30, 50)]).toEqual([100, 100, WHITE, RED]);
});

test("a detection has the object and no crops", async () => {
  expect((await crop({ mode: "objectDetection", focus: ["logo"] })).result).toMatchObject({
    objects: [{ objectName: "logo", boundingBoxes: [SUBJECT] }],
    crops: [],
  });
});

test.each([
  [{ mode: "subjectCrop" }, "focus"],
  [{ mode: "smartCrop", focus: ["logo"] }, "focus"],
  [{ mode: "fullSceneDetection", aspectRatio: "1:1" }, "aspectRatio"],
  [{ mode: "smartCrop", zoom: 0.5 }, "zoom"],
  [{ mode: "smartCrop", aspectRatio: "7:1" }, "aspectRatio"],
])("%j is refused for its %s", async (fields, field) => {
  const response = await post(api, "/v1/auto-crop", { image, ...fields });
  expect([response.status, (await response.json()).message]).toEqual([422, expect.stringContaining(field)]);
});
