import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { codesOf, frame, template } from "../smart-objects/support.js";
import {
  add,
  BLUE,
  CLEAR,
  decode,
  edit,
  exportFile,
  GREEN,
  pngBytes,
  RED,
  render,
  scratchFolder,
  sourceOf,
} from "../support/index.js";
import { listen } from "../support/web.js";
import { saved } from "../templates/support.js";
import { BOX_FONT, boxFont, withFonts } from "../text/support.js";

const folder = scratchFolder();
const holder = template([frame("Art", [0, 0, 128, 128])]);
const svg = (body, root = 'width="128" height="128"') =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${root}>${body}</svg>`);
const dataUrl = (bytes) => sourceOf(bytes).source.url;
const said = (code, words) => [expect.objectContaining({ code, layer: "Art", message: expect.stringMatching(words) })];

/** The picture with `file`, which is bytes or a path, in the smart object. */
async function placed(file, { fonts = [], ...options } = {}) {
  const smartObjectFile = typeof file === "string" ? { source: { url: file } } : sourceOf(file);
  const layers = [edit("smart_object_layer", "Art", { smartObject: { smartObjectFile } })];
  const request = { edits: { layers }, ...(fonts.length > 0 && { fontOptions: withFonts(...fonts) }) };
  const { bytes, warnings } = await exportFile(holder, request, {}, options);
  return { ...(await decode(bytes)), warnings };
}

describe("an SVG's text", () => {
  // At 40 px, the box font's "H" is 20 by 28 and advances by 24.
  const text = (body, more = "") => `<text x="10" y="50" font-size="40" font-family="Boxes" ${more}>${body}</text>`;
  const down = '<path id="p" d="M50 10V120" fill="none"/><text font-size="40" font-family="Boxes">';

  test.each([
    ["stands on its baseline", text("HH"), [10, 22, 44, 28]],
    ["ends at its anchor", text("H", 'text-anchor="end" dx="50"'), [36, 22, 20, 28]],
    ["takes lines, and drops spare spaces", text('\n H <tspan x="10" dy="1em">H</tspan>'), [10, 22, 20, 68]],
    ["is spaced", text("HH", 'letter-spacing="6"'), [10, 22, 50, 28]],
    ["follows a path", `${down}<textPath href="#p" startOffset="10">HH</textPath></text>`, [50, 20, 28, 44]],
    ["ends with its path", `${down}<textPath href="#p" startOffset="80">HH</textPath></text>`, [50, 90, 28, 20]],
    [
      "inherits from its use",
      '<defs><text id="t" y="50">H</text></defs><use href="#t" style="font:40px Boxes"/>',
      [0, 22, 20, 28],
    ],
    [
      "clips",
      `<clipPath id="c">${text("H")}</clipPath><rect width="99" height="99" clip-path="url(#c)"/>`,
      [10, 22, 20, 28],
    ],
  ])("%s", async (_, body, ink) => {
    expect(await placed(svg(body), { fonts: [BOX_FONT] })).toMatchObject({ ink, warnings: [] });
  });

  test("takes the file's own font before the job's", async () => {
    const own = dataUrl(boxFont("Other", { H: [600, 0, 0, 250, 250] }));
    const file = svg(`<style>@font-face{font-family:Boxes;src:url(${own})}</style>${text("H")}`);
    expect(await placed(file, { fonts: [BOX_FONT] })).toMatchObject({ ink: [10, 40, 10, 10], warnings: [] });
  });

  test("warns of a missing font, and is drawn anew for a job that has it", async () => {
    const path = saved(folder, "words.svg", svg(text("H")));
    expect((await placed(path)).warnings).toEqual(said("font_missing", /The font Boxes is not available/));
    expect(await placed(path, { fonts: [BOX_FONT] })).toMatchObject({ ink: [10, 22, 20, 28], warnings: [] });
  });

  test("warns in a pixel layer and as the main image too", async () => {
    const file = svg(text("H"));
    const asLayer = await render({ width: 128, height: 128 }, [add("layer", { image: sourceOf(file) })]);
    expect([codesOf(asLayer), codesOf(await render(file))]).toEqual([["font_missing"], ["font_missing"]]);
  });
});

describe("an SVG's styles and root", () => {
  const square = '<rect width="32" height="32"/>';
  const sized = (more) => `width="128" height="128" ${more}`;

  test.each([
    ["a variable", svg(`<style>:root{--a:var(--b,#0f0)}rect{fill:var(--a)}</style>${square}`), [0, 0, 32, 32], GREEN],
    [
      "a variable of a use",
      svg(`<defs><g id="s" fill="var(--c)">${square}</g></defs><use href="#s" style="--c:blue"/>`),
      [0, 0, 32, 32],
      BLUE,
    ],
    [
      "light mode",
      svg(`<style>rect{fill:red}@media (prefers-color-scheme:dark){rect{fill:blue}}</style>${square}`),
      [0, 0, 32, 32],
      RED,
    ],
    [
      "an origin",
      svg(`<g fill="red" style="transform:scale(2);transform-origin:-8px 0">${square}</g>`),
      [8, 0, 64, 64],
      RED,
    ],
    [
      "96 units to the inch",
      svg('<rect width="48" height="0.25in" fill="red"/>', 'width="1in" height="72pt"'),
      [0, 0, 64, 32],
      RED,
    ],
    ["a size in CSS", svg(square, 'fill="red" style="width:64px;height:64px"'), [0, 0, 64, 64], RED],
    ["a background", svg("", sized('style="background:blue"')), [0, 0, 128, 128], BLUE],
    ["a transform about the middle", svg(square, sized('fill="red" transform="scale(-1 1)"')), [96, 0, 32, 32], RED],
  ])("%s", async (_, file, ink, color) => {
    const picture = await placed(file);
    expect([picture.ink, picture.at(ink[0] + 9, 9), picture.warnings]).toEqual([ink, color, []]);
  });

  test("with neither a size nor a view, it reaches from the origin to the end of its ink", async () => {
    expect((await render(svg('<rect x="10" y="10" width="50" height="30"/>', ""))).ink).toEqual([10, 10, 50, 30]);
    expect((await render(svg('<rect width="100%" height="100%"/>', ""))).ink).toEqual([0, 0, 300, 150]);
  });

  test("a size in inches is 72 pixels to each, also in a file that is compressed", async () => {
    expect((await render(gzipSync(svg(square, 'width="2in" height="1in"')))).width).toBe(144);
  });

  test.each([
    ['<foreignObject id="note"/>', /<foreignObject id="note"> holds HTML/],
    ['<rect><animate attributeName="x"/></rect>', /<animate> is not played/],
    ['<g style="clip-path:circle(40%)"/>', /"clip-path: circle\(40%\)" on <g>/],
    ['<use href="icons.svg#a"/>', /<use> refers to another file/],
    ["<style>@media (min-width:9px){a{fill:red}}</style>", /@media \(min-width:9px\)/],
  ])("%s warns", async (body, words) => {
    expect((await placed(svg(body))).warnings).toEqual(said("not_rendered", words));
  });

  test("uses of uses end at a limit", () => {
    const levels = Array.from({ length: 30 }, (_, i) => `<g id="a${i + 1}">${`<use href="#a${i}"/>`.repeat(2)}</g>`);
    return expect(placed(svg(`<text id="a0">H</text>${levels.join("")}`))).rejects.toMatchObject({
      errorCode: "limit_exceeded",
    });
  });
});

describe("a picture in an SVG", async () => {
  const green = await pngBytes(8, 8, GREEN);
  const showing = (link) => svg(`<image width="128" height="128" href="${link}"/>`);
  mkdirSync(join(folder, "logo/parts"), { recursive: true });
  for (const name of ["logo/parts/in side.png", "outside.png"]) saved(folder, name, green);
  const linking = (link, options) => placed(saved(folder, "logo/logo.svg", showing(link)), options);

  test("may be WebP, or of over 10 MB", async () => {
    const webp = await sharp(green).webp({ lossless: true }).toBuffer();
    const large = await sharp(green).resize(1700).png({ compressionLevel: 0 }).toBuffer();
    for (const bytes of [webp, large]) expect((await placed(showing(dataUrl(bytes)))).at(64, 64)).toEqual(GREEN);
  });

  test("may be hidden, and shown by a use", async () => {
    const image = `<image id="i" width="128" height="128" href="${dataUrl(await sharp(green).tiff({ compression: "lzw" }).toBuffer())}"/>`;
    expect((await placed(svg(`<g display="none">${image}</g><use href="#i"/>`))).at(64, 64)).toEqual(GREEN);
  });

  test("is linked from the SVG's folder or from linkDirs, and from nowhere else", async () => {
    expect((await linking("parts/in%20side.png")).at(64, 64)).toEqual(GREEN);
    expect((await linking("../outside.png", { linkDirs: [folder] })).at(64, 64)).toEqual(GREEN);
    const outside = join(folder, "outside.png");
    for (const picture of [await linking("../outside.png"), await linking(outside), await placed(showing(outside))])
      expect([picture.at(64, 64), picture.warnings]).toEqual([CLEAR, said("not_rendered", /outside\.png is left out/)]);
  });

  test("is not fetched from the web", async () => {
    let requests = 0;
    const { url } = await listen((_, response) => response.end(green, () => requests++));
    expect((await placed(showing(`${url}/a.png`))).warnings).toEqual(said("not_rendered", /links to the web/));
    expect(requests).toBe(0);
  });

  test("that is damaged warns", async () => {
    const { warnings } = await placed(showing(dataUrl(Buffer.from("No picture"))));
    expect(warnings).toEqual(said("not_rendered", /An embedded picture is left out/));
  });
});

describe("a PDF's font that is not embedded", () => {
  function pdfOf(font, words) {
    const content = `BT /F 40 Tf 10 78 Td ${words} Tj ET`;
    const objects = [
      "<</Type/Catalog/Pages 2 0 R>>",
      "<</Type/Pages/Kids[3 0 R]/Count 1>>",
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 128 128]/Contents 4 0 R/Resources<</Font<</F<</Type/Font${font}>>>>>>>>`,
      `<</Length ${content.length}>> stream\n${content}\nendstream`,
    ];
    const body = objects.map((object, i) => `${i + 1} 0 obj ${object} endobj`);
    return Buffer.from(["%PDF-1.4", ...body, "trailer <</Root 1 0 R>>"].join("\n"));
  }
  const western = (name) => pdfOf(`/Subtype/TrueType/BaseFont/${name}/Encoding/WinAnsiEncoding`, "(H)");
  const cid =
    "/Subtype/CIDFontType2/BaseFont/Mincho/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)>>/FontDescriptor<</Flags 4>>";
  const japanese = pdfOf(`/Subtype/Type0/BaseFont/Mincho/Encoding/90ms-RKSJ-H/DescendantFonts[<<${cid}>>]`, "<82a0>");
  const near = (ink) => ink.map((side) => expect.closeTo(side, -0.7));

  test("is taken from the job's, whichever another job had", async () => {
    const low = boxFont("Boxes", { H: [600, 0, 0, 500, 250] });
    expect(await placed(western("Boxes"), { fonts: [BOX_FONT] })).toMatchObject({
      ink: near([10, 22, 20, 28]),
      warnings: [],
    });
    expect((await placed(western("Boxes"), { fonts: [low] })).ink).toEqual(near([10, 40, 20, 10]));
  });

  test("or warns", async () => {
    expect((await placed(western("Boxes"))).warnings).toEqual(said("font_missing", /Boxes is not embedded/));
    expect((await placed(western("Helvetica"))).warnings).toEqual(said("font_substituted", /LiberationSans stands in/));
    expect((await placed(japanese)).warnings).toEqual(said("font_missing", /Mincho .* its text is not drawn/));
    const kana = boxFont("Kana", { あ: [1000, 0, 0, 500, 500] });
    const warnings = said("font_missing", /Kana is drawn in its place/);
    expect(await placed(japanese, { fonts: [kana] })).toMatchObject({ ink: near([10, 30, 20, 20]), warnings });
  });
});
