// Designers' real templates, when the reference files lie beside the checkout: a render, and a batch.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { openPsd } from "../dist/index.js";
import { corpusFiles, sharedPath } from "../scripts/corpus/files.mjs";
import { artworkFiles, runBatch } from "./batch.mjs";
import { alternate, CLI, median, once, pathTo, printRatio } from "./measure.mjs";

const [TEMPLATES, ROWS, ROUNDS] = [10, 30, 3];
const [LEAST_PIXELS, MOST_PIXELS] = [2e5, 5e6];

/** The first designs of a banner's size that have a visible text and a visible smart object, each by another author. */
export async function realTemplates() {
  const found = new Map();
  for (const { name, url } of corpusFiles("designs", "")) {
    const psd = await openPsd(url);
    const [text, picture] = ["text_layer", "smart_object_layer"].map((wanted) =>
      psd.find(({ type, shown }) => shown && type === wanted),
    );
    const [pixels, [author]] = [psd.width * psd.height, name.split("/")];
    if (text && picture && pixels >= LEAST_PIXELS && pixels <= MOST_PIXELS && !found.has(author))
      found.set(author, { url, text: `#${text.id}`, picture: `#${picture.id}` });
    await psd.close();
    if (found.size === TEMPLATES) break;
  }
  return [...found.values()];
}

export async function designs() {
  if (!existsSync(sharedPath("designs"))) return console.log("Real templates: the designs are not there");
  console.log(`Real templates: a render to JPEG, and ${ROWS} rows that change a text and a picture, on one worker`);
  const artwork = await artworkFiles(ROWS);
  const ratios = [];
  for (const { url, text, picture } of await realTemplates()) {
    const rows = artwork.map((file, i) => ({ [text]: `Article no. ${i}`, [picture]: file }));
    once([CLI, "render", url, "-o", "design.png"]);
    const sides = {
      render: () => once([CLI, "render", url, "-o", "design.jpg"]),
      batch: () => runBatch(url, rows, "--workers", 1),
      floor: () => once([pathTo("codec-floor.mjs"), ROWS, "design.png", ...artwork]),
    };
    const rounds = await alternate(sides, ROUNDS);
    const [render, batch] = ["render", "batch"].map((side) =>
      median(rounds.map((round) => round[side].seconds)).toFixed(2),
    );
    ratios.push(median(rounds.map(({ batch, floor }) => batch.cpu / floor.cpu)));
    console.log(
      `  ${basename(url).slice(0, 44).padEnd(46)}${render.padStart(7)} s${batch.padStart(8)} s for the batch`,
    );
  }
  printRatio("a batch's CPU against decoding and encoding", ratios);
}
