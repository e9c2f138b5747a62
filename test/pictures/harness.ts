// Reference pictures: each case draws a tiny input, and is compared with a PNG in the folder of its family.
// They are our own drawings. They guard against change, and say nothing about what Photoshop draws.
//
//   UPDATE_PICTURES=1 npx vitest run test/pictures/effects
//
// writes the pictures that are new or have changed, and a contact sheet in out/pictures/. Look at it before you commit.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { afterAll, describe, expect, test } from "vitest";
import { decode } from "../support/index.js";

const HERE = dirname(fileURLToPath(import.meta.url));
const OUT = join(HERE, "../../out/pictures");
const UPDATES = process.env.UPDATE_PICTURES === "1";
const TOLERANCE = 1;
const SHEET = { columns: 8, side: 160, caption: 22 };

const imageOf = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } });

async function writePng(path, image) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, await image.png({ compressionLevel: 9, adaptiveFiltering: true }).toBuffer());
}

/** Each pixel's worst channel. Colours are weighted by alpha, since what lies under a clear pixel cannot be seen. */
function errorsBetween(wanted, got) {
  const seen = ({ data }, at, c) => (c === 3 ? data[at + 3] : Math.round((data[at + c] * data[at + 3]) / 255));
  return Uint8Array.from({ length: wanted.width * wanted.height }, (_, i) =>
    Math.max(...[0, 1, 2, 3].map((c) => Math.abs(seen(wanted, i * 4, c) - seen(got, i * 4, c)))),
  );
}

/** How `got` differs from `wanted`, in words; undefined if it does not. */
function differenceOf(wanted, got) {
  if (wanted.width !== got.width || wanted.height !== got.height)
    return `is ${got.width} x ${got.height}, not ${wanted.width} x ${wanted.height}`;
  const wrong = errorsBetween(wanted, got).filter((error) => error > TOLERANCE);
  const worst = wrong.reduce((most, error) => Math.max(most, error), 0);
  return wrong.length > 0 ? `differs in ${wrong.length} pixels, by up to ${worst} levels` : undefined;
}

function errorPicture(wanted, got) {
  const grays = errorsBetween(wanted, got).map((error) => Math.min(255, error * 8));
  return { ...wanted, data: Uint8Array.from([...grays].flatMap((gray) => [gray, gray, gray, 255])) };
}

/** Enlarged pictures in rows, each over its name. */
async function sheetOf(entries) {
  const { side, caption } = SHEET;
  const columns = Math.min(SHEET.columns, entries.length);
  const cells = entries.map(async ([name, picture], i) => {
    const [left, top] = [(i % columns) * (side + 4), Math.floor(i / columns) * (side + caption)];
    const enlarged = imageOf(picture).resize(side, side, { fit: "inside", kernel: "nearest" });
    const text = name.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`);
    const label = `<svg width="${side}" height="${caption}"><text y="13" font-size="11">${text}</text></svg>`;
    return [
      { input: await enlarged.png().toBuffer(), left, top },
      { input: Buffer.from(label), left, top: top + side },
    ];
  });
  const [width, height] = [columns * (side + 4), Math.ceil(entries.length / columns) * (side + caption)];
  const paper = sharp({ create: { width, height, channels: 3, background: "#ccc" } });
  return paper.composite((await Promise.all(cells)).flat());
}

async function check(family, name, got) {
  const path = join(HERE, family, `${name}.png`);
  const wanted = existsSync(path) ? await decode(readFileSync(path)) : undefined;
  const difference = wanted ? differenceOf(wanted, got) : "has no reference; UPDATE_PICTURES=1 writes one";
  if (!difference) return;
  if (UPDATES) return writePng(path, imageOf(got));
  const isSameSize = wanted?.width === got.width && wanted?.height === got.height;
  const panels = { reference: wanted, drawn: got, "error x 8": isSameSize && errorPicture(wanted, got) };
  const report = join(OUT, family, `${name}.png`);
  await writePng(report, await sheetOf(Object.entries(panels).filter(([, picture]) => picture)));
  expect.fail(`${family}/${name} ${difference}. See ${report}`);
}

/**
 * Declares the tests of one family. `cases` maps each file name to a function that gives `{ width, height, data }`,
 * as `render` and `decode` of test/support do.
 */
export function referencePictures(family, cases) {
  describe(family, () => {
    const drawn = [];
    test.each(Object.keys(cases))("%s", async (name) => {
      const picture = await cases[name]();
      drawn.push([name, picture]);
      await check(family, name, picture);
    });

    test("has no picture without a case", () => {
      const folder = join(HERE, family);
      const strays = readdirSync(folder).filter((file) => !Object.hasOwn(cases, file.replace(/\.png$/, "")));
      if (UPDATES) for (const file of strays) rmSync(join(folder, file));
      else expect(strays).toEqual([]);
    });

    afterAll(async () => {
      if (UPDATES && drawn.length > 0) await writePng(join(OUT, `${family}.png`), await sheetOf(drawn));
    });
  });
}
