import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { HAS_BROWSER, startBrowser } from "../support/browser.js";
import { GREEN, pngBytes } from "../support/index.js";
import { shop, TOO_LONG } from "./support.js";

const MARKUP = '</script><img src=x onerror="document.title=1">$&';

describe.skipIf(!HAS_BROWSER)("the report in a browser (needs Chromium)", () => {
  let browser: Awaited<ReturnType<typeof startBrowser>>;
  beforeAll(async () => {
    browser = await startBrowser();
  });
  afterAll(() => browser.close());

  /** Offline, with every error and request noted. */
  async function opened(path) {
    const page = await (await browser.newContext({ offline: true })).newPage();
    const trouble = [];
    page.on("pageerror", ({ message }) => trouble.push(message));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || trouble.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    return { page, trouble, titles: () => page.locator("h2").allTextContents() };
  }

  /** Left, top, width and height of a row's first outline, in the pixels of its picture. */
  async function outlineIn(article) {
    const width = await article.locator("img").evaluate((image) => image.decode().then(() => image.naturalWidth));
    const [picture, box] = [
      await article.locator("img").boundingBox(),
      await article.locator(".outline").first().boundingBox(),
    ];
    return [box.x - picture.x, box.y - picture.y, box.width, box.height].map((length) =>
      Math.round((length * width) / picture.width),
    );
  }

  const tiny = async () => ({ "tiny.png": await pngBytes(4, 4, GREEN) });

  test("has the rows to look at first, with pictures, cells and outlined warnings, and filters them", async () => {
    const job = shop(await tiny());
    const rows = [
      { sku: "fine #1", Title: "One", [MARKUP]: MARKUP },
      { sku: "long", Title: TOO_LONG },
      { sku: "tiny", Photo: "tiny.png" },
      { sku: "gone", Photo: "gone.png" },
    ];
    await job.run({ rows, output: { path: "out/{sku}.png", width: 400 }, report: "pages/report.html" });
    const { page, trouble, titles } = await opened(job.at("pages/report.html"));
    expect(await titles()).toEqual(["row 4 failed", "row 2 needs a look", "row 3 needs a look", "row 1 done"]);
    const [failed, long, small, fine] = await page.locator("article").all();
    expect(await failed.textContent()).toMatch(/Cannot read .*gone\.png/);
    expect(await long.locator("li").textContent()).toMatch(/^Text does not fit .*text_overflow.*Layer “Title”/);
    expect(await outlineIn(small)).toEqual([0, 0, 80, 80]);
    await fine.scrollIntoViewIfNeeded();
    expect(await fine.locator("img").evaluate((image) => image.decode().then(() => image.naturalWidth))).toBe(400);
    expect(await fine.locator("dt, dd").allTextContents()).toEqual(["sku", "fine #1", "Title", "One", MARKUP, MARKUP]);

    await page.getByLabel("Show").selectOption({ label: "low_resolution (1)" });
    expect(await titles()).toEqual(["row 3 needs a look"]);
    await page.getByLabel("Show").selectOption("all");
    await page.getByLabel("Find").fill("too MANY");
    expect([await titles(), await page.title(), trouble]).toEqual([["row 2 needs a look"], "Batch report", []]);
  });

  test("outlines a layer on an output that shows a part of the canvas, in a format that browsers lack", async () => {
    const job = shop(await tiny());
    const output = { path: "out/{row}.tif", layers: [{ name: "Photo" }] };
    await job.run({ rows: [{ Photo: "tiny.png" }], output, scale: 2, report: "report.html" });
    expect(await outlineIn((await opened(job.at("report.html"))).page.locator("article"))).toEqual([0, 0, 80, 80]);
  });

  test("shows 10,000 rows a page at a time", async () => {
    const job = shop();
    // Rows that fail before they are drawn are quick to make.
    const rows = Array.from({ length: 10_000 }, (_, i) => ({ sku: `item ${i + 1}`, "opacity:Photo": "much" }));
    await job.run({ rows, report: "report.html" });
    const { page, titles } = await opened(job.at("report.html"));
    await page.getByRole("button", { name: "Next" }).click();
    expect([await page.getByRole("status").textContent(), (await titles()).length]).toEqual([
      "51 to 100 of 10,000",
      50,
    ]);
    await page.getByLabel("Find").fill("item 9876");
    expect(await titles()).toEqual(["row 9876 failed"]);
  });
});
