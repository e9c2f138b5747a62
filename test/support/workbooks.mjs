// Writes xlsx files part by part, so that a test says exactly what a file holds.
import { crc32, deflateRawSync } from "node:zlib";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const NAMESPACES = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}"`;

export const escaped = (text) => String(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Little-endian numbers, each given as [value, bytes]. */
function numbers(...list) {
  return Buffer.concat(
    list.map(([value, size]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** `parts` are texts or bytes by name. With `level` 0 they can be read in the file. */
export function zipOf(parts, level = 6) {
  const [bodies, entries] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(plain, { level });
    const sizes = numbers([crc32(plain), 4], [packed.length, 4], [plain.length, 4], [name.length, 4]);
    const facts = Buffer.concat([numbers([20, 4], [8, 2], [0x210000, 4]), sizes]);
    entries.push(numbers([0x02014b50, 4], [20, 2]), facts, Buffer.alloc(10), numbers([offset, 4]), name);
    bodies.push(Buffer.concat([numbers([0x04034b50, 4]), facts, name, packed]));
    offset += bodies.at(-1).length;
  }
  const [list, count] = [Buffer.concat(entries), bodies.length];
  const end = numbers([0x06054b50, 4], [0, 4], [count, 2], [count, 2], [list.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...bodies, list, end]);
}

/** `targets` are [kind, path], and get the ids r0, r1 and so on. */
export function relations(...targets) {
  const items = targets.map(([kind, to], i) => `<Relationship Id="r${i}" Type="${RELATIONS}/${kind}" Target="${to}"/>`);
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function stylesOf(formats, more) {
  const idOf = (format, i) => (typeof format === "number" ? format : 164 + i);
  const codes = formats.map((code, i) =>
    typeof code === "number" ? "" : `<numFmt numFmtId="${164 + i}" formatCode="${escaped(code)}"/>`,
  );
  const styles = formats.map((format, i) => `<xf numFmtId="${idOf(format, i)}" xfId="0" applyNumberFormat="1"/>`);
  const plain =
    '<fonts><font/></fonts><fills><fill/></fills><borders><border/></borders><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>';
  return `<styleSheet ${NAMESPACES}><numFmts>${codes.join("")}</numFmts>${plain}<cellXfs>${styles.join("")}</cellXfs>${more}</styleSheet>`;
}

function typesOf(kinds) {
  const type = "application/vnd.openxmlformats-";
  const overrides = Object.entries(kinds).map(
    ([part, kind]) =>
      `<Override PartName="/xl/${part}.xml" ContentType="${type}officedocument.spreadsheetml.${kind}+xml"/>`,
  );
  return `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="${type}package.relationships+xml"/>${overrides.join("")}</Types>`;
}

/**
 * The parts of a workbook of one sheet. A cell is a text, a number, undefined, [value, format], or `{ xml }` with what
 * follows its place in its tag. The settings are XML that goes `before` or `after` the cells, into the `book` and into
 * the `styles`, the book's further `links`, and further `parts`.
 */
export function xlsxParts(rows, { before = "", after = "", book = "", styles = "", links = [], parts = {} } = {}) {
  const [formats, strings] = [[0], []];
  const indexIn = (list, item) => (list.includes(item) ? list.indexOf(item) : list.push(item) - 1);
  const cellXml = (cell, place) => {
    if (cell === undefined) return "";
    if (cell.xml) return `<c r="${place}" ${cell.xml}</c>`;
    const [value, format = 0] = [cell].flat();
    const [type, stored] = typeof value === "string" ? ["s", indexIn(strings, value)] : ["n", value];
    return `<c r="${place}" s="${indexIn(formats, format)}" t="${type}"><v>${stored}</v></c>`;
  };
  const lines = rows.map((cells, row) => {
    const placed = cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${row + 1}`));
    return `<row r="${row + 1}">${placed.join("")}</row>`;
  });
  const own = { worksheet: "worksheets/sheet1", styles: "styles", sharedStrings: "sharedStrings" };
  const kinds = Object.fromEntries(Object.entries(own).map(([kind, part]) => [part, kind]));
  const items = strings.map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`);
  return {
    "[Content_Types].xml": typesOf({ workbook: "sheet.main", ...kinds }),
    "_rels/.rels": relations(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": relations(...Object.entries(own).map(([kind, to]) => [kind, `${to}.xml`]), ...links),
    "xl/workbook.xml": `<workbook ${NAMESPACES}>${book}<sheets><sheet name="Rows" sheetId="1" r:id="r0"/></sheets></workbook>`,
    "xl/worksheets/sheet1.xml": `<worksheet ${NAMESPACES}>${before}<sheetData>${lines.join("")}</sheetData>${after}</worksheet>`,
    "xl/styles.xml": stylesOf(formats, styles),
    "xl/sharedStrings.xml": `<sst ${NAMESPACES}>${items.join("")}</sst>`,
    ...parts,
  };
}

export const xlsxOf = (rows, settings) => zipOf(xlsxParts(rows, settings));

/** The settings that float pictures over the sheet. Each has `bytes`, a `column` and `row`, and sizes in points. */
export function floating(...pictures) {
  const units = (points) => Math.round(12_700 * points);
  const anchors = pictures.map(({ column, row, down = 0, height = 15, crop = "" }, i) => {
    const from = `<col>${column}</col><colOff>0</colOff><row>${row}</row><rowOff>${units(down)}</rowOff>`;
    const picture = `<pic><blipFill><blip r:embed="r${i}"/>${crop}</blipFill></pic>`;
    return `<oneCellAnchor><from>${from}</from><ext cx="${units(30)}" cy="${units(height)}"/>${picture}</oneCellAnchor>`;
  });
  return {
    after: '<drawing r:id="r0"/>',
    parts: {
      "xl/worksheets/_rels/sheet1.xml.rels": relations(["drawing", "../drawings/drawing1.xml"]),
      "xl/drawings/drawing1.xml": `<wsDr ${NAMESPACES}>${anchors.join("")}</wsDr>`,
      "xl/drawings/_rels/drawing1.xml.rels": relations(...pictures.map((_, i) => ["image", `../media/${i}.png`])),
      ...Object.fromEntries(pictures.map(({ bytes }, i) => [`xl/media/${i}.png`, bytes])),
    },
  };
}
