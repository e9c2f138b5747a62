// The reference material: real PSDs and the cloud's contract. It lies beside the checkout, and is no part of it.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SHARED = fileURLToPath(new URL("../../../shared/", import.meta.url));

export const sharedPath = (path) => SHARED + path;

export function readShared(path) {
  return JSON.parse(readFileSync(SHARED + path, "utf8"));
}

/** The files of the corpus or of the designs whose path matches a pattern, by default the first argument. */
export function corpusFiles(set = "corpus", pattern = process.argv[2] ?? "") {
  const wanted = new RegExp(pattern);
  const index = readShared(`${set}/index.json`);
  return (index.files ?? index)
    .filter(({ path }) => wanted.test(path))
    .map(({ path }) => ({ name: path, url: `${SHARED}${set}/${path}` }));
}
