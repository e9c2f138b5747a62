import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { signTemplateUrl, startServer } from "../../dist/index.js";
import { HAS_BROWSER, startBrowser } from "../support/browser.js";
import { ROOT } from "../support/cli.js";
import { BLUE, box, decode, GREEN, pngBytes, psdBytes, RED, scratchFolder } from "../support/index.js";
import { listen } from "../support/web.js";
import { filled, label, OPTIONS, placed, saved, templateOf } from "../templates/support.js";

const scratch = scratchFolder();
const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(80, 40, color)));
const card = await templateOf(
  [],
  [placed("Photo", green), label("Name", "Anna", [20, 100]), label("width", "Wide", [20, 160])],
);
const plain = (color) => psdBytes(8, 8, [box("Dot", [0, 0, 8, 8], color)]);
saved(scratch, "outside.psd", card);
saved(scratch, "outside.png", blue);

let servers = 0;
async function serve(options = {}) {
  const folder = join(scratch, String(++servers));
  mkdirSync(folder);
  saved(folder, "card.psd", card);
  const api = await startServer({ ...OPTIONS, templates: folder, threads: 1, ...options });
  onTestFinished(api.close);
  return { ...api, folder, call: (path, init) => fetch(`${api.url}/templates${path}`, init) };
}

const bytesOf = async (answer) => Buffer.from(await answer.arrayBuffer());
const cornerOf = async (answer) => (await decode(await bytesOf(answer))).at(4, 4);
const refusalOf = async (answer) => `${answer.status} ${await answer.text()}`;
const asJson = (row) => ({
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify(row),
});

function asForm(fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields))
    body.append(name, typeof value === "string" ? value : new File([value], "upload"));
  return { method: "POST", body };
}

test("templates are listed and described, here and in the OpenAPI document", async () => {
  const { call, folder, url } = await serve();
  for (const name of ["Größe v1.2.psd", "notes.txt", ".hidden.psd"]) saved(folder, name, plain(RED));
  const list = await (await call("")).json();
  expect(list.map(({ name }) => name)).toEqual(["Größe v1.2", "card"]);
  expect(await (await fetch(list[0].url)).json()).toEqual({ name: "Größe v1.2", width: 8, height: 8, columns: [] });
  expect(await cornerOf(await fetch(`${list[0].url}.png`))).toEqual(RED);
  expect((await (await call("/card")).json()).columns.map(({ name }) => name)).toEqual(["width", "Name", "Photo"]);
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  expect(Object.keys(paths).filter((path) => path.startsWith("/templates"))).toHaveLength(3);
});

test("a query, JSON and a form give the picture of fill, and an option is no layer", async () => {
  const { call } = await serve();
  const psd = await filled(card, { Name: "Zoë & Bo", width: "300" }, { scale: 2 });
  const wanted = Buffer.from(await psd.toBytes({ mediaType: "image/png", width: 100 }));
  const fields = { Name: "Zoë & Bo", width: "300", "--width": "100", "--scale": "2" };
  for (const answer of [
    await call(`/card.png?${new URLSearchParams(fields)}`),
    await call("/card.png?--width=100&--scale=2", asJson({ Name: "Zoë & Bo", width: 300 })),
    await call("/card.png", asForm(fields)),
  ])
    expect([answer.headers.get("content-type"), wanted.equals(await bytesOf(answer))]).toEqual(["image/png", true]);
  expect(await cornerOf(await call("/card.png", asForm({ Photo: blue })))).toEqual(BLUE);
  expect((await bytesOf(await call("/card.jpg"))).toString("hex", 0, 2)).toBe("ffd8");
});

test("a picture has its warnings in a header, and an ETag", async () => {
  const { call } = await serve();
  const path = `/card.png?Name=${"Ж".repeat(60)}`;
  const { headers } = await call(path);
  expect(JSON.parse(headers.get("x-warnings"))).toMatchObject([
    { code: "text_overflow", layer: "Name" },
    { code: "edit_hidden" },
  ]);
  const known = { headers: { "if-none-match": headers.get("etag") } };
  expect([(await call(path, known)).status, (await call("/card.png", known)).status]).toEqual([304, 200]);
});

test("what is wrong with a call is a 4xx that names it", async () => {
  const { call } = await serve();
  for (const [path, init, wanted] of [
    ["/card.png?Nmae=Bo", undefined, /^422 .*Nmae/],
    ["/card.png?color:Name=nocolour", undefined, /^422 .*color:Name/],
    ["/card.png?Name=a&Name=b", undefined, /^422 .*Name.*twice/],
    ["/card.png?--widht=9", undefined, /^422 .*--widht/],
    ["/card.png?--text-fit=squeeze", undefined, /^422 .*--text-fit/],
    ["/card.png?--comp=Night", undefined, /^422 .*Night/],
    ["/card.gif", undefined, /^422 .*card.gif/],
    ["/none.png", undefined, /^404 .*none/],
    ["/card.png", asForm({ Photo: new Uint8Array(9) }), /^422 .*Photo/],
    ["/card.png", asJson({ Name: { first: "Bo" } }), /^422 .*Name/],
    ["/card.png", asJson([]), /^400 /],
    ["/card.png", { method: "POST", body: "Name" }, /^415 /],
    ["/card.png", asJson({ Name: "a".repeat(2001) }), /^413 .*Name.*textLength/],
    ["/card.png?--width=4097", undefined, /^413 .*--width/],
    ["/card.png?--scale=11", undefined, /^413 .*--scale/],
  ])
    expect(await refusalOf(await call(path, init))).toMatch(wanted);
  const small = await serve({ maxBodyBytes: 100, limits: { textLength: 3 } });
  expect((await small.call("/card.png", asForm({ Photo: blue }))).status).toBe(413);
  expect((await small.call("/card.png?Name=Bert")).status).toBe(413);
});

test("a cell reaches only the root and the allowed hosts, and a name stays in the folder", async () => {
  const reached = [];
  const host = await listen((request, response) => reached.push(request) && response.end(blue));
  const withPhoto = (api, Photo) => api.call(`/card.png?${new URLSearchParams({ Photo })}`);
  const closed = await serve();
  for (const place of [join(scratch, "outside.png"), join(closed.folder, "card.psd"), host.url])
    expect(await refusalOf(await withPhoto(closed, place))).toMatch(/^422 .*url_not_allowed/);
  expect(reached).toEqual([]);
  symlinkSync(join(scratch, "outside.psd"), join(closed.folder, "link.psd"));
  for (const name of ["..%2Foutside.png", "..%5Coutside.png", "link.png"])
    expect((await closed.call(`/${name}`)).status).toBe(404);

  const root = join(scratch, "root");
  mkdirSync(root);
  saved(root, "inside.png", blue);
  const open = await serve({ root, allowedHosts: [new URL(host.url).host] });
  for (const place of ["inside.png", host.url]) expect(await cornerOf(await withPhoto(open, place))).toEqual(BLUE);
  expect(await refusalOf(await withPhoto(open, "../outside.png"))).toMatch(/^422 .*outside the server's root/);
});

test("with keys, a call needs one, or a GET the signature of its path and query", async () => {
  const { call, url } = await serve({ apiKeys: ["one", "two"] });
  const signed = signTemplateUrl(`${url}/templates/card.png?Name=Zoë Bo`, "two");
  const statusOf = async (...given) => (await fetch(...given)).status;
  for (const path of ["", "/card", "/card.png", "/card.png?key=three"]) expect((await call(path)).status).toBe(403);
  expect((await call("/card.png?key=one")).status).toBe(200);
  expect((await call("/card.png", { headers: { "x-api-key": "two" } })).status).toBe(200);
  expect([await statusOf(signed), signed.includes("two")]).toEqual([200, false]);
  expect(await statusOf(url + signTemplateUrl("/templates/card.png", "one"))).toBe(200);
  const forged = [signed.replace("Bo", "Bob"), `${signed}&--width=9`, signed.replace(".png", ".psd")];
  for (const other of [...forged, signTemplateUrl(signed, "three")]) expect(await statusOf(other)).toBe(403);
  expect(await statusOf(signed, asJson({ width: "x" }))).toBe(403);
});

test("a template that is saved anew is picked up, but not while it is half written", async () => {
  const { call, folder } = await serve();
  const [path, next] = [join(folder, "dot.psd"), plain(BLUE)];
  writeFileSync(path, next.subarray(0, 20));
  expect(await refusalOf(await call("/dot.png"))).toMatch(/^503 .*cannot be read/);
  writeFileSync(path, plain(RED));
  expect(await cornerOf(await call("/dot.png"))).toEqual(RED);
  for (const share of [0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99]) {
    writeFileSync(path, next.subarray(0, Math.floor(share * next.length)));
    expect(await cornerOf(await call("/dot.png")), String(share)).toEqual(RED);
  }
  writeFileSync(path, next);
  expect(await cornerOf(await call("/dot.png"))).toEqual(BLUE);
  rmSync(path);
  expect((await call("/dot.png")).status).toBe(404);
});

test("more templates than stay loaded are all drawn, and only the last used are held", async () => {
  const { call, folder } = await serve();
  const reds = Array.from({ length: 40 }, (_, i) => 5 * i);
  for (const red of reds) saved(folder, `${red}.psd`, plain([red, 0, 0, 255]));
  expect(await Promise.all(reds.map(async (red) => (await cornerOf(await call(`/${red}.png`)))[0]))).toEqual(reds);
  for (const red of reds) await call(`/${red}`);
  for (const red of [0, 195]) saved(folder, `${red}.psd`, "half written");
  expect([(await call("/195.png")).status, (await call("/0.png")).status]).toEqual([200, 503]);
});

test("overload is a 503 at once, and a caller that leaves frees its place", async () => {
  const downloads = [];
  const host = await listen((request) => downloads.push(request));
  const { call } = await serve({ maxQueuedJobs: 1, allowedHosts: [new URL(host.url).host] });
  const leaver = new AbortController();
  const slow = call(`/card.png?Photo=${host.url}`, { signal: leaver.signal }).catch(() => {});
  await vi.waitUntil(() => downloads.length > 0, 20_000);
  const refused = await call("/card.png");
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "1"]);
  leaver.abort();
  await slow;
  await expect.poll(async () => (await call("/card.png")).status, { timeout: 20_000 }).toBe(200);
});

test.skipIf(!HAS_BROWSER)("the page fills in a template by keyboard on a narrow screen (needs Chromium)", async () => {
  const { url, folder, call } = await serve();
  saved(folder, "a dot.psd", plain(RED));
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error));
  await page.goto(url);
  await page.getByAltText("a dot, filled in").waitFor();
  for (const key of ["Tab", "Tab", "ArrowDown"]) await page.keyboard.press(key);
  await page.getByAltText("card, filled in").waitFor();
  for (const key of ["Tab", "Tab", "Control+A"]) await page.keyboard.press(key);
  await page.keyboard.type(`<b>it's ${"W".repeat(30)}`);
  await page.locator("#warnings li.warning").waitFor();
  await expect.poll(() => page.inputValue("#url")).toMatch(/card\.jpg\?Name=%3Cb%3Eit%27s\+W{30}$/);

  await page.setInputFiles("input[name=Photo]", saved(scratch, "blue.png", blue));
  await page.selectOption("#format", "png");
  await page.locator("#download[download='card.png']").waitFor();
  expect(await page.inputValue("#curl")).toMatch(
    /^curl -F 'Photo=@"blue.png"' 'http.*card\.png\?Name=.*' -o 'card.png'$/,
  );
  const [download] = await Promise.all([page.waitForEvent("download"), page.press("#download", "Enter")]);
  const wanted = await bytesOf(await call("/card.png", asForm({ Name: `<b>it's ${"W".repeat(30)}`, Photo: blue })));
  expect(wanted.equals(Buffer.concat(await (await download.createReadStream()).toArray()))).toBe(true);
  expect([await page.evaluate(() => document.documentElement.scrollWidth), problems]).toEqual([360, []]);
  mkdirSync(`${ROOT}out`, { recursive: true });
  await page.screenshot({ path: `${ROOT}out/templates.png` });
});
