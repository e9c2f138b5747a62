// For each option of the tables, a small job whose result shows whether the option arrived.
//
//   value, text     the option in the library, and the text after its flag
//   sees, expected  what is looked at in the outcome, and its right value; without the option it must be another
//   template        the PSD, if not TEMPLATE
//   row             cells to fill in; only doors that fill in a template get the probe
//   request         fields of a request; only doors that take requests get it
//   extension       of the output, if not png
//   beside          other options that the job needs, which take their own probes' values
//   notAt           doors where the option means nothing
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { rectangle, shape, solid } from "../render/shapes.js";
import { frame, template } from "../smart-objects/support.js";
import { BLACK, BLUE, box, GREEN, pngBytes, RED, scratchFolder, sourceOf, WHITE } from "../support/index.js";
import { BOXES, boxFont } from "../text/support.js";

export const folder = scratchFolder();

function folderWith(name, file, bytes) {
  mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, name, file), bytes);
  return join(folder, name);
}

const green = await pngBytes(20, 20, GREEN);
const files = folderWith("files", "green.png", green);
const fonts = folderWith("fonts", "boxes.otf", boxFont("Boxes", BOXES));
const masks = folderWith("masks", "left.png", await pngBytes(8, 8, (x) => (x < 4 ? WHITE : BLACK)));
folderWith("home/fonts", "installed.otf", boxFont("Installed", BOXES));
process.env.XDG_DATA_HOME = join(folder, "home");

/** 128 pixels square, on white paper. It has one layer comp, which hides the red "Dot" in the bottom right corner. */
export function pageWith(layers, file) {
  const comps = (enabled) => ({ settings: [{ compList: [1], enabled }] });
  const all = [box("Paper", [0, 0, 128, 128], WHITE), ...layers].map((layer) => ({ ...layer, comps: comps(true) }));
  const dot = box("Dot", [120, 120, 8, 8], RED, { comps: comps(false) });
  const layerComps = { list: [{ id: 1, name: "Plain", capturedInfo: 1 }] };
  return template([...all, dot], file, { imageResources: { layerComps } });
}

/** An "H" whose stored pixels are white. In a font of boxes it is black from (10, 30) to (60, 100). */
const letter = (name) =>
  box("Title", [10, 30, 50, 70], WHITE, {
    text: {
      text: "H",
      transform: [1, 0, 0, 1, 10, 100],
      style: { font: { name }, fontSize: 100, fillColor: { r: 0, g: 0, b: 0 } },
    },
  });

export const TEMPLATE = pageWith([box("Photo", [0, 0, 80, 40], BLUE)]);

const pixel = (x, y) => (outcome) => outcome.picture?.at(x, y);
const width = ({ picture }) => picture?.width;
const errorOf = ({ error }) => error;
const photo = { Photo: sourceOf(await pngBytes(80, 80, GREEN)).source.url };
const layerFrom = (source) => ({
  edits: {
    layers: [{ type: "layer", name: "New", image: { source }, operation: { type: "add", placement: { type: "top" } } }],
  },
});
const isGreenSomewhere = ({ picture }) => picture && Buffer.from(picture.data).includes(Buffer.from(GREEN));
const cutOut = [
  { _obj: "select", _target: [{ _ref: "layer", _name: "Photo" }] },
  { _obj: "autoCutout" },
  { _obj: "delete" },
];

export const PROBES = {
  strict: {
    value: true,
    extension: "webp",
    beside: ["width"],
    sees: errorOf,
    expected: expect.stringMatching(/'width' parameter is not supported for WEBP/),
    notAt: ["worker"],
  },
  fontDirs: {
    value: [fonts],
    text: fonts,
    template: pageWith([letter("Boxes")]),
    beside: ["redraw"],
    sees: pixel(35, 40),
    expected: BLACK,
  },
  systemFonts: {
    value: false,
    template: pageWith([letter("Installed")]),
    beside: ["redraw"],
    sees: pixel(35, 40),
    expected: WHITE,
  },
  linkDirs: {
    value: [files],
    text: files,
    template: pageWith([frame("Art", [0, 0, 20, 20], { external: true })], {
      data: undefined,
      linkedFile: { fileSize: 1, name: "green.png", fullPath: "", originalPath: "", relativePath: "green.png" },
    }),
    beside: ["redraw"],
    sees: pixel(10, 10),
    expected: GREEN,
  },
  textGamma: {
    value: 1,
    text: "1",
    template: pageWith([box("Text", [0, 0, 8, 8], [0, 0, 0, 170], { text: { text: "A" } })]),
    sees: pixel(1, 1),
    expected: [85, 85, 85, 255],
  },
  redraw: {
    value: ["text", "smart_objects", "shapes"],
    text: "text,smart_objects,shapes",
    template: pageWith([{ ...box("Shape", [0, 0, 20, 20], WHITE), ...shape(solid(RED), [rectangle(0, 0, 20, 20)]) }]),
    sees: pixel(10, 10),
    expected: RED,
  },
  subjectMask: {
    value: sourceOf(await pngBytes(8, 8, (x) => (x < 4 ? WHITE : BLACK))).source.url,
    text: join(masks, "left.png"),
    request: {
      options: { actions: [{ source: { content: JSON.stringify(cutOut), contentType: "application/json" } }] },
    },
    sees: (outcome) => [pixel(10, 10)(outcome), pixel(78, 10)(outcome)],
    expected: [WHITE, BLUE],
  },
  failOn: {
    value: ["font_missing"],
    text: "font_missing",
    template: pageWith([letter("Nowhere")]),
    beside: ["redraw"],
    sees: errorOf,
    expected: expect.stringMatching(/Nowhere.*\(font_missing\)/),
  },
  creativeCloudDir: {
    value: files,
    text: files,
    request: layerFrom({ creativeCloudPath: "/green.png" }),
    sees: isGreenSomewhere,
    expected: true,
    notAt: ["serve --queue"],
  },
  baseDir: { value: files, request: layerFrom({ url: "green.png" }), sees: isGreenSomewhere, expected: true },
  limits: {
    value: { side: 100 },
    text: "side=100",
    sees: errorOf,
    expected: expect.stringMatching(/128.*limit/),
    notAt: ["batch --queue", "serve --queue"],
  },
  signal: { value: AbortSignal.abort(new Error("Stopped")), sees: errorOf, expected: "Stopped" },

  textFit: {
    value: "shrink",
    text: "shrink",
    template: pageWith([{ ...letter("Installed"), imageData: box("", [0, 0, 50, 70], BLACK).imageData }]),
    row: { Title: "HHH" },
    // The third letter would lie beyond the right edge, and the second reach it.
    sees: ({ picture }) => [picture?.at(12, 35), picture?.at(12, 95)],
    expected: [WHITE, BLACK],
  },
  imageFit: { value: "cover", text: "cover", row: photo, sees: pixel(2, 20), expected: GREEN },
  frame: {
    value: "whole",
    text: "whole",
    template: pageWith([box("Photo", [0, 0, 80, 40], BLUE), box("Cover", [40, 0, 40, 40], RED)]),
    row: photo,
    sees: pixel(2, 20),
    expected: WHITE,
  },
  align: { value: "left", text: "left", row: photo, sees: pixel(2, 20), expected: GREEN },
  comp: { value: "Plain", text: "Plain", row: {}, sees: pixel(124, 124), expected: WHITE, notAt: ["export"] },
  scale: { value: 2, text: "2", row: {}, sees: width, expected: 256 },

  layers: { value: [{ name: "Photo" }], text: "Photo", sees: ({ picture }) => picture?.ink, expected: [0, 0, 80, 40] },
  width: { value: 200, text: "200", sees: width, expected: 200 },
  maxWidth: { value: 50, text: "50", sees: width, expected: 50 },
  quality: {
    value: "very_poor",
    text: "very_poor",
    extension: "jpg",
    // The last step of the first table of quantisation.
    sees: ({ bytes }) => bytes?.[bytes.indexOf("ffdb", 0, "hex") + 68] > 60,
    expected: true,
  },
  background: {
    value: "#00f",
    text: "#00f",
    row: { "visible:Paper": "no" },
    sees: pixel(100, 100),
    expected: BLUE,
  },
  maxBytes: { value: 20, text: "20", row: {}, sees: errorOf, expected: expect.stringMatching(/no smaller than/) },
  compression: { value: "none", text: "none", sees: ({ bytes }) => bytes?.length > 128 * 128 * 3, expected: true },
};
