// Packs OpenCV's haarcascade_frontalface_alt.xml, which Debian has in opencv-data, into assets/faces/ with its licence.
// pack-face-cascade.mjs FILE.xml
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const xml = readFileSync(process.argv[2], "utf8");
const folder = new URL("../assets/faces/", import.meta.url);
const within = (text, tag) => [...text.matchAll(new RegExp(`<${tag}>(.*?)</${tag}>`, "gs"))].map(([, inner]) => inner);
const numbersIn = (text) => text.replace(/<.*?>/g, " ").trim().split(/\s+/).map(Number);

/** Three boxes each, as left, top, width, height and weight. A missing one weighs nothing. */
const features = within(xml, "rects").map((rects) => [...numbersIn(rects), 0, 0, 0, 0, 0].slice(0, 15));
const thresholds = within(xml, "stageThreshold").map(Number);
const stages = within(xml, "weakClassifiers").map((stage, index) => {
  const leaves = within(stage, "leafValues").map(numbersIn);
  const tests = within(stage, "internalNodes")
    .map(numbersIn)
    .map(([, , feature, limit], i) => [...features[feature], limit, ...leaves[i]]);
  return [tests.length, thresholds[index], ...tests.flat()];
});

mkdirSync(folder, { recursive: true });
writeFileSync(new URL("frontal.bin", folder), Float32Array.from([stages.length, ...stages.flat()]));
writeFileSync(new URL("LICENSE", folder), `${/<!--\n(.*?)-->/s.exec(xml)[1]}`);
