import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { add, BLUE, box, GREEN, psdBytes, RED, scratchFolder } from "../support/index.js";
import { compareWithUncached } from "./compare.mjs";
import { sequences } from "./sequences.mjs";

const scratch = scratchFolder();

test("random sequences of every kind of edit give the same files and warnings, cached or not", async () => {
  const { jobs, pictures, different } = await compareWithUncached(sequences(scratch, 0, 100));
  expect(different).toEqual([]);
  expect(pictures / jobs).toBeGreaterThan(0.8);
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
