import { basename } from "node:path";
import { inJob, type JobOptions } from "../../../api/job.js";
import { validationError } from "../../../base/errors.js";
import { grow, heightOf, rectAt, widthOf } from "../../../base/rect.js";
import { colorSpace } from "../../../color/color-space.js";
import { convertRaster } from "../../../color/convert.js";
import { addBackground, emptyDocument } from "../../../document/blank.js";
import { writePixels } from "../../../document/pixels.js";
import { openPicture } from "../../../edit/inputs.js";
import { Exporter } from "../../../export/exporter.js";
import { mediaTypeFor } from "../../../export/media-types.js";
import { type Raster, solidRaster } from "../../../raster/raster.js";
import { resizeRaster } from "../../../raster/resample.js";
import { addLayer } from "../../../requests/layer-edits.js";
import { writeWhole } from "../../../storage/files.js";
import type { FinishedRow } from "../results.js";
import { marksOf, placeOf } from "./marks.js";
import type { Overview } from "./overviews.js";

/** Of more pictures than this, the sheet shows an even sample. */
const SHEET_PICTURES = 1000;

interface SheetEntry {
  name: string;
  /** Absent for a row that failed. */
  file?: string;
  /** Why the row needs a look. */
  marks: readonly string[];
}

const MARK_WIDTH = 4;
const MARK_COLOR = [0.9, 0, 0];
const SHEET_WIDTH = 4000;
const LARGEST_CELL = 360;
const GAP = 12;
const LABEL_SIZE = 12;
const SPACE = colorSpace("rgb", 8);

/** One picture at a time, so that the full-sized ones do not add up. */
function thumbnail(url: string, side: number, options: JobOptions): Promise<Raster> {
  return inJob(options, async (context) => {
    const { raster, space } = await openPicture(await context.load({ url }), context);
    const scale = Math.min(1, side / Math.max(widthOf(raster.bounds), heightOf(raster.bounds)));
    const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)].map((length) =>
      Math.max(1, Math.round(length * scale)),
    );
    return convertRaster(resizeRaster(raster, rectAt(0, 0, width, height), "bicubic"), space, SPACE);
  });
}

function evenSample<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** The marked rows come first when there is no room for all. */
function sampleOf(entries: readonly SheetEntry[]): SheetEntry[] {
  const marked = evenSample(
    entries.filter(({ marks }) => marks.length > 0),
    SHEET_PICTURES,
  );
  const plain = evenSample(
    entries.filter(({ marks }) => marks.length === 0),
    SHEET_PICTURES - marked.length,
  );
  const chosen = new Set([...marked, ...plain]);
  return entries.filter((entry) => chosen.has(entry));
}

/** Writes a grid of small pictures, each above its name. One that needs a look has a red frame, and the reason. */
async function writeContactSheet(path: string, all: readonly SheetEntry[], given: JobOptions): Promise<void> {
  const options = { ...given, failOn: undefined };
  const entries = sampleOf(all);
  const count = entries.length;
  const across = Math.ceil(Math.sqrt(count));
  const side = Math.min(LARGEST_CELL, Math.floor(SHEET_WIDTH / across) - GAP);
  const pictures: Raster[] = [];
  const noPicture = solidRaster(rectAt(0, 0, side, side >> 2), [1, 1, 1], 8);
  for (const { file } of entries) pictures.push(file ? await thumbnail(file, side, options) : noPicture);
  const tallest = Math.max(...pictures.map(({ bounds }) => bounds.bottom));
  const [stepX, stepY] = [side + GAP, tallest + GAP + 3 * LABEL_SIZE];
  const document = emptyDocument(
    rectAt(0, 0, across * stepX + GAP, Math.ceil(count / across) * stepY + GAP),
    SPACE,
    72,
  );
  addBackground(document, solidRaster(document.canvas, [0.9, 0.9, 0.9], 8));
  await inJob({ ...options, strict: false }, async (context) => {
    for (const [i, picture] of pictures.entries()) {
      const [left, top] = [GAP + (i % across) * stepX, GAP + Math.floor(i / across) * stepY];
      const { name, marks } = entries[i];
      const bounds = rectAt(left, top, picture.bounds.right, picture.bounds.bottom);
      const frame = marks.length > 0 ? [solidRaster(grow(bounds, MARK_WIDTH), MARK_COLOR, 8)] : [];
      for (const raster of [...frame, { ...picture, bounds }])
        writePixels(document.insert(document.createLayer(name)), raster);
      const letters = Math.floor((1.8 * side) / LABEL_SIZE);
      const lines = [[...name].slice(-letters).join(""), marks.join(", ").slice(0, letters)];
      const origin = { x: left, y: top + tallest + LABEL_SIZE + MARK_WIDTH };
      const characterStyles = [{ characterStyle: { fontSize: LABEL_SIZE, lineHeight: LABEL_SIZE + 2 } }];
      const text = { content: lines.join("\n"), frame: { type: "point", origin } as const, characterStyles };
      await addLayer(document, { type: "text_layer", name, operation: { type: "add" }, text }, context);
    }
    writeWhole(path, (await new Exporter(document, context).encode({ mediaType: mediaTypeFor(path) })).bytes);
  });
}

export class ContactSheet implements Overview {
  private readonly entries: SheetEntry[] = [];
  private hasRowsWithoutFiles = false;

  /** `name` is the path as it was given. */
  constructor(
    readonly path: string,
    private readonly name: string,
    private readonly setting: JobOptions,
  ) {}

  add({ result }: FinishedRow): void {
    const [file, marks] = [result.files.find((each) => !/\.json$/i.test(each)), marksOf(result)];
    if (result.error) this.entries.push({ name: `${placeOf(result)} failed`, marks });
    else if (file !== undefined) this.entries.push({ name: basename(file), file, marks });
    else this.hasRowsWithoutFiles = true;
  }

  async write(): Promise<string> {
    const { entries, name } = this;
    if (!entries.some(({ file }) => file)) {
      if (this.hasRowsWithoutFiles) throw validationError(`Cannot write ${name}: no row has a picture on this machine`);
      return `${name} was not written, as there is no picture to show`;
    }
    await writeContactSheet(this.path, entries, this.setting);
    const marked = entries.filter(({ marks }) => marks.length > 0).length;
    const toLookAt = marked > 0 ? `; look at the ${marked} in red` : "";
    return `${name} shows ${Math.min(SHEET_PICTURES, entries.length)} of ${entries.length} pictures${toLookAt}`;
  }
}
