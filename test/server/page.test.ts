import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { HAS_BROWSER, startBrowser } from "../support/browser.js";
import { ROOT } from "../support/cli.js";
import { add, edit, PSD } from "../support/index.js";
import { COMPOSITE, runJob, SMALL_JOB } from "../support/mock.js";

const MARKUP = '<img src=x onerror="document.title=1">';

test.skipIf(!HAS_BROWSER)("the page shows jobs as text and pictures, and resends one (needs Chromium)", async () => {
  const api = await startServer({ systemFonts: false });
  const browser = await startBrowser();
  try {
    const text = { content: "Sale", frame: { type: "point", origin: { x: 20, y: 60 } } };
    const outputs = [...SMALL_JOB.outputs, { destination: { validityPeriod: 60 }, mediaType: PSD }];
    await runJob(api, COMPOSITE, {
      image: { width: 240, height: 100 },
      edits: { layers: [add("text_layer", { name: MARKUP, text })] },
      outputs,
    });
    await runJob(api, COMPOSITE, { ...SMALL_JOB, edits: { layers: [edit("layer", MARKUP)] } });
    const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
    const problems = [];
    page.on("pageerror", (error) => problems.push(error));
    await page.goto(api.url);
    await page.locator("article img").nth(1).waitFor();
    expect(await page.locator("li.warning").first().textContent()).toContain(MARKUP);
    expect(await page.locator("article .timing").first().textContent()).toMatch(/ran \d+ ms/);

    await page.getByRole("button", { name: "Edit and resend" }).nth(1).click();
    await page.fill("#body", (await page.inputValue("#body")).replace('"width": 240', '"width": 120'));
    await page.getByRole("button", { name: "Send", exact: true }).click();
    await page.waitForFunction(() => [...document.images].filter((image) => image.naturalWidth).length === 4);
    expect(await page.evaluate(() => [...document.images].map((image) => image.naturalWidth))).toEqual([
      120, 120, 240, 240,
    ]);
    expect([await page.title(), problems]).toEqual(["psd-composite", []]);
    mkdirSync(`${ROOT}out`, { recursive: true });
    await page.screenshot({ path: `${ROOT}out/page.png` });
  } finally {
    await browser.close();
    await api.close();
  }
});
