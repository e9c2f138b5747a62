import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createComposite, createPsd } from "../dist/index.js";
import { photo, sourceOf } from "./artwork.mjs";
import { alternate, CLI, once, pathTo, prepared, printRatio, printUsage, twiceAtOnce, WORK } from "./measure.mjs";

const ROWS = 200;
/** More than the workers' caches hold, so that each row decodes its own. */
const PICTURES = 200;

async function template() {
  const psd = await createPsd({ width: 1920, height: 1080, fill: "white" }, { systemFonts: false });
  const white = { rgb: { red: 32768, green: 32768, blue: 32768 } };
  const text = (content, y, fontSize) => ({
    content,
    frame: { type: "point", origin: { x: 90, y } },
    characterStyles: [
      { characterStyle: { font: { postScriptName: "LiberationSans-Bold" }, fontSize, fontColor: white } },
    ],
  });
  const dropShadow = [{ distance: 10, size: 24, opacity: 60 }];
  await psd.layer("Background").edit({ image: sourceOf(await photo(1920, 1080, 1).png().toBuffer()) });
  await psd.addLayer({
    adjustments: {
      type: "hue_saturation",
      hueSaturation: { hueSaturationAdjustments: [{ saturation: -30, lightness: -20 }] },
    },
  });
  await psd.addLayer({
    name: "Product",
    smartObject: { smartObjectFile: sourceOf(await photo(1000, 1000, 2).jpeg().toBuffer()) },
    transform: { dimension: { width: 720, height: 720 }, offset: { horizontal: 1100, vertical: 180 } },
    layerEffects: { dropShadow },
  });
  await psd.addLayer({ name: "Title", text: text("Title", 440, 110), layerEffects: { dropShadow } });
  await psd.addLayer({ name: "Price", text: text("Price", 640, 140), layerEffects: { stroke: [{ size: 4 }] } });
  return psd.toBytes();
}

const cellsOf = (row) => ({
  Title: `Article no. ${row}`,
  Price: `${row % 90}.${row % 10}9 €`,
  Product: `artwork-${row % PICTURES}.jpg`,
});

export const batchCommand = (template) => [
  CLI,
  "batch",
  template,
  "rows.jsonl",
  "-o",
  "rows/{row}.jpg",
  "--no-system-fonts",
];

/** Writes the rows that `batchCommand` reads, and empties its folder. */
export function prepareBatch(rows) {
  writeFileSync(`${WORK}rows.jsonl`, rows.map((row) => JSON.stringify(row)).join("\n"));
  rmSync(`${WORK}rows`, { recursive: true, force: true });
}

export function runBatch(template, rows, ...flags) {
  prepareBatch(rows);
  return once([...batchCommand(template), ...flags]);
}

export const rowsUpTo = (count, cells = cellsOf) => Array.from({ length: count }, (_, i) => cells(i + 1));

export async function artworkFiles(count = PICTURES) {
  const files = [];
  for (let i = 0; i < count; i++)
    files.push(await prepared(`artwork-${i}.jpg`, () => photo(1000, 1000, i).jpeg({ quality: 90 }).toBuffer()));
  return files;
}

export async function benchmarkRows() {
  await artworkFiles();
  return { template: await prepared("template.psd", template), rows: rowsUpTo(ROWS) };
}

async function singleRequest(row, mediaType) {
  const { Title, Price, Product } = cellsOf(row);
  const layers = [
    { name: "Title", text: { content: Title } },
    { name: "Price", text: { content: Price } },
    { name: "Product", smartObject: { smartObjectFile: { source: { url: Product } } } },
  ];
  const request = {
    image: { source: { url: "template.psd" } },
    edits: { layers },
    outputs: [{ destination: { embedded: "base64" }, mediaType }],
  };
  const { outputs } = await createComposite(request, { baseDir: WORK, systemFonts: false });
  return Buffer.from(outputs[0].destination.content, "base64");
}

export async function batches() {
  console.log(
    "A 1920 x 1080 template with a photo, an adjustment and effects; two texts and a smart object a row, to JPEG",
  );
  await prepared("template.psd", template);
  const artwork = await artworkFiles();
  writeFileSync(`${WORK}row.png`, await singleRequest(1, "image/png"));
  const codecs = [pathTo("codec-floor.mjs"), ROWS, "row.png", ...artwork];
  const rounds = await alternate({
    floor: () => once(codecs),
    one: () => runBatch("template.psd", rowsUpTo(ROWS), "--workers", 1),
    floors: () => twiceAtOnce(codecs),
    two: () => runBatch("template.psd", rowsUpTo(ROWS), "--workers", 2),
  });
  printUsage(`decoding and encoding alone, ${ROWS} rows`, rounds, "floor");
  printUsage(`${ROWS} rows, one worker`, rounds, "one");
  printUsage(`${ROWS} rows, two workers`, rounds, "two");
  let identical = 0;
  for (let row = 1; row <= ROWS; row++)
    identical += Number((await singleRequest(row, "image/jpeg")).equals(readFileSync(`${WORK}rows/${row}.jpg`)));
  const ourScaling = ({ one, two }) => one.seconds / two.seconds;
  const codecScaling = ({ floor, floors }) => (2 * floor.seconds) / floors.seconds;
  printRatio(
    "CPU against decoding and encoding",
    rounds.map(({ one, floor }) => one.cpu / floor.cpu),
    { atMost: 2 },
  );
  printRatio("two workers against one", rounds.map(ourScaling));
  printRatio("the same for decoding and encoding alone", rounds.map(codecScaling));
  printRatio(
    "our scaling against theirs",
    rounds.map((round) => ourScaling(round) / codecScaling(round)),
    { atLeast: 0.9 },
  );
  printRatio("share of files identical to single requests", identical / ROWS, { atLeast: 1 });
}

/** One run of each, since memory hardly drifts. The rows only switch a layer, so that there can be so many. */
export async function manyRows() {
  console.log("Dry runs of 10,000 and 100,000 rows");
  const dryRun = (count) => () =>
    runBatch(
      pathTo("../fixtures/banner.psd"),
      rowsUpTo(count, (row) => ({ "visible:Badge": row % 2 })),
      "--dry-run",
    );
  const rounds = await alternate({ few: dryRun(10_000), many: dryRun(100_000) }, 1);
  printUsage("10,000 rows", rounds, "few");
  printUsage("100,000 rows", rounds, "many");
  printRatio("memory for ten times the rows", rounds[0].many.megabytes / rounds[0].few.megabytes, { atMost: 1.1 });
}
