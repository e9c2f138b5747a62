import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { fieldsPage } from "../../scripts/reference/fields.mjs";
import { DESCRIPTIONS, descriptionKeyOf } from "../../src/schema/reference/descriptions.js";
import * as reference from "../../src/schema/reference/json-schemas.js";
import { ROOT } from "../support/cli.js";
import { getJson } from "../support/mock.js";

test("every field has a description, and every description a field", () => {
  const paths = [];
  for (const [name, schema] of Object.entries(reference.describedSchemas(String)))
    reference.forEachField(schema, [name], (_, path) => paths.push(path));
  expect(paths.filter((path) => !descriptionKeyOf(path)).map((path) => path.join("."))).toEqual([]);
  const used = new Set(paths.map(descriptionKeyOf));
  expect(Object.keys(DESCRIPTIONS).filter((key) => !used.has(key))).toEqual([]);
});

test("the manual, the types and /openapi.json carry them", async () => {
  expect(readFileSync(join(ROOT, "docs/fields.md"), "utf8"), "run node scripts/reference/fields.mjs").toBe(
    fieldsPage(reference),
  );
  expect(readFileSync(join(ROOT, "dist/types/build/request-types.d.ts"), "utf8")).toMatch(
    /not 255\. \*\/\s+fontColor\?:/,
  );
  const api = await startServer({ threads: 1 });
  const document = await getJson(`${api.url}/openapi.json`);
  await api.close();
  const { schemas } = document.components;
  expect(schemas.LayerEdit.properties.isClipped.description).toBe("Whether the layer is clipped to the one below it.");
  const names = [...JSON.stringify(document).matchAll(/"\$ref":"(.*?)"/g)].map(([, uri]) =>
    uri.replace("#/components/schemas/", ""),
  );
  expect(names.filter((name) => !schemas[name])).toEqual([]);
});

test("the forms that the default mode takes compile, and wrong ones do not", () => {
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node".split(
    " ",
  );
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, "scripts/install-check/types.mts"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});
