import { describe, expect, test } from "vitest";
import { createComposite, executeActions, openPsd } from "../../dist/index.js";
import { inline, rgb, select, setText } from "../actions/support.js";
import { add, PSD, sourceOf } from "../support/index.js";

const outputs = [{ destination: { embedded: "base64" }, mediaType: PSD }];
const bytesOf = ({ outputs: [{ destination }] }) => Buffer.from(destination.content, "base64");
const OPTIONS = { systemFonts: false };
const STRICT = { ...OPTIONS, strict: true };

describe("dynamic text", () => {
  const LONG = "All boots and coats are half price until Sunday";
  const frame = { type: "area", bounds: { left: 10, top: 10, right: 410, bottom: 290 } };
  const dynamicText = { layoutType: "block_fit", lineGap: 0.5, wordGap: 1.5 };
  const made = (content) =>
    createComposite(
      {
        image: { width: 420, height: 300 },
        edits: { layers: [add("text_layer", { name: "T", text: { content, frame, dynamicText } })] },
        outputs,
      },
      OPTIONS,
    ).then(bytesOf);
  const edited = (bytes, text) =>
    createComposite(
      {
        image: sourceOf(bytes),
        edits: { layers: [{ type: "text_layer", name: "T", operation: { type: "edit" }, text }] },
        outputs,
      },
      OPTIONS,
    );
  const described = async (bytes) => (await openPsd(bytes, OPTIONS)).layer("T").describe();

  test("warns of a size that an action sets, but not of a colour", async () => {
    const codesAfter = async (style) => {
      const options = { actions: [inline([select("T"), setText("textStyle", style)])] };
      const { warnings } = await executeActions({ image: sourceOf(await made(LONG)), options, outputs }, OPTIONS);
      return warnings.filter(({ code }) => code === "field_ignored").map(({ layer }) => layer);
    };
    expect(await codesAfter({ size: { _unit: "pointsUnit", _value: 11 } })).toEqual(["T"]);
    expect(await codesAfter({ color: rgb(0, 0, 255) })).toEqual([]);
  });

  test("survives a save, and fits the next words as it would have at first, by a request and by a row", async () => {
    const [template, wanted] = [await made("A big winter sale"), await described(await made(LONG))];
    const result = await edited(template, { content: LONG });
    const psd = await openPsd(template, OPTIONS);
    await psd.fill({ T: LONG });
    for (const { text, bounds } of [await described(bytesOf(result)), await psd.layer("T").describe()])
      expect([text.dynamicText, bounds]).toEqual([dynamicText, wanted.bounds]);
    expect([result.warnings, psd.warnings].flat().filter(({ code }) => code !== "font_substituted")).toEqual([]);
  });

  test("keeps the gap that an edit leaves out, warns of a size, and can be turned off for good", async () => {
    const template = await made("Sale");
    const settingAfter = async (text) => (await described(bytesOf(await edited(template, text)))).text.dynamicText;
    expect(await settingAfter({ dynamicText: { layoutType: "block_fit", lineGap: 1 } })).toEqual({
      ...dynamicText,
      lineGap: 1,
    });
    expect(await settingAfter({ dynamicText: { layoutType: "none" } })).toBeUndefined();
    const { warnings } = await edited(template, { characterStyles: [{ characterStyle: { fontSize: 9 } }] });
    expect(warnings).toContainEqual({ code: "field_ignored", message: expect.stringContaining("dynamic"), layer: "T" });
  });
});

describe("in strict mode", () => {
  const fontOptions = { missingFontStrategy: "fail" };
  const inFont = (postScriptName, options, more = { fontOptions }) => {
    const text = { content: "a", characterStyles: [{ characterStyle: { font: { postScriptName } } }] };
    return createComposite({ image: {}, edits: { layers: [add("text_layer", { text })] }, outputs, ...more }, options);
  };

  test("a font of the cloud's own only warns, also on a layer that is not edited", async () => {
    const result = await inFont("MyriadPro-It", STRICT);
    const reopened = await createComposite({ image: sourceOf(bytesOf(result)), fontOptions, outputs }, STRICT);
    for (const { warnings } of [result, reopened])
      expect(warnings).toContainEqual(
        expect.objectContaining({ code: "font_missing", message: expect.stringContaining("MyriadPro-It") }),
      );
    await expect(inFont("MyriadPro-It", OPTIONS)).rejects.toThrow("Missing fonts: MyriadPro-It");
  });

  test("a missing font is worded as the cloud words it, also in an action", async () => {
    const failure = { errorCode: "missing_fonts", message: "Missing fonts detected: MyriadPro-Light. Strategy: FAIL" };
    await expect(inFont("MyriadPro-Light", STRICT)).rejects.toMatchObject(failure);
    const to = { _obj: "textStyle", fontPostScriptName: "MyriadPro-Light" };
    const steps = [
      { _obj: "set", _target: [{ _ref: "property", _property: "textStyle" }, { _ref: "textLayer" }], to },
      { _obj: "flattenImage" },
    ];
    const actions = [{ source: { content: JSON.stringify(steps), contentType: "application/json" } }];
    const image = sourceOf(bytesOf(await inFont("ArialMT", OPTIONS)));
    await expect(executeActions({ image, options: { actions, fontOptions }, outputs }, STRICT)).rejects.toMatchObject(
      failure,
    );
  });
});
