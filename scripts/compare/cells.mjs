// node scripts/compare/cells.mjs [--min-agree PERCENT]
// Compares the words that a batch puts into a layer with what LibreOffice shows for the same cells, in five locales.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { batch, createPsd, openPsd } from "../../dist/index.js";
import { xlsxOf } from "../../test/support/workbooks.mjs";
import { AS_IN_EXCEL, PAIRS } from "./cell-formats.mjs";

const { values: options } = parseArgs({ options: { "min-agree": { type: "string", default: "97" } } });
const scratch = mkdtempSync(join(tmpdir(), "psd-composite-"));
const JOB = { systemFonts: false };

async function makeTemplate() {
  const psd = await createPsd({ width: 64, height: 16 }, JOB);
  await psd.addLayer({ type: "text_layer", name: "Cell", text: { content: "Old" } });
  await psd.save(join(scratch, "template.psd"));
  return join(scratch, "template.psd");
}

function shownByLibreOffice(workbook, locale) {
  const profile = join(scratch, "profile");
  mkdirSync(join(profile, "user"), { recursive: true });
  const setting = `<prop oor:name="ooSetupSystemLocale"><value>${locale}</value></prop>`;
  writeFileSync(
    join(profile, "user", "registrymodifications.xcu"),
    `<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">${setting}</item></oor:items>`,
  );
  // Commas, quotes, UTF-8, and each cell as it is shown.
  const filter = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true";
  const flags = [`-env:UserInstallation=${pathToFileURL(profile)}`, "--headless", "--convert-to", filter];
  execFileSync("soffice", [...flags, "--outdir", scratch, workbook], { stdio: "ignore" });
  return parse(readFileSync(workbook.replace(/xlsx$/, "csv")), { from: 2 }).map(([, cell]) => cell);
}

async function* drawnByUs(template, workbook, locale) {
  const output = join(scratch, "{n}.psd");
  for await (const { files, warnings, error } of batch(template, workbook, { ...JOB, output, locale, workers: 1 })) {
    if (error) throw new Error(error.message);
    const layer = (await openPsd(readFileSync(files[0]), JOB)).layer("Cell");
    const text = layer.visible ? (await layer.describe()).text.content : "";
    yield { text, warning: warnings.find(({ code }) => code === "cell_guessed")?.message };
  }
}

/** Padding at the ends is not drawn, and all spaces look alike. */
const asSeen = (text) => text.replace(/\s/g, " ").trim();

const counts = { agree: 0, warned: 0, excel: 0, silent: 0 };
try {
  const template = await makeTemplate();
  for (const [locale, pairs] of Object.entries(PAIRS)) {
    const workbook = join(scratch, `${locale}.xlsx`);
    const before = '<cols><col min="2" max="2" width="60" customWidth="1"/></cols>';
    writeFileSync(workbook, xlsxOf([["n", "Cell"], ...pairs.map((pair, i) => [i, pair])], { before }));
    const theirs = shownByLibreOffice(workbook, locale);
    let index = 0;
    for await (const { text, warning } of drawnByUs(template, workbook, locale)) {
      const [[value, format], expected] = [pairs[index], theirs[index++]];
      const rule = AS_IN_EXCEL.find((of) => of.locale.test(locale) && of.format.test(format) && of.ours.test(text));
      const difference = warning ? "warned" : rule ? "excel" : "silent";
      const verdict = asSeen(text) === asSeen(expected) ? "agree" : difference;
      counts[verdict]++;
      if (verdict !== "agree")
        console.log(
          `${verdict}${verdict === "excel" ? ` (${rule.what})` : ""} ${locale} ${value} as ${format}: "${text}", not "${expected}"`,
        );
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
const total = Object.values(counts).reduce((sum, count) => sum + count);
const share = (100 * counts.agree) / total;
console.log(
  `${total} cells: ${counts.agree} agree with LibreOffice (${share.toFixed(1)}%), ${counts.warned} differ with a warning, ${counts.excel} are spelled as in Excel, ${counts.silent} differ otherwise`,
);
process.exitCode = counts.silent === 0 && share >= Number(options["min-agree"]) ? 0 : 1;
