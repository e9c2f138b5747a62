// Has a released version write PSDs, and note what is in them, for the test that they still open whole.
// usage: make-released-files.mjs BUILT_CHECKOUT COMMIT
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import sharp from "sharp";

const [checkout, commit] = process.argv.slice(2);
const { createPsd, openPsd } = await import(pathToFileURL(resolve(checkout, "dist/index.js")).href);
const folder = new URL(`../test/saving/released/${commit}/`, import.meta.url);
mkdirSync(folder, { recursive: true });

const samples = Buffer.from(Array.from({ length: 16 * 12 * 4 }, (_, i) => (i % 4 === 3 ? 255 : (i * 7) % 256)));
const png = await sharp(samples, { raw: { width: 16, height: 12, channels: 4 } })
  .png()
  .toBuffer();
const picture = { source: { url: `data:image/png;base64,${png.toString("base64")}` } };
const placed = (horizontal, vertical) => ({
  transformMode: "custom",
  transform: { dimension: { width: 16, height: 12 }, offset: { horizontal, vertical } },
});
const LAYERS = [
  {
    type: "solid_color_layer",
    name: "Tint",
    fill: { solidColor: { rgb: { red: 250, green: 220, blue: 90 } } },
    blendOptions: { opacity: 50, blendMode: "multiply" },
  },
  { type: "layer", name: "Größe", image: picture, pixelMask: picture, ...placed(2, 2) },
  {
    type: "smart_object_layer",
    name: "Art",
    smartObject: { smartObjectFile: picture },
    layerEffects: { dropShadow: [{ size: 0, distance: 2 }] },
    ...placed(24, 2),
  },
  {
    type: "text_layer",
    name: "Title",
    text: {
      content: "Old (words)",
      frame: { type: "point", origin: { x: 2, y: 28 } },
      characterStyles: [{ characterStyle: { fontSize: 9 } }],
    },
  },
  {
    type: "adjustment_layer",
    name: "Light",
    adjustments: { type: "brightness_contrast", brightnessContrast: { brightness: -20 } },
  },
];

for (const [mode, depth] of [
  ["rgb", 8],
  ["rgb", 16],
  ["grayscale", 8],
  ["lab", 8],
]) {
  const psd = await createPsd({ width: 48, height: 32, fill: "white", mode, depth }, { systemFonts: false });
  for (const layer of LAYERS) await psd.addLayer(layer);
  psd.group("Group", [psd.layer("Art"), psd.layer("Title")]);
  const bytes = await psd.toBytes();
  const layers = (await openPsd(bytes))
    .descendants()
    .map(({ id, name, type, bounds, opacity, blendMode }) => ({ id, name, type, bounds, opacity, blendMode }));
  writeFileSync(new URL(`${mode}-${depth}.psd`, folder), bytes);
  writeFileSync(new URL("layers.json", folder), `${JSON.stringify(layers, null, 2)}\n`);
}
