import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as sheetjs from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { BLUE, box, GREEN, pngBytes, RED, scratchFolder } from "../support/index.js";
import { floating, NAMESPACES, relations, xlsxOf, xlsxParts, zipOf } from "../support/workbooks.mjs";
import { codesOf, label, OPTIONS, results, saved, templateOf, textOf } from "../templates/support.js";

const folder = scratchFolder();
const layers = [box("Photo", [300, 100, 40, 40], RED)];
const template = saved(folder, "sign.psd", await templateOf(layers, [label("Title", "Old", [10, 50])]));
const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(40, 40, color)));

/** For each row, its error, or what its finished file shows. */
async function rowsOf(bytes, options = {}) {
  const all = await results(template, saved(folder, "rows.xlsx", bytes), {
    output: join(folder, "{row}.psd"),
    ...options,
  });
  const seen = async ({ files, error, warnings }) => {
    if (error) return { error: error.message };
    const psd = await openPsd(readFileSync(files[0]), OPTIONS);
    const title = psd.layer("Title").visible ? (await textOf(psd.layer("Title"))).content : "";
    const said = warnings.filter(({ code }) => code.endsWith("_guessed")).map(({ message }) => message);
    return { title, photo: [...(await psd.render()).pixel(320, 120)], said };
  };
  return Promise.all(all.map(seen));
}

const column = (cells, settings) => xlsxOf([["Title"], ...cells.map((cell) => [cell])], settings);
const saying = (pattern) => [expect.stringMatching(pattern)];

async function expectShown(table, options, settings) {
  const rows = await rowsOf(
    column(
      table.map(([value, format]) => [value, format]),
      settings,
    ),
    options,
  );
  const expected = table.map(([, , text, warning]) => [text, warning ? saying(warning) : []]);
  expect(rows.map(({ title, said }) => [title, said])).toEqual(expected);
}

describe("a cell is read as it is shown", () => {
  test("without a locale", () =>
    expectShown([
      [46095, "dd.mm.yyyy", "14.03.2026"],
      [1299.5, "#,##0.00 zł", "1,299.50 zł"],
      [19, "0.-", "19.-"],
      [5, 'General" kg"', "5 kg"],
      [1.005, "0.00", "1.01"],
      [1299.5, "#,##0.00\\ [$€-407]", "1,299.50 €"],
      [46095, "[$-407]d/\\ mmmm\\ yyyy;@", "14. März 2026"],
      [46095, "[$-415]d\\ mmmm", "14 marca"],
      [46095, "[$-415]mmmm", "marzec"],
      [46095, '[$-411]ggge"年"m"月"', "令和8年3月"],
      [46095, "m/d/yy", "3/14/26"],
      ["007", '"No. "@', "No. 007"],
      [4006381333931, 0, "4006381333931"],
    ]));

  test("with a locale's marks, months and short date", async () => {
    const german = [
      [1299.5, 4, "1.299,50"],
      [0.5, 0, "0,5"],
      [46095, 14, "14.03.2026"],
      [46095, "d\\ mmmm", "14 März"],
      [46095, "dd\\/mm", "14/03"],
      [46095, "dd/mm", "14.03"],
      [46095, "m/d/yyyy", "3.14.2026", /month may be taken for the day/],
      [46095, "[$-409]mmmm", "March"],
      [1299.5, "[$$-409]#,##0.00", "$1.299,50"],
      [46095, "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "Samstag, 14. März 2026"],
    ];
    await expectShown(german, { locale: "de-DE" });
    const indian = [
      [1234567, 3, "12,34,567"],
      [46095, 14, "14/03/2026"],
    ];
    await expectShown(indian, { locale: "en-IN" });
    await expect(rowsOf(column(["A"]), { locale: "German" })).rejects.toThrow(/^locale: expected .* got "German"/);
  });

  test("while a CSV's text stays, and the locale is said to do nothing", async () => {
    const options = { output: join(folder, "{Title}.png"), locale: "de-DE", dryRun: true };
    expect(await results(template, saved(folder, "rows.csv", "Title\n1.5"), options)).toMatchObject([
      { files: [join(folder, "1.5.png")], warnings: [{ code: "field_ignored" }] },
    ]);
  });

  test("or a warning names it", () =>
    expectShown([
      [3.5, "0.00 EUR", "3.5", /^Cell A2 in column "Title" has the format 0.00 EUR, which cannot be followed/],
      [12, "[DBNum1]0", "12", /A3 .* East Asian numerals/],
      [46095, "[$-1070000]yyyy", "2026", /A4 .* another calendar/],
      [9.5, "0.-", "10.-", /A5 .* holds 9.5, which Excel rounds/],
      [5, "0.##", "5", /A6 .* bare decimal mark/],
      [19, 7, "$19.00", /A7 .* currency sign .*--locale/],
      [1234567890123456, 0, "1234567890123460", /A8 .* only 15 digits/],
      [-2, "yyyy", "1899", /A9 .* Excel cannot show/],
    ]));

  test("in the workbook's own settings", async () => {
    const from1904 = [
      [44633, "yyyy-mm-dd", "2026-03-14"],
      [1.5, "[h]:mm", "36:00"],
    ];
    await expectShown(from1904, {}, { book: '<workbookPr date1904="1"/>' });
    const conditional = {
      styles: '<dxfs><dxf><numFmt numFmtId="200" formatCode="0%"/></dxf></dxfs>',
      after: '<conditionalFormatting sqref="A3:A1048576"><cfRule dxfId="0"/></conditionalFormatting>',
    };
    const cells = [
      [1, 0, "1"],
      [2, 0, "2", /A3 .* conditional formatting/],
    ];
    await expectShown(cells, {}, conditional);
  });

  test("with its runs, without its reading, and over what a merge hides", async () => {
    const rich = { xml: 't="inlineStr"><is><r><t>To</t></r><r><t>kyo_x0021_</t></r><rPh><t>reading</t></rPh></is>' };
    const rows = await rowsOf(column([rich, "Hidden"], { after: '<mergeCells><mergeCell ref="A2:A9"/></mergeCells>' }));
    expect(rows.map(({ title }) => title)).toEqual(["Tokyo!", "Tokyo!"]);
  });

  test.each(["xls", "xlsb", "ods"])("from an %s file", async (bookType) => {
    const sheet = sheetjs.utils.aoa_to_sheet([["Title"], [{ t: "n", v: 1.005, z: "0.00", w: "1.01" }], ["Two"]]);
    const rows = await rowsOf(sheetjs.write(sheetjs.utils.book_new(sheet, "Rows"), { type: "buffer", bookType }));
    expect(rows.map(({ title }) => title)).toEqual(["1.01", "Two"]);
  });
});

test("a formula's placeholder is not drawn, and --fail-on stops a result that may be stale", async () => {
  const cells = ["", "<v/>", "<v>0</v>", "<v>38</v>"].map((stored) => ({ xml: `><f>19*2</f>${stored}` }));
  const never = { error: expect.stringMatching(/^Column "Title" has a formula that was never calculated.*cell A\d/) };
  expect(await rowsOf(column(cells))).toMatchObject([
    never,
    never,
    { title: "0", said: [] },
    { title: "38", said: [] },
  ]);
  const asking = column(cells, { book: '<calcPr fullCalcOnLoad="1"/>' });
  expect(await rowsOf(asking)).toMatchObject([never, never, never, { title: "38", said: saying(/A5 .* out of date/) }]);
  expect((await rowsOf(asking, { failOn: ["cell_guessed"] }))[3].error).toMatch(/cell_guessed/);
});

describe("a picture", () => {
  const table = [["Title", "Photo"], ["One"], ["Two"], ["Three"]];
  const over = (...pictures) => rowsOf(xlsxOf(table, floating(...pictures)));

  test("over a cell is its row's, also if it hangs down or starts a little too high", async () => {
    const rows = await over(
      { column: 1, row: 1, height: 60, bytes: green },
      { column: 1, row: 2, down: 13, bytes: blue },
    );
    expect(rows).toMatchObject([GREEN, RED, BLUE].map((photo) => ({ photo, said: [] })));
  });

  test("that is cropped, covered or in another column is named", async () => {
    const rows = await over(
      { column: 0, row: 1, bytes: green },
      { column: 1, row: 2, bytes: green, crop: '<srcRect l="5000"/>' },
      ...[green, blue].map((bytes) => ({ column: 1, row: 3, bytes })),
    );
    expect(rows).toMatchObject([
      { photo: RED, said: saying(/over A2 are not used/) },
      { photo: GREEN, said: saying(/B3 .* cropped/) },
      { photo: BLUE, said: saying(/B4 .* over another picture/) },
    ]);
  });

  test("of a kind that we do not take fails its row alone", async () => {
    const rows = await over({ column: 1, row: 1, bytes: "\x01\0\0\0 EMF" });
    expect(rows).toMatchObject([
      { error: expect.stringMatching(/such as EMF.*cell B2/) },
      { photo: RED },
      { photo: RED },
    ]);
  });

  test("in a cell is its row's", async () => {
    const rich = {
      sheetMetadata:
        '<futureMetadata name="XLRICHVALUE"><bk><rvb i="0"/></bk></futureMetadata><valueMetadata><bk><rc t="1" v="0"/></bk></valueMetadata>',
      rdRichValue: '<rv s="0"><v>5</v><v>0</v></rv>',
      rdRichValueStructure: '<s><k n="CalcOrigin"/><k n="_rvRel:LocalImageIdentifier"/></s>',
      richValueRel: '<rel r:id="r0"/>',
      cellImage: '<pic><nvPicPr><cNvPr name="ID_1"/></nvPicPr><blipFill><blip r:embed="r0"/></blipFill></pic>',
    };
    const parts = {
      ...Object.fromEntries(
        Object.entries(rich).map(([kind, xml]) => [`xl/${kind}.xml`, `<root ${NAMESPACES}>${xml}</root>`]),
      ),
      "xl/_rels/richValueRel.xml.rels": relations(["image", "media/green.png"]),
      "xl/_rels/cellImage.xml.rels": relations(["image", "media/blue.png"]),
      "xl/media/green.png": green,
      "xl/media/blue.png": blue,
    };
    const [excels, wpss] = [{ xml: 't="e" vm="1"><v>#VALUE!</v>' }, { xml: '><f>_xlfn.DISPIMG("ID_1",1)</f>' }];
    const links = Object.keys(rich).map((kind) => [kind, `${kind}.xml`]);
    expect(await rowsOf(xlsxOf([table[0], ["One", excels], ["Two", wpss], [excels]], { links, parts }))).toMatchObject([
      { photo: GREEN },
      { photo: BLUE },
      { error: expect.stringMatching(/"Title" holds a picture.*A4/) },
    ]);
  });

  test("in an ods cell is its row's, however many empty cells follow", async () => {
    const row = (text, more = "") => `<table-row><table-cell><p>${text}</p></table-cell>${more}</table-row>`;
    const empty = '<table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>';
    const rows = [
      row("Title", "<table-cell><p>Photo</p></table-cell>"),
      row('A<s c="2"/>B', '<table-cell><frame><image href="Pictures/1.png"/></frame></table-cell>'),
    ];
    const content = `<document-content><body><spreadsheet><table>${rows.join("")}${empty}</table></spreadsheet></body></document-content>`;
    const ods = zipOf({ "content.xml": content, "Pictures/1.png": green });
    expect(await rowsOf(ods, { limits: { cells: 50 } })).toEqual([{ title: "A  B", photo: GREEN, said: [] }]);
  });
});

describe("a workbook is refused by its name", () => {
  const parts = xlsxParts([["Title"], ["119 EUR"], ["129 EUR"]]);
  const changed = (from, to) => Buffer.from(zipOf(parts, 0).toString("latin1").replace(from, to), "latin1");
  const { "xl/styles.xml": _, ...withoutStyles } = parts;

  test.each([
    ["cut short", zipOf(parts).subarray(0, 700), /it is cut short/],
    ["with a changed price", changed("119", "319"), /sharedStrings.xml does not match its checksum/],
    ["with a changed start", changed("PK", "PL"), /a part is not where its list says/],
    ["without its formats", zipOf(withoutStyles), /styles.xml is missing/],
    ["with half a sheet", zipOf({ ...parts, "xl/worksheets/sheet1.xml": "<worksheet><sheetData>" }), /not sound XML/],
  ])("%s", async (_, bytes, reason) => {
    const error = await rowsOf(bytes).catch((thrown) => thrown);
    expect(error).toMatchObject({ errorCode: "FILE_CORRUPTED", message: expect.stringMatching(/rows\.xlsx: Damaged/) });
    expect(error.message).toMatch(reason);
  });

  test.each([
    ["workbookBytes", 1000],
    ["cells", 20],
  ])("over the limit %s", (name, amount) => {
    const long = column(Array.from({ length: 30 }, (_, i) => i));
    return expect(rowsOf(long, { limits: { [name]: amount } })).rejects.toThrow(new RegExp(`rows.xlsx: .*"${name}"`));
  });

  test("but not for far formatted cells and large ranges", async () => {
    const sheet = parts["xl/worksheets/sheet1.xml"];
    const far = Array.from({ length: 5000 }, (_, i) => `<row r="${i + 9}"><c r="XFD${i + 9}" s="0"/></row>`).join("");
    const ranges =
      '<mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells><hyperlinks><hyperlink ref="B1:K1048576"/></hyperlinks>';
    const bytes = zipOf({ ...parts, "xl/worksheets/sheet1.xml": sheet.replace("</sheetData>", `${far}$&${ranges}`) });
    expect((await rowsOf(bytes, { limits: { cells: 50 } })).map(({ title }) => title)).toEqual(["119 EUR", "129 EUR"]);
  });
});

describe("other rows that would mislead are named", () => {
  const codes = async (name, text) => {
    const options = { output: join(folder, "{row}-{sku}.png"), dryRun: true };
    return (await results(template, saved(folder, name, text), options)).map(codesOf);
  };
  const table = [
    ["sku", "Title"],
    ["", "EUR"],
    ["a", "19"],
    ["Total", "Recall"],
    ["Total", "19"],
  ];

  test.each([
    ["rows.csv", table.join("\n")],
    ["rows.xlsx", xlsxOf(table)],
  ])("units and totals in %s", async (name, text) => {
    const options = { output: join(folder, "{row}.png"), dryRun: true, failOn: ["rows_guessed"] };
    const errors = (await results(template, saved(folder, name, text), options)).map(({ error }) => error?.message);
    const like = (words) => expect.stringContaining(words);
    expect(errors).toEqual([like("Line 2 looks like a row of units"), undefined, undefined, like("row of totals")]);
  });

  test("an id that JSON cannot hold", async () => {
    const lines = ['{"sku":9007199254740991,"Title":"A"}', '{"sku":9007199254740993,"Title":"A"}'];
    expect(await codes("rows.jsonl", lines.join("\n"))).toEqual([[], ["cell_guessed"]]);
  });
});
