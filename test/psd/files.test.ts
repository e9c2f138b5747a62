import { describe, expect, test } from "vitest";
import { JobError, openPsd } from "../../dist/index.js";
import { BLUE, box, CLEAR, edit, exportFile, PSD, psdBytes, RED, render, resave, witness } from "../support/index.js";

const LAYERS = [box("Red", [0, 0, 4, 4], RED), { name: "Group", children: [box("Blue", [2, 2, 4, 4], BLUE)] }];
const pixelOf = ({ imageData }, x, y) => [
  ...imageData.data.subarray((y * imageData.width + x) * 4, (y * imageData.width + x + 1) * 4),
];

describe("saving", () => {
  test("a file without a true preview gets one, with its transparency", async () => {
    const { psd } = await resave(psdBytes(8, 8, LAYERS));
    expect([pixelOf(psd, 0, 0), pixelOf(psd, 3, 3), pixelOf(psd, 7, 0)[3]]).toEqual([RED, BLUE, 0]);
    expect(psd.imageResources.versionInfo.hasRealMergedData).toBe(true);
  });

  test("an unedited file with a true preview comes back byte for byte", async () => {
    const { bytes } = await resave(psdBytes(8, 8, LAYERS));
    expect((await resave(bytes)).bytes).toEqual(bytes);
  });

  test("an edit redraws the preview", async () => {
    const { bytes } = await resave(psdBytes(8, 8, LAYERS));
    const { psd } = await resave(bytes, [edit("layer", "Blue", { isVisible: false })]);
    expect(pixelOf(psd, 3, 3)).toEqual(RED);
  });

  test("a picture is drawn from the layers, never from the stored preview", async () => {
    const lying = psdBytes(8, 8, LAYERS, {
      imageData: box("", [0, 0, 8, 8], [0, 255, 0]).imageData,
      imageResources: { versionInfo: { hasRealMergedData: true, writerName: "", readerName: "", fileVersion: 1 } },
    });
    expect((await render(lying)).at(7, 7)).toEqual(CLEAR);
  });

  test("a block that we do not know survives an edit of its layer", async () => {
    const bytes = Buffer.from(psdBytes(8, 8, [box("Red", [0, 0, 4, 4], RED, { layerColor: "green" })]));
    bytes.write("zzZZ", bytes.indexOf("8BIMlclr") + 4);
    const saved = await exportFile(
      bytes,
      { edits: { layers: [edit("layer", "Red", { blendOptions: { opacity: 50 } })] } },
      { mediaType: PSD },
    );
    expect([...(await openPsd(saved.bytes)).layer("Red").block("zzZZ")]).toEqual([0, 4, 0, 0, 0, 0, 0, 0]);
  });

  test("a PSB stays a PSB", async () => {
    const { bytes, psd } = await resave(psdBytes(8, 8, LAYERS, { psb: true }), [
      edit("layer", "Red", { isVisible: false }),
    ]);
    expect(bytes.readUInt16BE(4)).toBe(2);
    expect(psd.children.map(({ hidden }) => hidden)).toEqual([true, false]);
  });

  test("a canvas over 30,000 pixels wide becomes a PSB", async () => {
    const edits = { document: { canvasSize: { bounds: { left: 0, top: 0, right: 31_000, bottom: 8 } } } };
    const { bytes } = await exportFile(psdBytes(8, 8, LAYERS), { edits }, { mediaType: PSD });
    expect(bytes.readUInt16BE(4)).toBe(2);
    expect(pixelOf(witness(bytes).children[0], 1, 1)).toEqual(RED);
  });

  test("every layer of an edited file has an id of its own", async () => {
    const { psd } = await resave(
      psdBytes(8, 8, [
        box("A", [0, 0, 1, 1], RED, { id: 5 }),
        box("B", [0, 0, 1, 1], RED),
        box("C", [0, 0, 1, 1], RED),
      ]),
      [edit("layer", "A", { isVisible: false })],
    );
    expect(psd.children.map(({ id }) => id)).toEqual([5, 6, 7]);
  });
});

describe("bad files", () => {
  test.each([
    ["an empty file", Buffer.alloc(0), "invalid_file_type", /an empty file/],
    ["text", Buffer.from("hello, world"), "invalid_file_type", /expected a PSD, PSB, JPEG/],
    [
      "an unknown version",
      Buffer.from("8BPS\0\x07................"),
      "FILE_CORRUPTED",
      /byte \d+.*expected version 1 \(PSD\) or 2 \(PSB\), got 7/,
    ],
  ])("%s", async (_, bytes, errorCode, message) => {
    await expect(render(bytes)).rejects.toMatchObject({ errorCode, message: expect.stringMatching(message) });
  });

  test("a file cut short says where it ends, unless only its merged image is cut", async () => {
    const { bytes } = await resave(psdBytes(8, 8, LAYERS));
    // The header, then three sections that each start with their length.
    const mergedAt = [0, 1, 2].reduce((at) => at + 4 + bytes.readUInt32BE(at), 26);
    const whole = await render(bytes);
    for (let length = mergedAt; length < bytes.length; length += 7) {
      const { data, warnings } = await render(bytes.subarray(0, length));
      expect(data).toEqual(whole.data);
      expect(warnings).toMatchObject([{ code: "damaged_file" }]);
    }
    for (let length = 4; length < mergedAt; length += 7) {
      const error = await render(bytes.subarray(0, length)).catch((error) => error);
      expect(error, `cut at ${length}`).toBeInstanceOf(JobError);
      expect(error.message).toMatch(/at byte \d+/);
    }
  });
});
