import { existsSync, rmSync } from "node:fs";
import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inJob } from "../api/job.js";
import { openDocument } from "../edit/inputs.js";
import { Exporter } from "../export/exporter.js";
import { mediaTypeFor } from "../export/media-types.js";
import { formatNameOf } from "../images/formats.js";
import { MediaType } from "../schema/outputs.js";
import { writeWhole } from "../storage/files.js";
import { comparePictures, loadPicture, type PictureComparison, type PictureInput } from "./compare-pictures.js";

export interface MatchOptions {
  /** The worst verdict that passes; `exact` by default. */
  match?: "exact" | "close";
}

declare global {
  // vitest's assertions extend this interface too.
  namespace jest {
    interface Matchers<R> {
      /** Compares a picture with the reference at `path`, which is written if it is missing. Await it. */
      toMatchPicture(path: string | URL, options?: MatchOptions): Promise<R>;
    }
  }
}

/** The picture as it is if it has the format that the path names, and else converted. */
function writeReference(picture: PictureInput, path: string): Promise<void> {
  return inJob({}, async (context) => {
    const [file, mediaType] = [await loadPicture(picture, context), mediaTypeFor(path)];
    const hasFormat = (MediaType as Record<string, string>)[formatNameOf(file.data)] === mediaType;
    const exporter = new Exporter(await openDocument(file, context), context);
    writeWhole(path, hasFormat ? file.data.bytes() : (await exporter.encode({ mediaType })).bytes);
  });
}

function shortfall({ sizes, within2, within10 }: PictureComparison): string {
  const [wanted, got] = sizes.map(({ width, height }) => `${width} x ${height}`);
  if (wanted !== got) return `it is ${got} pixels, and the reference ${wanted}`;
  const [near, far] = [within2, within10].map((share) => `${(Math.floor(share * 1000) / 10).toFixed(1)}%`);
  return `${near} of its content is within 2 levels, and ${far} within 10`;
}

/** A matcher for vitest and Jest: `expect.extend({ toMatchPicture })`. `UPDATE_PICTURES=1` writes the references again. */
export async function toMatchPicture(
  this: { isNot?: boolean } | undefined,
  received: PictureInput,
  reference: string | URL,
  { match: wanted = "exact" }: MatchOptions = {},
): Promise<{ pass: boolean; message(): string }> {
  const path = typeof reference === "string" ? resolve(reference) : fileURLToPath(reference);
  if (!this?.isNot && (!existsSync(path) || process.env.UPDATE_PICTURES === "1")) await writeReference(received, path);
  const comparison = await comparePictures(path, received);
  const pass = comparison.match === "exact" || comparison.match === wanted;
  const differencePath = `${path.slice(0, path.length - extname(path).length)}.diff.png`;
  if (!pass && !this?.isNot && comparison.difference) writeWhole(differencePath, comparison.difference);
  else rmSync(differencePath, { force: true });
  const failure = `The picture does not match ${path}: ${shortfall(comparison)}. ${differencePath} shows both, and the error`;
  return { pass, message: () => (pass ? `The picture matches ${path}` : failure) };
}
