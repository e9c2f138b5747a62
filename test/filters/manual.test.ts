// UPDATE_PICTURES=1 also writes the manual's table from the declarations.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FILTERS, findFilter } from "../../src/filters/index.js";
import { ROOT } from "../support/cli.js";

const PAGE = join(ROOT, "docs/filters.md");
const TABLE = /^\| Filter +\|.*?\n\n/ms;

function rowsOf({ title, name, parameters }) {
  const keys = Object.entries(parameters).map(([key, { takes }]) => [`\`${key}\``, takes]);
  return (keys.length > 0 ? keys : [["", ""]]).map((key, i) => [
    ...(i === 0 ? [title, `\`${name}\``] : ["", ""]),
    ...key,
  ]);
}

function tableOf(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (cells, fill) => `| ${cells.map((cell, i) => cell.padEnd(widths[i], fill)).join(" | ")} |\n`;
  const rule = line(new Array(widths.length).fill(""), "-");
  return `${line(rows[0], " ")}${rule}${rows
    .slice(1)
    .map((row) => line(row, " "))
    .join("")}\n`;
}

test("the manual's table has every filter with its keys", () => {
  const table = tableOf([["Filter", "`_obj`", "Key", "Takes"], ...FILTERS.flatMap(rowsOf)]);
  if (process.env.UPDATE_PICTURES === "1")
    writeFileSync(
      PAGE,
      readFileSync(PAGE, "utf8").replace(TABLE, () => table),
    );
  expect(TABLE.exec(readFileSync(PAGE, "utf8"))[0]).toBe(table);
});

test("the manual lists every approximation", () => {
  const listed = readFileSync(PAGE, "utf8")
    .split("## Approximations")[1]
    .split("\n## ")[0]
    .match(/(?<=^- ).*(?=\.$)/gm);
  expect(listed).toEqual(FILTERS.flatMap(({ approximation }) => approximation ?? []));
});

test("each filter is found by its name and by its code", () => {
  for (const filter of FILTERS) expect([filter.name, filter.code].map(findFilter)).toEqual([filter, filter]);
});
