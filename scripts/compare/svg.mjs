// node scripts/compare/svg.mjs [--each N] [--only REGEX] [--diff DIR]
// Compares our drawing of SVG files with Chromium's: N from each of some icon packages, and one for each feature.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";
import sharp from "sharp";
import { createPsd } from "../../dist/index.js";
import { writeFeatures } from "./svg-features.mjs";

/** Each with its version, and the folder of its pictures. */
const PACKAGES = {
  devicon: ["2.17.0", "icons"],
  "simple-icons": ["16.38.0", "icons"],
  "flag-icons": ["7.6.0", "flags"],
  "@twemoji/svg": ["15.0.0", "."],
  "bootstrap-icons": ["1.13.2", "icons"],
};
/** Both draw an icon at twice the size that it is judged at, since each has its own shortcut for a line under a pixel. */
const [ICON_SIDE, JUDGED_ICON_SIDE] = [480, 240];
/**
 * More than this share of pixels, each off by so many levels from all that the other picture has within one pixel.
 * Chromium rounds a baseline to a whole pixel, and measures a curve only to about one.
 */
const VISIBLE = { share: 0.0005, levels: 24 };

const text = { type: "string" };
const { values: options } = parseArgs({ options: { each: { ...text, default: "50" }, only: text, diff: text } });
const scratch = mkdtempSync(join(tmpdir(), "psd-composite-"));

function icons() {
  const prefix = fileURLToPath(new URL("../../build/icons", import.meta.url));
  const wanted = Object.entries(PACKAGES).map(([name, [version]]) => `${name}@${version}`);
  mkdirSync(prefix, { recursive: true });
  if (!Object.keys(PACKAGES).every((name) => existsSync(join(prefix, "node_modules", name))))
    execFileSync("npm", ["install", "--prefix", prefix, "--ignore-scripts", "--no-audit", "--no-fund", ...wanted]);
  return Object.entries(PACKAGES).flatMap(([name, [, inner]]) => {
    const folder = join(prefix, "node_modules", name, inner);
    const files = readdirSync(folder, { recursive: true })
      .filter((path) => path.endsWith(".svg"))
      .sort();
    const count = Math.min(files.length, Number(options.each));
    return Array.from({ length: count }, (_, i) => join(folder, files[Math.floor((i * files.length) / count)]));
  });
}

/** An icon is fitted into a square. A feature has the size that the browser gives it. */
async function drawnByChromium(page, path, isIcon) {
  const url = pathToFileURL(path).href;
  if (isIcon) {
    await page.evaluate((source) => Object.assign(document.images[0], { src: source }).decode(), url);
    return page.screenshot({ clip: { x: 0, y: 0, width: ICON_SIDE, height: ICON_SIDE } });
  }
  await page.goto(url);
  const size = await page.evaluate(async () => {
    await document.fonts.ready;
    const { width, height } = getComputedStyle(document.documentElement);
    return { width: Math.round(Number.parseFloat(width)), height: Math.round(Number.parseFloat(height)) };
  });
  return page.screenshot({ clip: { x: 0, y: 0, ...size } });
}

async function drawnByUs(url, { width, height }) {
  const psd = await createPsd({ width, height }, { systemFonts: false });
  await psd.addLayer({ type: "layer", image: { source: { url }, placement: "fit" } });
  const { data } = await psd.render();
  const png = await sharp(data, { raw: { width, height, channels: 4 } })
    .flatten({ background: "#fff" })
    .png()
    .toBuffer();
  return { png, warnings: psd.warnings.filter(({ code }) => code !== "font_substituted") };
}

async function shareThatDiffers(pictures, { width, height }) {
  const [a, b] = await Promise.all(
    pictures.map((png) => sharp(png).resize(width, height).removeAlpha().blur(0.8).raw().toBuffer()),
  );
  const steps = [-1, 0, 1].flatMap((down) => [-1, 0, 1].map((across) => 3 * (down * width + across)));
  const isOutside = (one, other, at) => {
    if (Math.abs(one[at] - other[at]) <= VISIBLE.levels) return false;
    const around = steps.map((step) => other[at + step] ?? other[at]);
    return one[at] < Math.min(...around) - VISIBLE.levels || one[at] > Math.max(...around) + VISIBLE.levels;
  };
  let count = 0;
  for (let at = 0; at < a.length; at += 3)
    if ([at, at + 1, at + 2].some((sample) => isOutside(a, b, sample) || isOutside(b, a, sample))) count++;
  return count / (width * height);
}

async function judge(path, theirs, isIcon) {
  const size = await sharp(theirs).metadata();
  const { png, warnings, error } = await drawnByUs(path, size).catch((error) => ({ error }));
  if (error) return ["refused", error.message];
  const share = await shareThatDiffers(
    [theirs, png],
    isIcon ? { width: JUDGED_ICON_SIDE, height: JUDGED_ICON_SIDE } : size,
  );
  const [said, amount] = [warnings[0]?.message, `${(100 * share).toFixed(2)}% of the pixels`];
  if (share <= VISIBLE.share) return said ? ["alike, with a warning", said] : ["alike"];
  if (options.diff)
    await sharp([theirs, png], { join: { across: 2, shim: 4 } }).toFile(join(options.diff, `${basename(path)}.png`));
  return said ? ["different, with a warning", `${amount}: ${said}`] : ["different in silence", amount];
}

/** Gives the browser the bundled fonts alone, unhinted, as a job without the system's has them. */
function fontSettings() {
  const kinds = { serif: "Serif", "sans-serif": "Sans", monospace: "Mono" };
  const aliases = Object.entries({ ...kinds, "Times New Roman": "Serif", Arial: "Sans", Monospace: "Mono" }).map(
    ([name, kind]) =>
      `<alias binding="same"><family>${name}</family><prefer><family>Liberation ${kind}</family></prefer></alias>`,
  );
  const folder = fileURLToPath(new URL("../../fonts", import.meta.url));
  const unhinted = '<match target="font"><edit name="hinting"><bool>false</bool></edit></match>';
  const settings = `<dir>${folder}</dir><cachedir>${scratch}</cachedir>${aliases.join("")}${unhinted}`;
  writeFileSync(join(scratch, "fonts.conf"), `<fontconfig>${settings}</fontconfig>`);
  return { ...process.env, FONTCONFIG_FILE: join(scratch, "fonts.conf") };
}

const executablePath = process.env.CHROMIUM ?? ["/usr/bin/chromium", "/usr/bin/chromium-browser"].find(existsSync);
const args = ["--font-render-hinting=none", "--disable-lcd-text"];
const browser = await chromium.launch({
  executablePath,
  args,
  env: fontSettings(),
  chromiumSandbox: process.getuid?.() !== 0,
});
try {
  if (options.diff) mkdirSync(options.diff, { recursive: true });
  const page = await browser.newPage({ viewport: { width: 600, height: ICON_SIDE } });
  // Only a page that is a file may show files.
  const square = `width:${ICON_SIDE}px;height:${ICON_SIDE}px;object-fit:contain`;
  writeFileSync(join(scratch, "icon.html"), `<body style="margin:0"><img style="${square}">`);
  await page.goto(pathToFileURL(join(scratch, "icon.html")).href);
  for (const [group, paths] of Object.entries({ icons: icons(), features: await writeFeatures(scratch) })) {
    const counts = {};
    for (const path of paths.filter((each) => new RegExp(options.only ?? "").test(each))) {
      const isIcon = group === "icons";
      const [verdict, detail] = await judge(path, await drawnByChromium(page, path, isIcon), isIcon);
      counts[verdict] = (counts[verdict] ?? 0) + 1;
      if (detail) console.log(`${basename(path)}: ${verdict}: ${detail.replaceAll(path, "it")}`);
    }
    console.log(group, counts);
    if (counts["different in silence"] || counts.refused) process.exitCode = 1;
  }
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
