import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openPsd } from "../../dist/index.js";
import { decode } from "../support/index.js";

// `scripts/make-released-files.mjs` writes these, with a released version.
const folder = new URL("released/", import.meta.url);
const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".psd"));

describe.each(files)("%s", (name) => {
  const bytes = readFileSync(new URL(name, folder));
  const open = (file = bytes) => openPsd(file, { systemFonts: false });

  it("opens with all its layers, and is saved as it came", async () => {
    const psd = await open();
    const layers = psd
      .descendants()
      .map(({ id, name, type, bounds, opacity, blendMode }) => ({ id, name, type, bounds, opacity, blendMode }));
    expect(layers).toEqual(JSON.parse(readFileSync(new URL("layers.json", new URL(name, folder)))));
    expect((await psd.layer("Title").describe()).text.content).toBe("Old (words)");
    expect(await decode(psd.layer("Art").contents().bytes)).toMatchObject({ width: 16, height: 12 });
    expect(Buffer.compare(await psd.toBytes(), bytes)).toBe(0);
    expect(psd.warnings).toEqual([]);
  });

  it("looks as it did", async () => {
    const psd = await open();
    const [now, then] = [await psd.render(), await psd.storedPreview()];
    expect(Math.max(...now.data.map((level, i) => Math.abs(level - then.data[i])))).toBeLessThanOrEqual(2);
  });

  it("takes new words", async () => {
    const psd = await open();
    await psd.layer("Title").edit({ text: { content: "New" } });
    const again = await open(await psd.toBytes());
    expect((await again.layer("Title").describe()).text.content).toBe("New");
    expect(again.descendants().map(({ id }) => id)).toEqual(psd.descendants().map(({ id }) => id));
  });
});
