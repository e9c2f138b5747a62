// Each common change goes through every door that can say it, and must give the same picture and the same saved layer.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createComposite, executeActions, openPsd, translateV1 } from "../../dist/index.js";
import {
  choice,
  inline,
  named,
  offset,
  percent,
  rgb,
  SELECTED,
  script,
  select,
  setLayer,
  setText,
} from "../actions/support.js";
import { quarters } from "../smart-objects/support.js";
import {
  BLUE,
  box,
  edit,
  GREEN,
  PSD,
  pngBytes,
  psdBytes,
  RED,
  resave,
  scratchFolder,
  sourceOf,
  WHITE,
  witness,
} from "../support/index.js";
import { dataUrl, ink, label, OPTIONS, placed, templateOf } from "../templates/support.js";

const scratch = scratchFolder();
const [square, wide, tall] = await Promise.all([quarters(40, 40), quarters(80, 40), quarters(40, 80)]);
const fileOf = (bytes) => ({ href: dataUrl(bytes), storage: "external" });
const knot = (x, y) => ({ linked: false, points: [x, y, x, y, x, y] });
const shape = {
  name: "Shape",
  vectorFill: { type: "color", color: { r: 0, g: 0, b: 0 } },
  vectorMask: {
    paths: [
      { open: false, fillRule: "non-zero", operation: "combine", knots: [knot(300, 0), knot(380, 0), knot(300, 80)] },
    ],
  },
};
const template = await templateOf(
  [box("Pixels", [10, 100, 40, 40], (x) => (x < 20 ? RED : BLUE)), shape],
  [label("Title", "Old words", [20, 50]), placed("Art", await pngBytes(40, 40, GREEN), 200, 100)],
);
const { bytes: holder } = await resave(psdBytes(400, 200, [box("Paper", [0, 0, 400, 200], WHITE)]), [
  placed("Holder", template),
]);

const setFill = {
  _obj: "set",
  _target: [{ ...SELECTED, _ref: "contentLayer" }],
  to: { _obj: "solidColorLayer", color: rgb(0, 0, 255) },
};
const content = (bytes, more) => ({ smartObject: { smartObjectFile: sourceOf(bytes), ...more } });

/** `fields` are a request's and `PsdLayer.edit`'s, `code` has the script's `layer`, and `steps` act on the selected one. */
const CHANGES = {
  hiding: {
    layer: "Pixels",
    fields: { isVisible: false },
    v1: { visible: false },
    steps: [{ _obj: "hide", _target: [SELECTED] }],
    code: "layer.visible = false",
    cell: ["visible:", "no"],
    property: { visible: false },
  },
  opacity: {
    layer: "Pixels",
    fields: { blendOptions: { opacity: 40 } },
    v1: { blendOptions: { opacity: 40 } },
    steps: [setLayer({ opacity: percent(40) })],
    code: "layer.opacity = 40",
    cell: ["opacity:", "40"],
    property: { opacity: 40 },
  },
  "a blend mode": {
    layer: "Pixels",
    fields: { blendOptions: { blendMode: "difference" } },
    v1: { blendOptions: { blendMode: "difference" } },
    steps: [setLayer({ mode: choice("blendMode", "difference") })],
    code: "layer.blendMode = 'difference'",
    property: { blendMode: "difference" },
  },
  "new words": {
    layer: "Title",
    fields: { text: { content: "New\nwords" } },
    v1: { text: { content: "New\nwords" } },
    steps: [setText("textLayer", { textKey: "New\rwords" })],
    code: "layer.textItem.contents = 'New\\rwords'",
    cell: ["", "New\nwords"],
  },
  "a text's colour": {
    layer: "Title",
    fields: { text: { characterStyles: [{ characterStyle: { fontColor: ink(1, 0, 0) } }] } },
    v1: { text: { characterStyles: [{ fontColor: ink(1, 0, 0) }] } },
    steps: [setText("textStyle", { color: rgb(255, 0, 0) })],
    cell: ["color:", "red"],
  },
  "a shape's colour": {
    layer: "Shape",
    fields: { fill: { solidColor: { rgb: { red: 0, green: 0, blue: 255 } } } },
    v1: { fill: { solidColor: { rgb: { red: 0, green: 0, blue: 255 } } } },
    steps: [setFill],
    cell: ["color:", "blue"],
  },
  "a move": {
    layer: "Art",
    fields: { transformMode: "custom", transform: { offset: { horizontal: 150, vertical: 110 } } },
    v1: { bounds: { left: 150, top: 110 } },
    steps: [{ _obj: "move", _target: [SELECTED], to: offset(-50, 10) }],
    code: "await layer.translate(-50, 10)",
    isRelative: true,
  },
  "a smart object's picture": {
    layer: "Art",
    fields: content(square),
    v1: { input: fileOf(square) },
    steps: [{ _obj: "placedLayerReplaceContents", null: { _path: "__ADDITIONAL_CONTENTS_PATH_0__", _kind: "local" } }],
    cell: ["", dataUrl(square)],
  },
  "a picture of another shape": {
    layer: "Art",
    fields: content(wide),
    v1: { input: fileOf(wide) },
    cell: ["", dataUrl(wide)],
    first: { fields: content(tall), v1: { input: fileOf(tall) }, cell: ["", dataUrl(tall)] },
  },
  "a picture that covers its frame": {
    layer: "Art",
    fields: content(wide, { contentPlacement: { mode: "fill", horizontalAlign: "center", verticalAlign: "center" } }),
    cell: ["", dataUrl(wide), { imageFit: "cover" }],
  },
  "a pixel layer's picture": {
    layer: "Pixels",
    fields: { image: { ...sourceOf(wide), placement: "fit" } },
    cell: ["", dataUrl(wide)],
    first: { fields: { image: { ...sourceOf(tall), placement: "fit" } }, cell: ["", dataUrl(tall)] },
  },
};

const OUTPUT = { destination: { embedded: "base64" }, mediaType: PSD };
const bytesOf = ({ outputs }) => Buffer.from(outputs[0].destination.content, "base64");
const OPENING = [select("Holder"), { _obj: "placedLayerEditContents" }];
const CLOSING = [{ _obj: "save" }, { _obj: "close" }];

async function acted(bytes, options) {
  const request = {
    image: sourceOf(bytes),
    options: { additionalContents: [sourceOf(square)], ...options },
    outputs: [OUTPUT],
  };
  return bytesOf(await executeActions(request, OPTIONS));
}

async function opened(bytes, changes, apply) {
  const psd = await openPsd(bytes, OPTIONS);
  for (const change of changes) await apply(psd, change);
  return psd.toBytes();
}

/** Each takes the changes in turn on one open document, and gives the PSD. `within` names the smart object, if any. */
const DOORS = {
  request: {
    needs: "fields",
    async run(bytes, name, changes) {
      const layers = changes.map(({ fields }) => edit(undefined, name, fields));
      return bytesOf(await createComposite({ image: sourceOf(bytes), edits: { layers }, outputs: [OUTPUT] }, OPTIONS));
    },
  },
  V1: {
    needs: "v1",
    async run(bytes, name, changes) {
      const layers = changes.toReversed().map(({ v1 }) => ({ name, edit: {}, ...v1 }));
      const outputs = [{ href: join(scratch, "v1.psd"), storage: "external", type: PSD }];
      const { request } = translateV1({ inputs: [fileOf(bytes)], options: { layers }, outputs }, "documentOperations");
      return bytesOf(await createComposite({ ...structuredClone(request), outputs: [OUTPUT] }, OPTIONS));
    },
  },
  ActionJSON: {
    needs: "steps",
    goesInside: true,
    run(bytes, name, changes, within) {
      const steps = [select(name), ...changes.flatMap(({ steps }) => steps)];
      return acted(bytes, { actions: [inline(within ? [...OPENING, ...steps, ...CLOSING] : steps)] });
    },
  },
  script: {
    needs: "code",
    goesInside: true,
    run(bytes, name, changes, within) {
      const play = (steps) => (within ? `await action.batchPlay(${JSON.stringify(steps)}, {});` : "");
      const body = `${play(OPENING)} const layer = app.activeDocument.layers.getByName("${name}");
        ${changes.map(({ code }) => code).join(";")}; ${play(CLOSING)}`;
      return acted(
        bytes,
        script(
          `const { app, action, core } = require("photoshop"); await core.executeAsModal(async () => { ${body} });`,
        ),
      );
    },
  },
  column: {
    needs: "cell",
    goesInside: true,
    run: (bytes, name, changes, within = "") =>
      opened(bytes, changes, (psd, { cell: [prefix, cell, options] }) =>
        psd.fill({ [prefix + within + name]: cell }, options),
      ),
  },
  "PsdLayer.edit": {
    needs: "fields",
    goesInside: true,
    run: (bytes, name, changes, within = "") =>
      opened(bytes, changes, (psd, { fields }) => psd.layer(within + name).edit(fields)),
  },
  "a property of PsdLayer": {
    needs: "property",
    goesInside: true,
    run: (bytes, name, changes, within = "") =>
      opened(bytes, changes, (psd, { property }) => void Object.assign(psd.layer(within + name), property)),
  },
};

/** The picture, and the layer as another reader sees it, without the ids that depend on a file's history. */
async function outcome(bytes, name, within) {
  const psd = await openPsd(bytes, OPTIONS);
  const saved = witness(within ? psd.layer("Holder").contents().bytes : bytes);
  const layer = saved.children.find((each) => each.name === name);
  const placedLayer = layer.placedLayer && { ...layer.placedLayer, id: undefined };
  return { picture: Buffer.from((await psd.render()).data).toString("base64"), layer: { ...layer, placedLayer } };
}

describe.each(Object.entries(CHANGES))("%s", async (_, change) => {
  const name = change.layer;
  const doors = Object.entries(DOORS).filter(([, { needs }]) => change[needs]);
  const expected = await outcome(await DOORS.request.run(template, name, [change]), name);
  const same = async (made, within) => {
    const { picture, layer } = await outcome(await made, name, within);
    expect(layer).toEqual(expected.layer);
    expect(picture === expected.picture).toBe(true);
  };
  const twice = (door) =>
    change.isRelative && ["steps", "code"].includes(door.needs) ? [change] : [change.first ?? change, change];

  test("changes the picture", async () =>
    expect((await outcome(template, name)).picture === expected.picture).toBe(false));

  test.each(doors)("through %s", (_, door) => same(door.run(template, name, [change])));

  test.each(doors)("twice through %s", (_, door) => same(door.run(template, name, twice(door))));

  test.each(doors.filter(([, door]) => door.goesInside))("twice inside a smart object through %s", (_, door) =>
    same(door.run(holder, name, twice(door), "Holder>"), true),
  );
});

test("a request rasterizes as an action does", async () => {
  const edits = { document: { resize: { width: { value: 400 }, rasterize: true } } };
  const requested = bytesOf(await createComposite({ image: sourceOf(template), edits, outputs: [OUTPUT] }, OPTIONS));
  const steps = ["Title", "Art"].map((name) => ({ _obj: "rasterizeLayer", _target: named(name) }));
  const played = await acted(template, { actions: [inline(steps)] });
  for (const name of ["Title", "Art"]) {
    const { layer } = await outcome(requested, name);
    expect([layer.text, layer.placedLayer]).toEqual([undefined, undefined]);
    expect(layer).toEqual((await outcome(played, name)).layer);
  }
});

test("a pixel layer's frame moves with it", async () => {
  const psd = await openPsd(template, OPTIONS);
  await psd.fill({ Pixels: dataUrl(wide) });
  await psd.layer("Pixels").edit({ transformMode: "custom", transform: { offset: { horizontal: 100, vertical: 20 } } });
  await psd.fill({ Pixels: dataUrl(square) });
  expect(psd.layer("Pixels").bounds).toEqual({ left: 100, top: 10, right: 140, bottom: 50 });
});
