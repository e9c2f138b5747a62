// Writes dist/types. Users do not install the libraries that are bundled, so the types of those come along.

import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";

const TYPES = "dist/types";
const COPIES = `${TYPES}/libraries`;

/** The bundled libraries that our public types mention, each with its main declaration. */
const MENTIONED = { zod: "index.d.cts", fontkit: "types/node.d.ts" };

function tsc(args, stdout) {
  const options = { encoding: "utf8", stdio: ["ignore", stdout, "inherit"] };
  return execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], options);
}

function copyDeclarations(library) {
  const main = `node_modules/${library}/${MENTIONED[library]}`;
  const reached = tsc(["--ignoreConfig", "--listFilesOnly", "--module", "nodenext", main], "pipe");
  for (const path of reached.split(/\r?\n/)) {
    const [, name] = path.split(`node_modules/${library}/`);
    if (name) cpSync(path, `${COPIES}/${library}/${name}`);
  }
}

function pointAtCopies(file) {
  const way = relative(dirname(file), COPIES).replaceAll(sep, "/");
  const copyOf = (library) => `./${posix.join(way, library, MENTIONED[library].replace(/\.d\.(c?)ts$/, ".$1js"))}`;
  const mention = new RegExp(`(?<=from "|import\\(")(${Object.keys(MENTIONED).join("|")})(?=")`, "g");
  writeFileSync(file, readFileSync(file, "utf8").replace(mention, copyOf));
}

export function buildDeclarations() {
  tsc([], "inherit");
  for (const name of readdirSync(TYPES, { recursive: true }))
    if (name.endsWith(".d.ts")) pointAtCopies(join(TYPES, name));
  for (const library of Object.keys(MENTIONED)) copyDeclarations(library);
}
