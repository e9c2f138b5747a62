import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { createComposite } from "../dist/index.js";
import { CLI, isInstalled, ROOT } from "./support/cli.js";
import { scratchFolder } from "./support/index.js";

// The examples run in a project that has the package installed, and a copy of fixtures/.
// A `sh` block is run, as is a `js` block that imports, and with pytest a `python` one.
// A `console` block needs services, or does not end.

const project = scratchFolder();
const bin = join(project, "node_modules/.bin");
mkdirSync(bin, { recursive: true });
cpSync(join(ROOT, "fixtures"), join(project, "fixtures"), { recursive: true });
symlinkSync(ROOT, join(project, "node_modules/psd-composite"));
symlinkSync(join(ROOT, "node_modules/vitest"), join(project, "node_modules/vitest"));
symlinkSync(CLI, join(bin, "psd-composite"));
const env = { PATH: [bin, process.env.PATH].join(delimiter), HOME: project };

function commandFor(language, code) {
  if (language === "sh") return ["sh", "-ec", code];
  if (language === "python") {
    writeFileSync(join(project, "test_example.py"), code);
    return ["psd-composite", "exec", "--", "pytest", "-q", "test_example.py"];
  }
  writeFileSync(join(project, "example.test.mjs"), code);
  const runner = code.includes('from "vitest"') ? [join(ROOT, "node_modules/vitest/vitest.mjs"), "run"] : [];
  return [process.execPath, ...runner, "example.test.mjs"];
}

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "NOTICE.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test("the examples pass the strict type checker", () => {
  const texts = PAGES.map((page) => readFileSync(join(ROOT, page), "utf8"));
  const examples = texts.flatMap((text) => [...text.matchAll(/^```js\n(import.*?)^```/gms)]);
  const names = examples.map((_, index) => `example-${index}.mts`);
  for (const [index, [, code]] of examples.entries()) writeFileSync(join(project, names[index]), code);
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node".split(" ");
  const tsc = [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    ...flags,
    "--typeRoots",
    join(ROOT, "node_modules/@types"),
  ];
  const { stdout, status } = spawnSync(process.execPath, [...tsc, ...names], { cwd: project, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  const examples = [...text.matchAll(/^```(sh|js|python)\n(.*?)^```/gms)].filter(([, language, code]) =>
    language === "python" ? isInstalled("pytest") : language === "sh" || code.startsWith("import"),
  );

  test("links to files that exist", () => {
    const targets = [...text.matchAll(/(?:\]\(|src=")(?!https?:|#)([^)"#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  const entries = [...text.matchAll(/^```json\n(.*?)^```/gms)]
    .map(([, json]) => JSON.parse(json))
    .filter((value) => value.operation);
  test.each(entries)("the entry for $name is a valid edit", async (entry) => {
    // An aborted job is checked, and then opens nothing.
    const request = { image: {}, edits: { layers: [entry] }, outputs: [{ destination: { embedded: "base64" } }] };
    await expect(createComposite(request, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: "AbortError",
    });
  });

  test.each(examples.map(([, language, code], i) => [i + 1, language, code]))(
    "example %i, in %s, runs",
    (_, language, code) => {
      const [command, ...args] = commandFor(language, code);
      const { status, stdout, stderr } = spawnSync(command, args, { cwd: project, env, encoding: "utf8" });
      expect(status, stdout + stderr).toBe(0);
    },
  );
});
