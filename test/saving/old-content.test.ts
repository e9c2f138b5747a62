import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { openPsd } from "../../dist/index.js";
import { bytesOf, embedded, execute, px, select, setText } from "../actions/support.js";
import { BLUE, box, edit, exportFile, PSD, psdBytes, RED, resave } from "../support/index.js";
import { documentEngine, textLayer } from "../text/templates.js";
import { documentsIn, readStructure } from "./structure.mjs";

const NAME = "Hxd";
const listed = `<rdf:Bag><rdf:li rdf:parseType="Resource"><photoshop:LayerText>${NAME}</photoshop:LayerText></rdf:li></rdf:Bag>`;
const xmpMetadata = `<rdf:Description photoshop:ColorMode="3" exif:PixelXDimension="400"><dc:creator>Zoë</dc:creator><photoshop:TextLayers>${listed}</photoshop:TextLayers></rdf:Description>`;
const card = psdBytes(400, 300, [box("Paper", [0, 0, 400, 300], RED), textLayer({ text: NAME, index: 0 })], {
  ...documentEngine([{ words: NAME }]),
  imageResources: { xmpMetadata },
});

const holdsName = (bytes) =>
  [Buffer.from(NAME), Buffer.from(NAME, "utf16le").swap16()].some((name) => Buffer.from(bytes).includes(name));
const xmpOf = (bytes) => readStructure(bytes).resources.get(1060).toString();
const acted = async (file, steps) => bytesOf((await execute(file, steps, [embedded(PSD)])).outputs[0]);

describe("old words", () => {
  it.each([
    ["replaced", [edit("text_layer", "Title", { text: { content: "x" } })], {}],
    ["deleted", [{ name: "Title", operation: { type: "delete" } }], {}],
    ["left out of the output", [], { layers: [{ name: "Paper" }] }],
  ])("are nowhere in the file once they are %s", async (_, layers, output) => {
    expect([holdsName(card), holdsName((await resave(card, layers, output)).bytes)]).toEqual([true, false]);
  });

  it("are not kept inside a smart object whose text is changed", async () => {
    const commands = (...names) => names.map((_obj) => ({ _obj }));
    const inside = [select("Title"), setText("textLayer", { textKey: "x" }), ...commands("save", "close")];
    const bytes = await acted(card, [
      select("Title"),
      ...commands("newPlacedLayer", "placedLayerEditContents"),
      ...inside,
    ]);
    expect([documentsIn(bytes).length, holdsName(bytes)]).toEqual([2, false]);
  });
});

describe("metadata", () => {
  it("lists the new words as text, and keeps what else XMP said", async () => {
    const xmp = xmpOf((await resave(card, [edit("text_layer", "Title", { text: { content: "<é> $& co" } })])).bytes);
    expect(xmp).toContain("<photoshop:LayerText>&lt;é&gt; $&amp; co</photoshop:LayerText>");
    expect(xmp).toContain("<dc:creator>Zoë</dc:creator>");
  });

  it("has the new size and mode in XMP", async () => {
    const steps = [
      { _obj: "imageSize", width: px(80), constrainProportions: true },
      { _obj: "convertMode", to: { _class: "grayscaleMode" } },
    ];
    expect(xmpOf(await acted(card, steps))).toContain('photoshop:ColorMode="1" exif:PixelXDimension="80"');
  });

  it("has the new size in EXIF", async () => {
    // One directory, which points to the details. Those hold the width.
    const exifOf = (width) =>
      Buffer.from(
        `4d4d002a00000008 0001 876900040000 00010000001a 00000000 0001 a00200040000 0001000000${width} 00000000`.replaceAll(
          " ",
          "",
        ),
        "hex",
      );
    const exif = exifOf("20");
    const resource = Buffer.concat([Buffer.from("8BIM\x04\x22\0\0\0\0\0", "latin1"), Buffer.of(exif.length), exif]);
    const plain = psdBytes(32, 16, [box("A", [0, 0, 8, 8], RED)]);
    const file = Buffer.concat([plain.subarray(0, 34), resource, plain.subarray(34)]);
    file.writeUInt32BE(plain.readUInt32BE(30) + resource.length, 30);
    const { bytes } = await exportFile(
      file,
      { edits: { document: { resize: { width: { value: 16 } } } } },
      { mediaType: PSD },
    );
    expect(readStructure(bytes).resources.get(1058)).toEqual(exifOf("10"));
  });

  it("has a thumbnail of the new picture, 160 pixels long", async () => {
    const psd = await openPsd(
      psdBytes(400, 200, [box("Under", [0, 0, 400, 200], BLUE), box("Over", [0, 0, 400, 200], RED)]),
    );
    psd.layer("Over").visible = false;
    const jpeg = readStructure(await psd.toBytes())
      .resources.get(1036)
      .subarray(28);
    const { data, info } = await sharp(jpeg).raw().toBuffer({ resolveWithObject: true });
    expect([info.width, info.height, data[0] < 5, data[2] > 250]).toEqual([160, 80, true, true]);
  });
});
