import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { batch } from "../../dist/index.js";
import { cli } from "../support/cli.js";
import {
  add,
  BLUE,
  box,
  decode,
  edit,
  GREEN,
  manifestOf,
  pngBytes,
  psdBytes,
  RED,
  resave,
  scratchFolder,
  WHITE,
} from "../support/index.js";
import { listen } from "../support/web.js";
import { RECORD } from "./support.js";

const scratch = scratchFolder();
const text = {
  content: "Old",
  frame: { type: "point", origin: { x: 2, y: 36 } },
  characterStyles: [{ characterStyle: { font: { postScriptName: "LiberationSans" }, fontSize: 12 } }],
};
const layers = [
  box("Background", [0, 0, 60, 40], WHITE),
  box("Photo", [0, 0, 20, 20], RED),
  box("Badge", [50, 0, 10, 10], BLUE),
];
const { bytes: template } = await resave(psdBytes(60, 40, layers, { background: true }), [
  add("text_layer", { name: "Title", text }),
]);
const green = await pngBytes(20, 10, GREEN);
let baseDir = "";

beforeEach(() => {
  baseDir = mkdtempSync(join(scratch, "case-"));
  writeFileSync(join(baseDir, "t.psd"), template);
  writeFileSync(join(baseDir, "green.png"), green);
});

async function run(rows, options) {
  const isFile = typeof rows === "string" || Buffer.isBuffer(rows);
  if (isFile) writeFileSync(join(baseDir, "rows.txt"), rows);
  const results = [];
  for await (const result of batch("t.psd", isFile ? "rows.txt" : rows, {
    baseDir,
    output: "out/{sku}.psd",
    workers: 1,
    systemFonts: false,
    ...options,
  }))
    results.push(result);
  return results;
}

const titleOf = async (name) =>
  (await manifestOf(readFileSync(join(baseDir, "out", `${name}.psd`)))).layers[0].text.content;
const pictureOf = (name) => decode(readFileSync(join(baseDir, "out", name)));

test("columns set text, pictures and visibility, and an empty cell hides its text", async () => {
  const results = await run("sku,Title,Photo,visible:Badge\na,New,green.png,no\nb,,,\n", {
    output: ["out/{sku}.png", { path: "out/{row}.jpg", width: 30 }],
  });
  expect(results).toMatchObject([
    {
      row: 1,
      line: 2,
      status: "succeeded",
      files: [join(baseDir, "out/a.png"), join(baseDir, "out/1.jpg")],
      warnings: [],
    },
    { row: 2, status: "succeeded" },
  ]);
  const [a, b] = [await pictureOf("a.png"), await pictureOf("b.png")];
  expect([a.at(10, 10), a.at(10, 2), a.at(55, 5), b.at(10, 2), b.at(55, 5)]).toEqual([GREEN, WHITE, WHITE, RED, BLUE]);
  const hasText = ({ data }) => data.subarray(22 * 60 * 4).some((value) => value < 255);
  expect([hasText(a), hasText(b), (await pictureOf("2.jpg")).width]).toEqual([true, false, 30]);
});

describe("rows as people save them", () => {
  const plain = 'sku,Title\na,"Café – 5 €, net"\n';
  const utf16 = (content) => Buffer.from(content, "utf16le");

  test.each([
    ["UTF-8 with a mark, and CRLF", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
    ["UTF-16 with tabs", utf16("\ufeffsku\tTitle\r\na\tCafé – 5 €, net\r\n")],
    ["big-endian UTF-16 without a mark", utf16(plain).swap16()],
    ["Windows-1252 with semicolons", Buffer.from("sku;Title\ra;Caf\xe9 \x96 5 \x80, net\r", "latin1")],
    ["a Markdown fence", `\`\`\`csv\n${plain}\`\`\`\n`],
    ["a declared delimiter", "sep=|\nsku|Title\na|Café – 5 €, net"],
    ["a title, blank rows and an empty column", 'Title,,\n,,\n\nsku,Title,\n\na,"Café – 5 €, net",\n,,\n'],
    ["stray spaces and other case", ' SKU , title \n a , "Café – 5 €, net" \n'],
    ["JSON Lines", '\n{"sku":"a","Title":"Café – 5 €, net"}\r\n\n'],
    ["a JSON list", JSON.stringify([{ sku: "a", Title: "Café – 5 €, net" }], undefined, 2)],
  ])("%s", async (_, rows) => {
    expect(await run(rows)).toMatchObject([{ status: "succeeded" }]);
    expect(await titleOf("a")).toBe("Café – 5 €, net");
  });

  test("line breaks and quotes inside cells", async () => {
    const results = await run('sku,Title\r\na,"two\r\n""lines"""\r\nb,5" disk\r\n');
    expect([await titleOf("a"), await titleOf("b"), results[1].line]).toEqual(['two\r"lines"', '5" disk', 4]);
  });

  test("a long sheet keeps each row's cells and line, and knows the output of its first row at the last", async () => {
    const skus = Array.from({ length: 1200 }, (_, i) => `é${i}`);
    const rows = [...skus, "É0"].map((sku) => `${sku},"two\nlines",no\n\n`);
    const results = await run(`sku,Note,visible:Badge\n${rows.join("")}`, { dryRun: true });
    const last = results.pop();
    expect(results.map(({ line, files }) => [line, ...files])).toEqual(
      skus.map((sku, i) => [2 + 3 * i, join(baseDir, "out", `${sku}.psd`)]),
    );
    expect(last.error.message).toMatch(/is already the output of row 1$/);
  });

  const sheet = (...cells) =>
    Buffer.concat([Buffer.from("sku,Title\n"), ...cells.map((cell) => Buffer.from(`a,${cell}\n`, "latin1"))]);

  test.each([
    "Gr\xf6\xdfe \xe4ndern",
    "\xab\xa0\xc9t\xe9\xa0\xbb \xe0 5\xa0\x80",
    "\xbfPromo\xe7\xe3o?",
    "10 m\xb2 \x84sch\xf6n\x93",
  ])("Windows-1252 is a guess with a warning: %s", async (cell) =>
    expect((await run(sheet(cell)))[0].warnings).toMatchObject([
      { code: "encoding_guessed" },
      { code: "text_overflow" },
    ]),
  );

  test.each([
    ["windows-1251", "c4e0", "Да"],
    ["shift_jis", "835a815b838b", "セール"],
    ["cp932", "8fa49569", "商品"],
    ["gbk", "b4d9cffa", "促销"],
    ["cp949", "c7d2c0ce", "할인"],
    ["windows-1250", "4d61b365", "Małe"],
  ])("%s is refused until it is named", async (encoding, hex, words) => {
    const rows = sheet(Buffer.from(hex, "hex").toString("latin1"));
    await expect(run(rows)).rejects.toThrow(/line 2 .*--encoding/);
    expect([
      (await run(rows, { encoding }))[0].warnings.filter(({ code }) => code === "encoding_guessed"),
      await titleOf("a"),
    ]).toEqual([[], words]);
  });

  test("a stray byte in UTF-8 is refused by its line", () =>
    expect(run(sheet("K\xc3\xb6ln", "Caf\xe9"))).rejects.toThrow("it is UTF-8, but line 3 has a byte that is not"));

  test("a JSON error gives its line", async () => {
    await expect(run('[\n  { "sku": "a", "Title": "x" },\n  { "sku": "b", "Title": x }\n]')).rejects.toThrow(
      /not valid JSON: .* on line 3/,
    );
    expect(await run('{"sku":"a","Title":x}\n{"sku":"b","Title":"x"}')).toMatchObject([
      { status: "failed", line: 1 },
      { status: "succeeded" },
    ]);
  });

  test("a misspelt column that leaves every row as the template is an error", async () => {
    await expect(run("sku,Titel\na,New\n")).rejects.toThrow(/"Titel" sets no layer.*nearest layers are "Title"/);
    expect(await run([{ sku: "a", Titel: "New" }])).toMatchObject([{ status: "failed" }]);
    expect(
      await run([
        { sku: "a", note: "x" },
        { sku: "b", Title: "New" },
      ]),
    ).toMatchObject([{ status: "succeeded" }, { status: "succeeded" }]);
  });

  test("a single column may hold commas", async () => {
    await run("Title\nOne, two\n", { output: "out/{row}.psd" });
    expect(await titleOf("1")).toBe("One, two");
  });

  test.each([
    ["", "is empty"],
    ["name,price\na,1\n", "found no header"],
    ["Title,Photo\na,b\n", 'No column is named "sku"'],
    ["sku,Title,TITLE\na,b,c\n", 'two columns are named "TITLE"'],
    ["sku,visible:Bagde\na,no\n", 'The nearest layers are "Badge"'],
    ['sku,Title\na,"open\nb,c\n', "Quote Not Closed"],
    ["sku,a;Title\n1,2;3\n", "as well with commas as with semicolons"],
    ["PK\x03\x04", "Damaged workbook: it is cut short"],
  ])("%j is refused before any row runs", async (rows, words) => {
    await expect(run(rows)).rejects.toThrow(words);
    expect(existsSync(join(baseDir, "out"))).toBe(false);
  });
});

test("a bad row is reported, and the others go on", async () => {
  const rows =
    "sku,Title,Photo,visible:Badge,Titel\na,,gone.png\nb,x,,maybe\nc,1,,,,extra\n,x\nd,x\nD,y\n..,x\n../../e,x\n";
  const results = await run(rows);
  expect(results.map(({ error }) => error?.message)).toEqual([
    expect.stringContaining("gone.png: no such file"),
    expect.stringContaining('expected yes or no (or true, false, 1, 0), got "maybe"'),
    expect.stringContaining("put a cell that holds the delimiter in quotes"),
    expect.stringContaining('needs the empty cell "sku"'),
    undefined,
    expect.stringContaining("is already the output of row 5"),
    expect.stringContaining("cannot be part of a file name"),
    undefined,
  ]);
  expect(results[0].warnings).toMatchObject([{ code: "column_unused", message: expect.stringContaining('"Title"') }]);
  expect(readdirSync(join(baseDir, "out")).sort()).toEqual([".._.._e.psd", RECORD, "d.psd"]);
});

test("what is wrong with the whole batch is said once", async () => {
  await expect(run("Title\na\n", { output: [] })).rejects.toThrow("need an output pattern");
  await expect(run([], { workers: 0 })).rejects.toThrow("workers: expected a whole number");
  await expect(run(7)).rejects.toThrow("rows: expected a path");
});

test("rows may be whole requests, and may come from a generator", async () => {
  async function* rows() {
    yield { sku: "a", edits: { layers: [edit("layer", "Photo", { isVisible: false })] } };
    yield { image: { width: 3, height: 3 }, outputs: [{ destination: { url: "out/b.png" }, mediaType: "image/png" }] };
    yield { outputs: [] };
  }
  expect((await run(rows(), { output: "out/{sku}.png" })).map(({ status }) => status)).toEqual([
    "succeeded",
    "succeeded",
    "failed",
  ]);
  expect([(await pictureOf("a.png")).at(1, 1), (await pictureOf("b.png")).width]).toEqual([WHITE, 3]);
});

test("a dry run checks files and fonts, and writes nothing", async () => {
  const unknownFont = {
    edits: {
      layers: [
        edit("text_layer", "Title", {
          text: { characterStyles: [{ characterStyle: { font: { postScriptName: "Nowhere" } } }] },
        }),
      ],
    },
  };
  const results = await run(
    [
      { sku: "a", Title: "x" },
      { sku: "b", Photo: "t.txt" },
      { sku: "c", ...unknownFont },
    ],
    { dryRun: true, fontOptions: { missingFontStrategy: "fail" } },
  );
  expect([results.map(({ error }) => error?.errorCode), existsSync(join(baseDir, "out"))]).toEqual([
    [undefined, "download_error", "missing_fonts"],
    false,
  ]);
});

describe("the command", () => {
  test("reports rows, exits 1 for a bad one, and writes a contact sheet", async () => {
    mkdirSync(join(baseDir, "data"));
    writeFileSync(join(baseDir, "data/rows.csv"), "sku,Photo\na,../green.png\nb,gone.png\nc,\n");
    const { status, stdout, stderr } = cli(
      baseDir,
      "batch",
      "t.psd",
      "data/rows.csv",
      "-o",
      "out/{sku}.png",
      "--contact-sheet",
      "sheet.png",
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining("2 rows succeeded, 1 failed")]);
    expect(stderr).toMatch(/^row 2 \(line 3\): error: .*gone\.png[^\n]*\n3\/3 rows, [\d.]+ a second/m);
    const sheet = await decode(readFileSync(join(baseDir, "sheet.png")));
    const second = (sheet.width - 12) / 2 + 12;
    const below = (sheet.height - 12) / 2 + 12;
    expect([sheet.at(12 + 10, 12 + 10), sheet.at(12 + 10, below + 10)]).toEqual([GREEN, RED]);
    // The row that failed has a red frame, and the first has none.
    expect([sheet.at(second - 2, 12), sheet.at(12 - 2, 12)]).toEqual([
      [230, 0, 0, 255],
      [230, 230, 230, 255],
    ]);
  });
});

describe("a batch's own inputs", () => {
  test.each([{}, { resume: true }])("are not written over, whichever row reads them, with %j", async (options) => {
    const rows = [
      { sku: "green", Title: "First" },
      { sku: "b", Photo: "green.png" },
    ];
    expect(await run(rows, { output: "{sku}.png", ...options })).toMatchObject([
      { status: "failed", error: { message: expect.stringContaining("is an input of row 2") } },
      { status: "succeeded" },
    ]);
    expect(readFileSync(join(baseDir, "green.png"))).toEqual(green);
  });

  test("are known through a link", async () => {
    symlinkSync("t.psd", join(baseDir, "link.psd"));
    const [{ error }] = await run([{ sku: "link", Title: "New" }], { output: "{sku}.psd" });
    expect(error.message).toContain("is the template");
  });

  test("may be edited in place by a whole request", async () => {
    const outputs = [{ destination: { url: "green.png" }, mediaType: "image/png", width: 2 }];
    await run([{ image: { source: { url: "green.png" } }, outputs }]);
    expect((await decode(readFileSync(join(baseDir, "green.png")))).width).toBe(2);
  });

  test("the template stays as it was at the start", async () => {
    function* rows() {
      writeFileSync(join(baseDir, "t.psd"), psdBytes(9, 9, [box("Other", [0, 0, 9, 9], BLUE)]));
      yield { sku: "a", Title: "New" };
    }
    await run(rows());
    expect(await titleOf("a")).toBe("New");
  });
});

test("an abort stops the row that is running, and starts no other", async () => {
  const stopper = new AbortController();
  let downloads = 0;
  const silent = await listen(() => stopper.abort(new Error(`stopped at download ${++downloads}`)));
  const rows = ["a", "b", "c"].map((sku) => ({ sku, Photo: `${silent.url}/${sku}` }));
  await expect(run(rows, { signal: stopper.signal })).rejects.toThrow("stopped at download 1");
  expect([downloads, existsSync(join(baseDir, "out"))]).toEqual([1, false]);
});
