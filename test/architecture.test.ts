import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const ORDER =
  "native-free-codecs base kernels raster color images psd document schema effects adjustments text artwork render filters saving edit painting export template requests storage actions api jobs server testing cli launch index.ts".split(
    " ",
  );

const files = ["native-free-codecs", "src"].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, top, name)),
);
const folderOf = (path) =>
  relative(ROOT, path)
    .split(sep)
    .find((part) => part !== "src");

/** Each import as [target, whether it is of types alone]. */
function importsOf(file) {
  const found = readFileSync(file, "utf8").matchAll(
    /^(?:import|export) (type )?[^;]*?from "([^"]+)";|\bimport\("([^"]+)"\)/gm,
  );
  return [...found].map(([, type, fixed, lazy = fixed]) => [
    lazy.startsWith(".") ? join(dirname(file), lazy.replace(/\.js$/, ".ts")) : lazy,
    Boolean(type),
  ]);
}

test("a folder imports only from those before it", () => {
  expect(files.map(folderOf).filter((folder) => !ORDER.includes(folder))).toEqual([]);
  const backwards = files.flatMap((file) =>
    importsOf(file)
      .filter(([target]) => files.includes(target) && ORDER.indexOf(folderOf(target)) > ORDER.indexOf(folderOf(file)))
      .map(([target]) => `${file} -> ${target}`),
  );
  expect(backwards).toEqual([]);
});

const inEdit = (path) => relative(join(ROOT, "src", "edit"), path).split(sep);

test("other folders reach a subject of edit/ through its entry module alone", () => {
  const isInner = (path) => folderOf(path) === "edit" && inEdit(path).length > 1 && inEdit(path)[1] !== "index.ts";
  const past = files
    .filter((file) => folderOf(file) !== "edit")
    .flatMap((file) =>
      importsOf(file).flatMap(([target]) => (files.includes(target) && isInner(target) ? `${file} -> ${target}` : [])),
    );
  expect(past).toEqual([]);
  expect(readdirSync(join(ROOT, "src", "edit")).filter((name) => name.endsWith(".ts"))).toEqual([
    "context.ts",
    "inputs.ts",
  ]);
});

test("the operations and the columns know nothing of requests but where a file is, and how large a side may be", () => {
  const schemas = files
    .filter((file) => ["saving", "edit", "painting", "template"].includes(folderOf(file)))
    .flatMap(importsOf)
    .flatMap(([target]) => (files.includes(target) && folderOf(target) === "schema" ? basename(target) : []));
  expect([...new Set(schemas)].sort()).toEqual(["constants.ts", "locations.ts"]);
});

test("the engine remembers things only through the named kinds of cache", () => {
  const engine = files.filter((file) => !["base", "schema", "jobs", "server"].includes(folderOf(file)));
  expect(engine.filter((file) => readFileSync(file, "utf8").includes("new WeakMap"))).toEqual([]);
});

test("no module imports itself, however indirectly", () => {
  const [done, cycles] = [new Set(), []];
  const visit = (file, trail) => {
    if (trail.includes(file))
      cycles.push([...trail.slice(trail.indexOf(file)), file].map((path) => relative(ROOT, path)).join(" -> "));
    if (trail.includes(file) || done.has(file)) return;
    for (const [target, isType] of importsOf(file))
      if (!isType && files.includes(target)) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

test("the codecs use no Node API and no addon", () => {
  const codecs = files.filter((file) => folderOf(file) === ORDER[0]);
  expect(
    [...new Set(codecs.flatMap(importsOf).map(([target]) => target))].filter((target) => !codecs.includes(target)),
  ).toEqual(["pako"]);
  expect(codecs.filter((file) => /\b(Buffer|process)\./.test(readFileSync(file, "utf8")))).toEqual([]);
});
