// Does toMatchPicture notice one wrong letter? In the designs, a seeded choice of texts of 10 px or more each get one
// letter changed. The reference is the same text drawn by us, so that nothing but the letter differs.
// wrong-letters.mjs [--changes N]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { JobError, openPsd } from "../../dist/index.js";
import { toMatchPicture } from "../../dist/testing.js";
import { randomFrom } from "../../test/fuzz/random.mjs";
import { corpusFiles, sharedPath } from "./files.mjs";

const { values } = parseArgs({ options: { changes: { type: "string", default: "200" } } });
const OPTIONS = { systemFonts: false, fontDirs: [sharedPath("designs/fonts")] };
const SMALLEST_PIXELS = 10;
const ALPHABETS = ["abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"];
const random = randomFrom(1);
const scratch = mkdtempSync(join(tmpdir(), "psd-composite-letters-"));

function smallestSize({ characterStyles, frame }) {
  const { f_yx = 0, f_yy = 1 } = frame?.matrix ?? {};
  return Math.min(...characterStyles.map(({ fontSize }) => fontSize)) * Math.hypot(f_yx, f_yy);
}

/** For each design that has any, its texts that can take a wrong letter. */
async function designsWithTexts() {
  const designs = [];
  for (const { name, url } of corpusFiles("designs", "")) {
    const psd = await openPsd(url, OPTIONS);
    const texts = [];
    for (const layer of psd.findAll(({ shown, type }) => shown && type === "text_layer")) {
      const { text } = await layer.describe();
      if (/[a-z\d]/i.test(text?.content ?? "") && smallestSize(text) >= SMALLEST_PIXELS)
        texts.push({ id: layer.id, words: text.content });
    }
    await psd.close();
    if (texts.length > 0) designs.push({ name, url, texts });
  }
  return designs;
}

function withWrongLetter(words) {
  const { 0: letter, index } = random.pick([...words.matchAll(/[a-z\d]/gi)]);
  const others = ALPHABETS.find((alphabet) => alphabet.includes(letter)).replace(letter, "");
  return words.slice(0, index) + random.pick(others) + words.slice(index + 1);
}

/** The design with each of the words in turn, or undefined if they are refused. */
async function picturesOf(url, id, wordings) {
  const psd = await openPsd(url, OPTIONS);
  const pictures = [];
  try {
    for (const words of wordings) {
      await psd.fill({ [`#${id}`]: words }, { textFit: "none" });
      pictures.push(Buffer.from(await psd.toBytes({ mediaType: "image/png", compression: "low" })));
    }
    return pictures;
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return undefined;
  } finally {
    await psd.close();
  }
}

const designs = await designsWithTexts();
const counts = { changes: 0, failed: 0, failedAsExact: 0, unseen: 0, refused: 0 };
const reference = join(scratch, "right.png");
const used = new Set();
const wanted = Number(values.changes);
while (counts.changes < wanted && counts.unseen + counts.refused < wanted) {
  const { name, url, texts } = random.pick(designs);
  const { id, words } = random.pick(texts);
  const wrongWords = withWrongLetter(words);
  const [wrong, right] = (await picturesOf(url, id, [wrongWords, words])) ?? [];
  // A letter that is covered, or lies off the canvas, gives the very same file.
  if (!wrong || wrong.equals(right)) {
    counts[wrong ? "unseen" : "refused"]++;
    continue;
  }
  writeFileSync(reference, right);
  const fails = async (options) => !(await toMatchPicture(wrong, reference, options)).pass;
  used.add(name);
  counts.changes++;
  counts.failedAsExact += Number(await fails({ match: "exact" }));
  if (await fails()) counts.failed++;
  else console.log(`passes: ${name} #${id}: ${JSON.stringify(wrongWords.slice(0, 80))}`);
}
rmSync(scratch, { recursive: true });

const { changes, failed, failedAsExact, unseen, refused } = counts;
console.log(`${unseen} more changes left every pixel as it was, and ${refused} were refused`);
console.log(`${failed} of ${changes} wrong letters in ${used.size} designs fail; with "exact", ${failedAsExact} do`);
process.exitCode = Number(failed < wanted);
