import { existsSync, readdirSync, readlinkSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createComposite, openPsd, startServer } from "../dist/index.js";
import { Kept, trimKept } from "../src/base/kept.js";
import {
  add,
  BLUE,
  box,
  decode,
  edit,
  exportFile,
  PSD,
  psdBytes,
  RED,
  render,
  scratchFolder,
  sourceOf,
  WHITE,
} from "./support/index.js";
import { COMPOSITE, download, getJson, runJob, SMALL_JOB } from "./support/mock.js";

const scratch = scratchFolder();
const svg = (side, body) =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}">${body}</svg>`);
const red = { solidColor: { red: 255, green: 0, blue: 0 } };

describe("time", () => {
  const grain = '<filter id="f"><feTurbulence baseFrequency=".9" numOctaves="9"/></filter>';
  const endless = svg(2000, grain + '<rect width="100%" height="100%" filter="url(#f)"/>'.repeat(500));

  test("an SVG that takes hours is ended with its job, and leaves the next ones free to run", async () => {
    for (let round = 0; round < 5; round++)
      await expect(exportFile(endless, {}, {}, { limits: { jobSeconds: 0.5 } })).rejects.toMatchObject({
        errorCode: "JOB_TIMEOUT",
      });
    expect((await render(svg(4, '<rect width="4" height="4" fill="red"/>'))).at(1, 1)).toEqual(RED);
  });

  test("or by an abort", () =>
    expect(exportFile(endless, {}, {}, { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
      name: "TimeoutError",
    }));
});

describe("memory", () => {
  const limits = { jobBytes: 60e6 };

  test("layers that each fit are refused when their sum does not", async () => {
    const picture = sourceOf(svg(10, '<rect width="10" height="10"/>'));
    const layers = (count) =>
      Array.from({ length: count }, () => add("layer", { image: { ...picture, placement: "fill" } }));
    const canvas = { width: 1200, height: 1200 };
    await expect(render(canvas, layers(60), {}, { limits })).rejects.toThrow('"jobBytes" limit');
    expect((await render(canvas, layers(2), {}, { limits })).width).toBe(1200);
  });

  test("what a job has let go of does not count", async () => {
    const image = { ...sourceOf(svg(10, '<rect width="10" height="10" fill="red"/>')), placement: "fill" };
    const again = Array.from({ length: 20 }, () => edit("layer", "Layer 1", { image }));
    expect((await render({ width: 1200, height: 1200 }, again, {}, { limits })).at(9, 9)).toEqual(RED);
  });

  test("a small picture of a huge canvas needs little", async () => {
    const corner = add("layer", { image: sourceOf(svg(1600, '<rect width="1600" height="800" fill="blue"/>')) });
    const picture = await render({ width: 8000, height: 6400, fill: red }, [corner], { width: 100 }, { limits });
    expect([picture.height, picture.at(17, 7), picture.at(22, 7), picture.at(17, 12), picture.at(99, 79)]).toEqual([
      80,
      BLUE,
      RED,
      RED,
      RED,
    ]);
  });

  test("a large SVG is drawn at the size of its frame", async () => {
    const image = { ...sourceOf(svg(20_000, '<rect width="10000" height="20000" fill="blue"/>')), placement: "fit" };
    const template = psdBytes(40, 40, [box("Back", [0, 0, 40, 40], WHITE), box("Frame", [0, 0, 40, 40], RED)]);
    const picture = await render(template, [edit("layer", "Frame", { image })], {}, { limits });
    expect([picture.at(17, 5), picture.at(22, 5)]).toEqual([BLUE, WHITE]);
  });

  test("what is kept between jobs counts by its decoded size, and the least recently used goes first", () => {
    const [kept, keys] = [new Kept(), [{}, {}, {}]];
    kept.set(keys[0], "first", 100 << 20);
    kept.set(keys[1], "second", 100 << 20);
    kept.get(keys[0]);
    kept.set(keys[2], "third", 100 << 20);
    trimKept();
    expect(keys.map((key) => kept.get(key))).toEqual(["first", undefined, "third"]);
  });
});

test("added layers take the lowest free numbers, also after a deletion", async () => {
  const fill = add("solid_color_layer", { fill: red });
  const layers = [
    fill,
    { ...fill, name: "Color Fill 3" },
    fill,
    fill,
    { name: "Color Fill 1", operation: { type: "delete" } },
    fill,
  ];
  const psd = await openPsd(
    (await exportFile({ width: 4, height: 4 }, { edits: { layers } }, { mediaType: PSD })).bytes,
  );
  expect(psd.layers.map(({ name }) => name.slice(-1)).join("")).toBe("14231");
});

describe.runIf(existsSync("/proc/self/fd"))("a file of over 16 MB", () => {
  function largeFile(name, color) {
    const path = join(scratch, name);
    writeFileSync(path, psdBytes(200, 200, [box("A", [0, 0, 200, 200], color)]));
    truncateSync(path, 17 << 20);
    return path;
  }

  function timesOpen(path) {
    const targetOf = (link) => existsSync(link) && readlinkSync(link);
    return readdirSync("/proc/self/fd").filter((fd) => String(targetOf(`/proc/self/fd/${fd}`)).startsWith(path)).length;
  }

  test.each(["close", Symbol.asyncDispose])("is closed by %s", async (method) => {
    const path = largeFile("closed.psd", RED);
    const psd = await openPsd(path);
    expect(timesOpen(path)).toBe(1);
    await psd[method]();
    expect(timesOpen(path)).toBe(0);
    await expect(psd.render()).rejects.toThrow("has been closed");
  });

  test("that is never closed makes way for others, and can still be drawn", async () => {
    const path = largeFile("forgotten.psd", RED);
    const documents = [];
    for (let i = 0; i < 300; i++) documents.push(await openPsd(path));
    expect(timesOpen(path)).toBeLessThanOrEqual(100);
    expect((await documents[0].render()).pixel(1, 1)).toEqual(RED);
    renameSync(largeFile("other.psd", BLUE), path);
    await expect(documents[1].render()).rejects.toThrow("it was changed while it was in use");
  });

  test("is closed when it is saved over, and its document goes on", async () => {
    const path = largeFile("saved.psd", RED);
    const psd = await openPsd(path);
    await createComposite({
      image: { width: 1, height: 1 },
      outputs: [{ destination: { url: path }, mediaType: PSD }],
    });
    expect([timesOpen(path), (await psd.render()).pixel(1, 1)]).toEqual([0, RED]);
  });
});

describe("a server with keys", () => {
  const as = (key) => ({ "x-api-key": key });

  test("lets a job use its storage without a key in the URL, and nobody else", async () => {
    const api = await startServer({ apiKeys: ["key"], threads: 1 });
    api.storage.put("in.psd", psdBytes(2, 2, [box("A", [0, 0, 2, 2], RED)]));
    const [source, destination] = ["in.psd", "out.png"].map((name) => ({ url: `${api.url}/storage/${name}` }));
    const { status } = await runJob(api, COMPOSITE, {
      image: { source },
      outputs: [{ destination, mediaType: "image/png" }],
    });
    const stranger = await fetch(source.url, { headers: { "x-psd-composite-storage": "guess" } });
    expect([status, (await decode(api.storage.get("out.png"))).at(0, 0), stranger.status]).toEqual([
      "succeeded",
      RED,
      403,
    ]);
    await api.close();
  });

  test("lists a key's jobs however many another has sent, and previews them small", async () => {
    const api = await startServer({ apiKeys: ["a", "b"], threads: 1 });
    const wide = {
      image: { width: 2400, height: 30, fill: red },
      outputs: [{ ...SMALL_JOB.outputs[0], mediaType: PSD }],
    };
    const { jobId } = await runJob(api, COMPOSITE, wide, as("a"));
    for (let i = 0; i < 3; i++) await runJob(api, COMPOSITE, SMALL_JOB, as("b"));
    expect(await getJson(`${api.url}/__mock/jobs?count=2`, as("a"))).toMatchObject([{ id: jobId }]);
    const preview = await decode(await download(`${api.url}/__mock/jobs/${jobId}/outputs/0?key=a`));
    expect([preview.width, preview.at(0, 0)]).toEqual([800, RED]);
    await api.close();
  });
});
