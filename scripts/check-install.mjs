// Installs the package into empty projects, from a tarball and from a git URL, and uses every part of it there.
// Other binaries of Node, given as arguments, are tried on the tarball as well as this one.
// The git install takes what is committed.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, lstatSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MOST_MEGABYTES = 125;
const scratch = mkdtempSync(join(tmpdir(), "psd-composite-install-"));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

function useWith(node, project) {
  const command = join(project, "node_modules/.bin/psd-composite");
  rmSync(join(project, "out"), { recursive: true, force: true });
  run(project, node, command, "batch", "banner.psd", "banners.csv", "-o", "out/{sku}.jpg");
  if (readdirSync(join(project, "out")).length !== 3) throw new Error("The batch did not write its three pictures");
  const { status, stderr } = spawnSync(node, [command, "show", "banner.psd"], { cwd: project, encoding: "utf8" });
  if (status !== 0 || stderr !== "") throw new Error(`The command "show" complains under ${node}: ${stderr}`);
  run(project, node, "module.mjs");
  run(
    project,
    node,
    "--experimental-vm-modules",
    "--no-warnings",
    "node_modules/jest/bin/jest.js",
    "--testMatch",
    "**/jest-case.cjs",
  );
}

/** As `du -sm` counts: the blocks that the files and folders take. */
function checkSize(folder) {
  const blocks = readdirSync(folder, { recursive: true }).map((name) => lstatSync(join(folder, name)).blocks);
  const megabytes = Math.ceil((512 * blocks.reduce((sum, count) => sum + count)) / 2 ** 20);
  if (megabytes > MOST_MEGABYTES) throw new Error(`The install takes ${megabytes} MB, over ${MOST_MEGABYTES}`);
  console.log(`the install takes ${megabytes} MB`);
}

function check(name, specifier, laterNodes = []) {
  const project = join(scratch, name);
  cpSync(join(ROOT, "scripts/install-check"), project, { recursive: true });
  cpSync(join(ROOT, "fixtures"), project, { recursive: true });
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  const install = (what) => run(project, "npm", "install", "--no-audit", "--no-fund", "--loglevel=error", what);
  install(specifier);
  checkSize(join(project, "node_modules"));
  install("jest@29");
  useWith(process.execPath, project);
  run(
    project,
    process.execPath,
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "types.mts",
  );
  console.log(`install from ${name}: the command, the library, Jest and the types work`);
  for (const node of laterNodes) {
    useWith(resolve(node), project);
    console.log(`on Node ${run(project, resolve(node), "--version").trim()}: the command, the library and Jest work`);
  }
}

try {
  run(ROOT, "npm", "pack", "--loglevel=error", "--pack-destination", scratch);
  check("a-tarball", join(scratch, readdirSync(scratch)[0]), process.argv.slice(2));
  check(
    "a-git-url",
    `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}#${run(ROOT, "git", "rev-parse", "HEAD").trim()}`,
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
