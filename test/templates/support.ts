import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { batch, openPsd } from "../../dist/index.js";
import { add, box, psdBytes, resave, sourceOf, WHITE } from "../support/index.js";

export const OPTIONS = { systemFonts: false };
export const FONT = { postScriptName: "LiberationSans" };
export const ink = (red, green, blue) => ({ rgb: { red: red * 32768, green: green * 32768, blue: blue * 32768 } });

/** An entry that adds point text, or box text if `place` has four numbers. `runs` are [from, to, style]. */
export function label(name, content, place, runs = [], more = {}) {
  const [x, y, width, height] = place;
  const frame = width
    ? { type: "area", bounds: { left: x, top: y, right: x + width, bottom: y + height } }
    : { type: "point", origin: { x, y } };
  const characterStyles = [
    { characterStyle: { font: FONT, fontSize: 20 } },
    ...runs.map(([from, to, characterStyle]) => ({ apply: { from, to }, characterStyle })),
  ];
  return add("text_layer", { name, text: { content, frame, characterStyles, ...more } });
}

export const placed = (name, bytes, horizontal = 0, vertical = 0) =>
  add("smart_object_layer", {
    name,
    smartObject: { smartObjectFile: sourceOf(bytes) },
    transform: { offset: { horizontal, vertical } },
    transformMode: "custom",
  });

/** A 400 x 200 template: white paper, `layers` from ag-psd, and then what the entries add. */
export async function templateOf(layers, entries = [], more = {}) {
  const bytes = psdBytes(400, 200, [box("Paper", [0, 0, 400, 200], WHITE), ...layers], more);
  return entries.length > 0 ? (await resave(bytes, entries)).bytes : bytes;
}

export async function filled(bytes, row, options, opening = {}) {
  const psd = await openPsd(bytes, { ...OPTIONS, ...opening });
  await psd.fill(row, options);
  return psd;
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
export const dataUrl = (bytes) => sourceOf(bytes).source.url;
export const textOf = async (layer) => (await layer.describe()).text;

export function saved(folder, name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

export async function results(template, rows, options) {
  const all = [];
  for await (const result of batch(template, rows, { ...OPTIONS, workers: 1, ...options })) all.push(result);
  return all;
}
