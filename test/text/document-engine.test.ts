import { describe, expect, it } from "vitest";
import { createArtboard, openPsd } from "../../dist/index.js";
import { add, edit, PSD, psdBytes, sourceOf, witness } from "../support/index.js";
import { BOX_FONT, boxText, draw, withFonts } from "./support.js";
import { documentEngine, engineText, retitle, saved, template, textLayer } from "./templates.js";

const DOWNWARDS = "/1 << /0 [ 0.0 0.0 0.0 0.0 0.0 150.0 0.0 150.0 ] >> /2 << /0 2 /6 [ 0.0 1.0 ] >>";
const two = psdBytes(
  400,
  300,
  [textLayer({ text: "Hx", index: 0 }, { name: "Name" }), textLayer({ index: 1 })],
  documentEngine([{ words: "Hx" }, { words: "HH", characters: "/11 2 /23 true", frame: DOWNWARDS }]),
);
const indexes = (bytes) => witness(bytes).children.map(({ text }) => text?.index);
const wordsIn = (bytes) => Array.from(engineText(bytes).matchAll(/<< \/0 << \/0 \((\w*)\r\)/g), ([, words]) => words);

describe("the document's Txt2", () => {
  it("is left as it is while no text changes", async () => {
    const { bytes } = await saved([edit("text_layer", "Name", { isVisible: false })], { image: two });
    expect(engineText(bytes)).toBe(engineText(two));
  });

  it("gets the new words and styles, and keeps neither the old words nor composed lines", async () => {
    const characterStyle = { fontSize: 40, syntheticBold: true, underline: true };
    const { bytes } = await saved(
      [edit("text_layer", "Name", { text: { content: "xxx", characterStyles: [{ characterStyle }] } })],
      { image: two },
    );
    expect([wordsIn(bytes), indexes(bytes)]).toEqual([
      ["xxx", "HH"],
      [0, 1],
    ]);
    expect(engineText(bytes)).toContain(
      "/6 << /1 40.0 /2 true /16 2 /53 << /99 /SimplePaint /0 << /0 1 /1 [ 1.0 1.0 0.0 0.0 ] >> >> >> >> >> /1 4",
    );
    expect(engineText(bytes)).toMatch(/^ \/98 .* \/99 \/CoolTypeFont \/0 << \/0 \(Boxes\)/);
    expect(engineText(bytes)).not.toContain("Composed");
  });

  it("has an entry for each text layer and no other, after layers come and go", async () => {
    const psd = await openPsd(two, { systemFonts: false, fontOptions: withFonts(BOX_FONT) });
    psd.layer("Name").remove();
    await psd.copyLayer(psd.layer("Title"));
    await psd.addLayer({ type: "text_layer", text: boxText("d") });
    const bytes = await psd.toBytes({ mediaType: PSD });
    expect([wordsIn(bytes), indexes(bytes)]).toEqual([
      ["HH", "HH", "d"],
      [0, 1, 2],
    ]);
  });

  it("goes with the last text layer", async () => {
    const gone = (name) => ({ name, operation: { type: "delete" } });
    expect(
      engineText(
        (await saved([add("group_layer", { name: "Empty" }), gone("Name"), gone("Title")], { image: two })).bytes,
      ),
    ).toBeUndefined();
  });

  it("keeps a path, optical kerning and OpenType features through a save and a second edit", async () => {
    const { bytes } = await saved(retitle({ content: "x" }), { image: two });
    expect(engineText(bytes)).toContain("/11 2 /23 true");
    const layers = [...retitle({ content: "H" }), edit("text_layer", "Name", { isVisible: false })];
    expect((await draw(layers, { image: bytes })).solid).toEqual([20, 100, 70, 50]);
  });

  it("puts text on a closed path in the same place, however many laps its range counts", async () => {
    const square = [
      [0, 0],
      [150, 0],
      [150, 150],
      [0, 150],
    ].flatMap((from, i, corners) => [from, from, corners[(i + 1) % 4], corners[(i + 1) % 4]]);
    const placeFrom = async (start) => {
      const frame = `/1 << /0 [ ${square
        .flat()
        .map((n) => n.toFixed(1))
        .join(" ")} ] >> /2 << /0 2 /6 [ ${start}.0 ${start + 1}.0 ] >>`;
      const image = psdBytes(400, 300, [textLayer({ index: 0 })], documentEngine([{ words: "HH", frame }]));
      return (await draw(retitle({ content: "H" }), { image })).solid;
    };
    expect(await placeFrom(85)).toEqual(await placeFrom(1));
    expect(await placeFrom(85)).not.toEqual(await placeFrom(2));
  });

  it("takes in the settings of text from another document", async () => {
    const first = template({ text: "x", index: 0 }, {}, documentEngine([{ words: "x" }]));
    const outputs = [{ destination: { embedded: "base64" }, mediaType: PSD }];
    const result = await createArtboard({ images: [first, two].map(sourceOf), outputs }, { systemFonts: false });
    const bytes = Buffer.from(result.outputs[0].destination.content, "base64");
    expect(wordsIn(bytes)).toEqual(["x", "Hx", "HH"]);
    expect(engineText(bytes)).toContain("/11 2 /23 true");
    expect(engineText(bytes)).toContain(DOWNWARDS);
  });

  it("records a right-to-left paragraph as Photoshop does, aligned from its start", async () => {
    const paragraphStyle = { writingDirection: "right_to_left", alignment: "left" };
    const { bytes, layer } = await saved(retitle({ paragraphStyles: [{ paragraphStyle }] }), { image: two });
    expect(engineText(bytes)).toContain("/5 << /0 1 /33 1 >>");
    expect([layer.text.paragraphStyle.justification, bytes.includes("ParagraphDirection")]).toEqual(["right", false]);
  });

  it("is dropped if it is damaged, and is not made up for a document without one", async () => {
    const damaged = template({ index: 7 }, {}, { engineData: Buffer.from(" /0 << (").toString("base64") });
    for (const image of [damaged, template({ index: 7 })]) {
      const { bytes } = await saved([add("text_layer", { text: boxText("x") })], { image });
      expect([engineText(bytes), indexes(bytes)]).toEqual([undefined, [0, 1]]);
    }
  });
});
