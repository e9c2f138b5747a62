// Runs programs that use the stores' own libraries, and know nothing of the mock, under `exec --storage --offline`.
// Each uploads its templates, presigns, runs a job, and downloads the result and the template again. It then checks
// the other calls that its store covers. install.sh must have run.
// run.mjs [REGEX]
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { enterLoopbackOnly } from "./isolation.mjs";

enterLoopbackOnly();
const { createComposite } = await import("../../dist/index.js");

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PYTHON = join(ROOT, "build/python/bin/python");
/** With the folder in which each keeps its files. */
const PROGRAMS = [
  [process.execPath, "s3.mjs", "art"],
  [process.execPath, "azure.mjs", "art"],
  [process.execPath, "google.mjs", "art"],
  [process.execPath, "dropbox.mjs", "dropbox"],
  [PYTHON, "with_boto3.py", "art"],
  [PYTHON, "with_azure.py", "art"],
  ["bash", "with-curl.sh", "art"],
];
const LARGE_SIDE = 6000;

/** A PSD of 108 MB: a header, three empty sections, and raw noise. */
function largeTemplate() {
  const header = Buffer.alloc(40);
  header.write("8BPS");
  for (const [at, value] of Object.entries({ 4: 1, 12: 3, 16: LARGE_SIDE, 20: LARGE_SIDE, 22: 8, 24: 3 }))
    header.writeUInt16BE(value, Number(at));
  return Buffer.concat([header, randomBytes(3 * LARGE_SIDE ** 2)]);
}

const scratch = mkdtempSync(join(tmpdir(), "psd-composite-offline-"));
cpSync(join(ROOT, "scripts/offline/programs"), scratch, { recursive: true });
symlinkSync(join(ROOT, "build/sdks/node_modules"), join(scratch, "node_modules"));
const templates = { "banner.psd": readFileSync(join(ROOT, "fixtures/banner.psd")), "large.psd": largeTemplate() };
const pictures = {};
for (const [name, bytes] of Object.entries(templates)) {
  const [url, drawn] = [join(scratch, name), join(scratch, `${name}.png`)];
  writeFileSync(url, bytes);
  const outputs = [{ destination: { url: drawn }, mediaType: "image/png", width: 300 }];
  await createComposite({ image: { source: { url } }, outputs });
  pictures[name] = readFileSync(drawn);
}

function check([command, program, bucket]) {
  for (const folder of ["storage", "downloads"]) rmSync(join(scratch, folder), { recursive: true, force: true });
  mkdirSync(join(scratch, "downloads"));
  const exec = [join(ROOT, "dist/cli.js"), "exec", "--storage", "storage", "--offline", "--"];
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...exec, command, program, ...Object.keys(templates)],
    {
      cwd: scratch,
      env: { PATH: process.env.PATH, HOME: scratch, CLIENT_ID: "id", CLIENT_SECRET: "secret" },
      encoding: "utf8",
      timeout: 150_000,
    },
  );
  assert.ok(status === 0 && !stderr.includes("offline:"), `exit code ${status}\n${stdout}${stderr.slice(0, 4000)}`);
  for (const name of Object.keys(templates)) {
    const expected = {
      [`storage/${bucket}/templates/${name}`]: templates[name],
      [`downloads/${name}`]: templates[name],
      [`storage/${bucket}/done/${name}.png`]: pictures[name],
      [`downloads/${name}.png`]: pictures[name],
    };
    for (const [path, bytes] of Object.entries(expected))
      assert.ok(readFileSync(join(scratch, path)).equals(bytes), `${path} has other bytes`);
  }
}

for (const program of PROGRAMS.filter(([, name]) => new RegExp(process.argv[2] ?? "").test(name))) {
  const start = Date.now();
  try {
    check(program);
    console.log(`${program[1]}: holds, in ${Math.round((Date.now() - start) / 1000)} s`);
  } catch (error) {
    console.log(`${program[1]}: FAILS: ${error.message}`);
    process.exitCode = 1;
  }
}
rmSync(scratch, { recursive: true });
