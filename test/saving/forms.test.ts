import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { JobError, RequestError } from "../../dist/index.js";
import { bytesOf, embedded, execute, play, px, rgb, SELECTED, select } from "../actions/support.js";
import { randomFrom } from "../fuzz/random.mjs";
import { makeSeeds } from "../fuzz/seeds.mjs";
import { rectangle } from "../render/shapes.js";
import { frame, quarters, replace, template } from "../smart-objects/support.js";
import {
  add,
  box,
  edit,
  exportFile,
  imageData,
  PSD,
  psdBytes,
  RED,
  resave,
  sourceOf,
  WHITE,
  witness,
} from "../support/index.js";
import { EDITS, templateOf } from "./edits.mjs";
import { KnownForms, surveyOf } from "./forms.mjs";
import { READERS, refusalOf } from "./readers.mjs";
import { brokenRules } from "./rules.mjs";
import { blockOf, documentsIn, patternsOf, readStructure, rowLengths } from "./structure.mjs";

const acted = async (file, steps) => bytesOf((await execute(file, steps, [embedded(PSD)])).outputs[0]);
const plain = psdBytes(32, 32, [box("A", [0, 0, 16, 16], RED)]);

describe("what might keep a file from opening", () => {
  it("beside smart filters, a nested document has only rows of even length", async () => {
    const filtered = await acted(template([frame("Art", [0, 0, 64, 32])]), [
      select("Art"),
      { _obj: "gaussianBlur", radius: px(1) },
    ]);
    const picture = await quarters(31, 31);
    const { bytes } = await resave(filtered, replace(picture, { contentPlacement: { mode: "fit" } }));
    const [outer, inner] = documentsIn(bytes).map(readStructure);
    expect(["FEid", "FMsk"].map((key) => blockOf(outer, key) !== undefined)).toEqual([true, true]);
    expect(new Set(rowLengths(inner).map((length) => length % 2))).toEqual(new Set([0]));
  });

  it("a feathered vector mask beside a pixel mask has both channels after a crop", async () => {
    const mask = { left: 0, top: 0, imageData: imageData(16, 16, WHITE), userMaskFeather: 1, vectorMaskFeather: 2 };
    const file = psdBytes(32, 32, [
      box("A", [0, 0, 16, 16], RED, { mask, vectorMask: { paths: [rectangle(2, 2, 8, 8)] } }),
    ]);
    const crop = { bounds: { left: 1, top: 1, right: 30, bottom: 30 } };
    const { bytes } = await exportFile(file, { edits: { document: { crop } } }, { mediaType: PSD });
    expect(readStructure(bytes).layers[0].channels.map(({ id }) => id)).toEqual([-1, 0, 1, 2, -2, -3]);
    const [reopened, direct] = [await exportFile(bytes), await exportFile(file, { edits: { document: { crop } } })];
    expect(reopened.bytes).toEqual(direct.bytes);
  });

  it("a pixel mask beside a feathered vector mask still shows what lies outside it", async () => {
    const mask = { left: 0, top: 0, imageData: imageData(4, 4, WHITE), defaultColor: 255, vectorMaskFeather: 2 };
    const file = psdBytes(32, 32, [
      box("A", [0, 0, 16, 16], RED, { mask, vectorMask: { paths: [rectangle(2, 2, 8, 8)] } }),
    ]);
    const crop = { bounds: { left: 1, top: 1, right: 30, bottom: 30 } };
    const { bytes } = await exportFile(file, { edits: { document: { crop } } }, { mediaType: PSD });
    expect(witness(bytes).children[0].realMask).toMatchObject({ defaultColor: 255, disabled: false });
  });

  it.each([
    [{ depth: 16 }, { block: "Pat2", mode: 3 }],
    [{ to: { _class: "grayscaleMode" } }, { block: "Patt", mode: 1 }],
  ])("patterns follow a conversion to %j", async (to, pattern) => {
    const layerEffects = { patternOverlay: [{ pattern: sourceOf(await quarters(4, 4)) }] };
    const { bytes } = await resave(plain, [edit("layer", "A", { layerEffects })]);
    expect(patternsOf(readStructure(await acted(bytes, [{ _obj: "convertMode", ...to, merge: false }])))).toMatchObject(
      [pattern],
    );
  });

  it("an effect that an action gives in part is stored whole", async () => {
    const to = {
      _obj: "layerEffects",
      frameFX: { _obj: "frameFX", enabled: true, size: px(2), color: rgb(0, 0, 255) },
    };
    const { layer } = await play(plain, [
      { _obj: "set", _target: [{ _ref: "property", _property: "layerEffects" }, SELECTED], to },
    ]);
    expect(layer("A").effects.stroke).toMatchObject([
      { position: "outside", blendMode: "normal", opacity: 1, size: { value: 2 } },
    ]);
  });
});

describe("the guards", () => {
  it("know a form that they have not seen", async () => {
    const known = new KnownForms();
    known.learn(surveyOf(readStructure(plain)));
    const { bytes } = await resave(plain, [edit("layer", "A", { blendOptions: { blendMode: "screen" } })]);
    expect(known.strangeIn(surveyOf(readStructure(plain)))).toEqual([]);
    expect(known.strangeIn(surveyOf(readStructure(bytes)))).toContain("blend mode scrn");
  });

  it("end any process of the tests that writes a PSD which breaks a rule", () => {
    const program = `require("diagnostics_channel").channel("psd-composite:save").publish({ bytes: Buffer.from("8BPS"), original() {} })`;
    const { status, stderr } = spawnSync(process.execPath, ["-e", program], { encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringContaining("A saved PSD breaks a rule")]);
  });
});

const { editable, picture } = await makeSeeds();

it.each(Object.keys(EDITS))("after random edits of the kind %s, other readers open the file", async (kind) => {
  const { bytes } = await resave(editable, [add("group_layer", {})]);
  const own = await templateOf(sourceOf(bytes).source.url, [picture.source.url]);
  const isRefusal = (error) =>
    error instanceof RequestError || (error instanceof JobError && error.errorCode !== "unknown_error");
  const files = [];
  for (let seed = 0; seed < 8; seed++)
    files.push(
      await EDITS[kind](randomFrom(seed), own, own).catch((error) =>
        isRefusal(error) ? undefined : Promise.reject(error),
      ),
    );
  expect(files.filter(Boolean).length).toBeGreaterThan(3);
  for (const file of files.filter(Boolean)) {
    // ag-psd reads neither Lab nor CMYK.
    const readers = [4, 9].includes(readStructure(file).mode) ? ["ImageMagick"] : Object.keys(READERS);
    expect([...brokenRules(file), ...readers.flatMap((reader) => refusalOf(reader, file) ?? [])]).toEqual([]);
  }
});
