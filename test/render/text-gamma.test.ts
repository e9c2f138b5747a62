import { describe, expect, test } from "vitest";
import { box, edit, psdBytes, render, resave, WHITE } from "../support/index.js";

const [ON, OFF] = [
  [165, 127, 127, 255],
  [156, 90, 90, 255],
];

function page(text = {}, more = {}) {
  const edge = box("Text", [0, 0, 8, 8], [106, 8, 8, 170], { text: { text: "A", ...text } });
  return psdBytes(8, 8, [box("Paper", [0, 0, 8, 8], WHITE), edge], more);
}

describe("text gamma", () => {
  test.each([
    [1, OFF],
    [1.45, ON],
  ])("is read from a preview that was drawn at %s", async (textGamma, wanted) => {
    const { bytes } = await resave(page(), [], {}, { textGamma });
    expect((await render(bytes)).at(1, 1)).toEqual(wanted);
  });

  test("is the option's, whatever the preview shows", async () => {
    const { bytes } = await resave(page(), [], {}, { textGamma: 1 });
    expect((await render(bytes, [], {}, { textGamma: 1.45 })).at(1, 1)).toEqual(ON);
  });

  test("is on in a file that is not colour managed", async () => {
    expect((await render(page({}, { imageResources: { iccUntaggedProfile: true } }))).at(1, 1)).toEqual(ON);
  });

  test("follows the tone curve of the document's profile", async () => {
    const black = box("Text", [0, 0, 8, 8], [0, 0, 0, 170], { text: { text: "A" } });
    const file = psdBytes(8, 8, [box("Paper", [0, 0, 8, 8], WHITE), black]);
    const iccProfile = { type: "standard", name: "Apple RGB", imageMode: "rgb" };
    const { bytes } = await resave(file, [], { iccProfile });
    const { psd } = await resave(
      bytes,
      [edit("layer", "Paper", { name: "Paper", opacity: 100 })],
      {},
      { textGamma: 1.45 },
    );
    // A third of white, on a curve of 1.8, is 255 × (1/3) ^ (1.45 / 1.8).
    expect(psd.imageData.data[0]).toBe(105);
  });

  test("spares the system's grey anti-aliasing", async () => {
    expect((await render(page({ antiAlias: "platform" }))).at(1, 1)).toEqual(OFF);
  });
});
