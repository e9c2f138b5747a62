import { existsSync, rmSync } from "node:fs";
import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inJob } from "../api/job.js";
import { invalidParameters } from "../base/errors.js";
import { openDocument } from "../edit/inputs.js";
import { Exporter } from "../export/exporter.js";
import { mediaTypeFor } from "../export/media-types.js";
import { formatNameOf } from "../images/formats.js";
import { MediaType } from "../schema/outputs.js";
import { writeWhole } from "../storage/files.js";
import { examinePictures, loadPicture, type PictureInput } from "./compare-pictures.js";

const VERDICTS = ["same", "exact", "close"] as const;
type Verdict = (typeof VERDICTS)[number];

export interface MatchOptions {
  /** `same`, the default: every pixel is within 2 levels. `exact` and `close` are the verdicts of `comparePictures`. */
  match?: Verdict;
}

/** What Jest and vitest give a matcher as `this`. */
interface MatcherContext {
  isNot?: boolean;
  snapshotState?: { _updateSnapshot?: "all" | "new" | "none"; added?: unknown; updated?: unknown };
}

declare global {
  // vitest's assertions extend this interface too.
  namespace jest {
    interface Matchers<R> {
      /** Compares a picture with the reference at `path`, which is kept as a snapshot is. Await it. */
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

type Examination = Awaited<ReturnType<typeof examinePictures>>;

function isAsGoodAs(wanted: Verdict, { match, wrong, sizes: [first, second] }: Examination): boolean {
  if (wanted !== "same") return match === "exact" || match === wanted;
  return wrong.count === 0 && first.width === second.width && first.height === second.height;
}

function shortfall({ sizes, within2, within10, wrong: { count, box } }: Examination): string {
  const [wanted, got] = sizes.map(({ width, height }) => `${width} x ${height}`);
  if (wanted !== got) return `it is ${got} pixels, and the reference ${wanted}`;
  const [near, far] = [within2, within10].map((share) => `${(Math.floor(share * 1000) / 10).toFixed(1)}%`);
  const place = `from (${box.left}, ${box.top}) to (${box.right - 1}, ${box.bottom - 1})`;
  const pixels = count === 1 ? `1 pixel differs, at (${box.left}, ${box.top})` : `${count} pixels differ, ${place}`;
  return `${count > 0 ? `${pixels}; ` : ""}${near} of its content is within 2 levels, and ${far} within 10`;
}

/** Which references may be written. The runner knows its own flags, such as `-u` and `--ci`. */
function writableReferences(context: MatcherContext | undefined): string {
  if (context?.isNot) return "none";
  if (process.env.UPDATE_PICTURES === "1") return "all";
  const isInCi = !["", "0", "false"].includes(process.env.CI ?? "");
  return context?.snapshotState?._updateSnapshot ?? (isInCi ? "none" : "new");
}

/** Adds to the runner's summary of snapshots. */
function report(context: MatcherContext | undefined, event: "added" | "updated"): void {
  if (context?.snapshotState) context.snapshotState[event] = Number(context.snapshotState[event]) + 1;
}

/** A matcher for vitest and Jest: `expect.extend({ toMatchPicture })`. It keeps its references as they keep snapshots. */
export async function toMatchPicture(
  this: { isNot?: boolean } | undefined,
  received: PictureInput,
  reference: string | URL,
  { match: wanted = "same" }: MatchOptions = {},
): Promise<{ pass: boolean; message(): string }> {
  if (!VERDICTS.includes(wanted))
    throw invalidParameters(`match: expected one of ${VERDICTS.join(", ")}, got ${JSON.stringify(wanted)}`);
  const path = typeof reference === "string" ? resolve(reference) : fileURLToPath(reference);
  const writable = writableReferences(this);
  const isNew = !existsSync(path);
  if (isNew && writable === "none") {
    const missing = `There is no reference ${path}, and this run writes none. Write it with -u or UPDATE_PICTURES=1, and commit it`;
    // With `.not`, it is passing that fails.
    return { pass: Boolean(this?.isNot), message: () => missing };
  }
  const compare = (): Promise<Examination> => examinePictures(path, received);
  const isOutdated = (): Promise<boolean> =>
    compare().then(
      (found) => !isAsGoodAs(wanted, found),
      () => true,
    );
  if (isNew || (writable === "all" && (process.env.UPDATE_PICTURES === "1" || (await isOutdated())))) {
    await writeReference(received, path);
    report(this, isNew ? "added" : "updated");
  }
  const comparison = await compare();
  const pass = isAsGoodAs(wanted, comparison);
  const differencePath = `${path.slice(0, path.length - extname(path).length)}.diff.png`;
  if (!pass && !this?.isNot && comparison.difference) writeWhole(differencePath, comparison.difference);
  else rmSync(differencePath, { force: true });
  const failure = `The picture does not match ${path}: ${shortfall(comparison)}. ${differencePath} shows both, and the error`;
  return { pass, message: () => (pass ? `The picture matches ${path}` : failure) };
}
