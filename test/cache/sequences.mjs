// Random templates, each with random sequences of edits.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writePsdBuffer } from "ag-psd";
import sharp from "sharp";
import { createComposite } from "../../dist/index.js";
import { randomFrom } from "../fuzz/random.mjs";
import { describeTemplate } from "./compare.mjs";
import { randomSequence } from "./random-edits.mjs";

const [WIDTH, HEIGHT] = [50, 44];
const JOBS_IN_A_SEQUENCE = 6;
const MODES = ["normal", "normal", "normal", "multiply", "screen", "soft light"];
const pixels = (value) => ({ units: "Pixels", value });

function picture({ below }, width, height) {
  const [seed, isOpaque] = [below(256), below(3) === 0];
  const sample = (_, i) => (i % 4 === 3 && isOpaque ? 255 : (seed * (1 + (i % 4)) + i * (3 + (i % 4))) % 256);
  return { width, height, data: Uint8ClampedArray.from({ length: width * height * 4 }, sample) };
}

function randomLayers(random, depth) {
  const { below, pick } = random;
  const sometimes = (value) => (below(5) === 0 ? value : undefined);
  return Array.from({ length: 1 + below(depth === 0 ? 5 : 3) }, (_, index) => {
    const common = {
      opacity: sometimes(0.6),
      hidden: below(10) === 0,
      clipping: index > 0 && sometimes(true),
      effects: sometimes({ dropShadow: [{ enabled: true, size: pixels(3), distance: pixels(4) }] }),
    };
    const kind = below(8);
    if (kind < 2 && depth < 2) {
      const rect = { left: below(10), top: below(10), right: 30 + below(20), bottom: 30 + below(14) };
      const artboard = depth === 0 ? sometimes({ rect, backgroundType: 1 }) : undefined;
      const blendMode = pick(["pass through", "pass through", ...MODES.slice(2)]);
      return { ...common, name: "Group", artboard, blendMode, children: randomLayers(random, depth + 1) };
    }
    if (kind === 2) return { ...common, name: "Invert", effects: undefined, adjustment: { type: "invert" } };
    const place = { left: below(WIDTH) - 6, top: below(HEIGHT) - 6 };
    return { ...common, ...place, name: "Pixels", blendMode: pick(MODES), imageData: picture(random, 16, 13) };
  });
}

const add = (type, fields) => ({ type, operation: { type: "add" }, ...fields });
const PROFILES = [undefined, undefined, undefined, { type: "standard", name: "Dot Gain 20%", imageMode: "grayscale" }];

/** Its pixel layers and groups are written by ag-psd, and its text and smart object by us. */
async function writeTemplate(random, url, artwork) {
  const background = random.below(3) > 0 ? [{ name: "Back", imageData: picture(random, WIDTH, HEIGHT) }] : [];
  const children = [...background, ...randomLayers(random, 0)];
  writeFileSync(url, writePsdBuffer({ width: WIDTH, height: HEIGHT, children }, { noBackground: true }));
  const layers = [
    add("smart_object_layer", {
      smartObject: { smartObjectFile: { source: { url: artwork[0] } } },
      transform: { dimension: { width: 18, height: 12 } },
      layerEffects: random.pick([undefined, { dropShadow: [{ size: 3 }] }, { innerGlow: [{ size: 2 }] }]),
    }),
    add("text_layer", { text: { content: "Old", frame: { type: "point", origin: { x: 4, y: 30 } } } }),
  ];
  const output = { destination: { url }, mediaType: "image/vnd.adobe.photoshop", iccProfile: random.pick(PROFILES) };
  await createComposite({ image: { source: { url } }, edits: { layers }, outputs: [output] }, { systemFonts: false });
}

/** Three pictures of different sizes, and two more that are opaque and of one size, and so have one outline. */
async function writeArtwork(folder) {
  const pictures = [0, 1, 2].map((index) => picture(randomFrom(index), 12 + 5 * index, 20 - 4 * index));
  for (const seed of [3, 4]) {
    const { data, ...size } = picture(randomFrom(seed), 12, 20);
    pictures.push({ ...size, data: data.map((sample, i) => (i % 4 === 3 ? 255 : sample)) });
  }
  const paths = pictures.map((_, index) => join(folder, `artwork-${index}.png`));
  for (const [index, { data, ...size }] of pictures.entries())
    await sharp(data, { raw: { ...size, channels: 4 } }).toFile(paths[index]);
  return paths;
}

/** The requests of the sequences `from` to `from + count`. Each has a template of its own, which is put in `folder`. */
export async function* sequences(folder, from, count) {
  const artwork = await writeArtwork(folder);
  for (let number = from; number < from + count; number++) {
    const random = randomFrom(number);
    const url = join(folder, `${number}.psd`);
    await writeTemplate(random, url, artwork);
    // Every fiftieth is long enough for an edited layer to become steady again.
    const template = { ...(await describeTemplate(url)), artwork };
    const requests = randomSequence(random, template, JOBS_IN_A_SEQUENCE);
    yield* requests;
    if (number % 50 === 0) yield* [...new Array(34).fill(requests[0]), ...requests];
  }
}
