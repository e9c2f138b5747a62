import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { brotliCompressSync } from "node:zlib";
import { create } from "tar";
import { expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { CLI } from "../support/cli.js";
import { RED, scratchFolder } from "../support/index.js";
import { listen } from "../support/web.js";
import { codesOf, label, saved, templateOf } from "../templates/support.js";
import { join as joinBytes, longs, shorts, tablesIn, withTables } from "../text/font-builder.js";
import { BOXES, boxFont } from "../text/support.js";

const folder = scratchFolder();
const inFont = (postScriptName) =>
  label(postScriptName, "H", [10, 100], [[0, 0, { font: { postScriptName }, fontSize: 100 }]]);
const redrawn = (template, fontDir) => openPsd(template, { systemFonts: false, fontDirs: [fontDir], redraw: ["text"] });

/** `packages` gives each one's files, and the PostScript name of the font in each. */
async function registryOf(packages) {
  const tarballOf = (name) => {
    const root = join(folder, "registry", name);
    for (const [path, font] of Object.entries(packages[name])) {
      mkdirSync(dirname(join(root, "package", path)), { recursive: true });
      writeFileSync(join(root, "package", path), boxFont(font, { ...BOXES, A: BOXES.H, a: BOXES.x }));
    }
    writeFileSync(join(root, "package/package.json"), JSON.stringify({ name, version: "1.0.0" }));
    return create({ cwd: root, gzip: true, sync: true }, ["package"]).read();
  };
  const registry = await listen(({ url }, response) => {
    const [, name, isTarball] = /([\w-]+)(\.tgz)?$/.exec(decodeURIComponent(url));
    const versions = { "1.0.0": { name, version: "1.0.0", dist: { tarball: `${registry.url}/${name}.tgz` } } };
    if (!packages[name]) response.writeHead(404).end("{}");
    else
      response.end(isTarball ? tarballOf(name) : JSON.stringify({ name, "dist-tags": { latest: "1.0.0" }, versions }));
  });
  return registry.url;
}

test("after fonts --install, only twins and what cannot be had warn", { timeout: 120_000 }, async () => {
  const registry = await registryOf({
    anton: { "Anton_400Regular.ttf": "Anton-Regular" },
    "archivo-black": { "ArchivoBlack_400Regular.ttf": "ArchivoBlack-Regular" },
    inter: { "Inter_400Regular.ttf": "Inter-Regular", "Inter_700Bold.ttf": "Inter-Bold" },
    "jetbrains-mono": { "JetBrainsMono_300Light.ttf": "JetBrainsMono-Light" },
    gelasio: { "Gelasio_400Regular.ttf": "Gelasio-Regular" },
    winstrap: { "dist/fonts/selawk.ttf": "Selawik-Regular" },
  });
  const found = ["Anton-Regular", "ArchivoBlack-Regular", "Inter18pt-Bold", "JetBrainsMono-Light"];
  const names = [...found, "Georgia", "SegoeUI", "Anton-Italic", "Inter-Switch"];
  const template = saved(folder, "poster.psd", await templateOf([], names.map(inFont)));
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    npm_config_registry: registry,
    npm_config_update_notifier: "false",
  };
  const command = [CLI, "fonts", template, "--install", "got", "--no-system-fonts"];
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd: folder, env });
  expect(stdout.match(/^\S+(?= +found$)/gm)).toEqual(found);
  expect(readdirSync(join(folder, "got"))).not.toContain("Inter_400Regular.ttf");
  const { warnings } = await redrawn(template, join(folder, "got"));
  expect(Object.fromEntries(warnings.map(({ layer, code }) => [layer, code]))).toEqual({
    Georgia: "font_substituted",
    SegoeUI: "font_substituted",
    "Anton-Italic": "font_missing",
    "Inter-Switch": "font_missing",
  });
});

test("a font that failed is tried again, though its size and time are the same", async () => {
  const [template, font] = [await templateOf([], [inFont("Boxes")]), boxFont("Boxes", BOXES)];
  mkdirSync(join(folder, "mended"));
  const codesWith = async (bytes) => {
    utimesSync(saved(folder, "mended/boxes.otf", bytes), 1, 1);
    return codesOf(await redrawn(template, join(folder, "mended")));
  };
  expect(await codesWith(Buffer.alloc(font.length))).toEqual(["font_not_loaded", "font_missing"]);
  expect(await codesWith(font)).toEqual([]);
});

/** With its outlines rearranged as WOFF2 does it: three glyphs, all empty. */
function woff2Of(font) {
  const streams = [shorts(0, 0, 0), [], [], [], [], longs(0), []];
  const glyf = joinBytes(shorts(0, 0, 3, 0), longs(...streams.map(({ length }) => length)), ...streams);
  const tables = Object.entries({ ...tablesIn(font), glyf, loca: Buffer.alloc(0) });
  const base128 = (length) => (length < 128 ? [length] : [0x80 | (length >> 7), length & 127]);
  const entries = tables.map(([tag, { length }]) =>
    joinBytes([63], tag, ...(tag === "glyf" || tag === "loca" ? [[8]] : []), base128(length)),
  );
  const packed = brotliCompressSync(joinBytes(...tables.map(([, data]) => data)));
  return joinBytes(
    "wOF2",
    longs(0x10000, 0),
    shorts(tables.length, 0),
    longs(0, packed.length),
    Buffer.alloc(24),
    ...entries,
    packed,
  );
}

test("a colour font works as WOFF2", async () => {
  const document = Buffer.from(
    '<svg xmlns="http://www.w3.org/2000/svg"><path id="glyph2" d="M0 0H600V-600H0" fill="red"/></svg>',
  );
  const table = joinBytes(shorts(0), longs(10, 0), shorts(1, 2, 2), longs(14, document.length), document);
  mkdirSync(join(folder, "color"));
  saved(
    folder,
    "color/red.woff2",
    woff2Of(withTables(boxFont("Red", { H: BOXES.H }), { "CFF ": undefined, "SVG ": table })),
  );
  const psd = await redrawn(await templateOf([], [inFont("Red")]), join(folder, "color"));
  expect([psd.warnings, [...(await psd.render()).pixel(40, 70)]]).toEqual([[], RED]);
});
