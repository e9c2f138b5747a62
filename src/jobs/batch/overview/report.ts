import { readFileSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { fillTemplateOperation } from "../../../api/fill-template.js";
import type { JobOptions } from "../../../api/job.js";
import { assetPath } from "../../../base/assets.js";
import { JobError } from "../../../base/errors.js";
import { heightOf, intersect, isEmpty, widthOf } from "../../../base/rect.js";
import { shownUrl } from "../../../base/secrets.js";
import { WARNING_CODES, type Warning } from "../../../base/warnings.js";
import { MediaType } from "../../../schema/outputs.js";
import { isWebUrl } from "../../../storage/access.js";
import { writeWhole } from "../../../storage/files.js";
import { foldName } from "../../../template/names.js";
import { secretFieldsOf } from "../output-pattern.js";
import type { FinishedRow } from "../results.js";
import { errorCodesOf, isOfTheRow, marksOf, placeOf } from "./marks.js";
import type { Overview } from "./overviews.js";

/** One row as the page's script gets it. */
interface Entry {
  title: string;
  /** In the order of the page. */
  state: (typeof STATES)[number];
  codes: string[];
  cells: [column: string, text: string][];
  /** A box is left, top, width and height, as shares of the picture. */
  warnings: (Warning & { isOfRow: boolean; boxes: number[][] })[];
  error?: string;
  outputs: { name: string; href?: string }[];
  picture?: string;
}

const STATES = ["failed", "look", "unchecked", "done"] as const;
const FOR_BROWSERS = /\.(jpe?g|png|webp|avif)$/i;
/** The page holds this many pictures, so that it can be sent on alone. It links to the others. */
const EMBEDDED_PICTURES = 200;
const EMBEDDED_WIDTH = 800;
const LONGEST_CELL = 2000;

function shownCell(value: unknown): string {
  const text = String(value ?? "");
  if (/^data:/i.test(text)) return "(a picture)";
  const safe = isWebUrl(text) ? shownUrl(text) : text.replace(/\b[a-z][a-z\d]{1,9}:\/\S+/gi, shownUrl);
  return safe.length > LONGEST_CELL ? `${safe.slice(0, LONGEST_CELL)}...` : safe;
}

function boxesOf({ layer }: Warning, { trace }: FinishedRow, output: number): number[][] {
  const area = trace?.areas[output];
  if (!area) return [];
  const [width, height] = [widthOf(area), heightOf(area)];
  return trace.layers
    .filter(({ name }) => name === layer)
    .map(({ bounds }) => intersect(bounds, area))
    .filter((box) => !isEmpty(box))
    .map((box) => [
      (box.left - area.left) / width,
      (box.top - area.top) / height,
      widthOf(box) / width,
      heightOf(box) / height,
    ])
    .map((shares) => shares.map((share) => Number(share.toFixed(4))));
}

function stateOf({ result }: FinishedRow): Entry["state"] {
  if (result.error) return "failed";
  if (marksOf(result).length > 0) return "look";
  return result.unchecked ? "unchecked" : "done";
}

/** One page with every row, those to look at first. It is the same whether or not the run was resumed. */
export class Report implements Overview {
  private readonly rows: { entry: Entry; file?: string }[] = [];
  private readonly secretColumns: string[];

  /** `name` is the path as it was given. */
  constructor(
    readonly path: string,
    private readonly name: string,
    patterns: readonly string[],
    private readonly setting: JobOptions,
  ) {
    this.secretColumns = patterns.flatMap(secretFieldsOf);
  }

  private hrefOf(file: string): string {
    const way = relative(dirname(this.path), file);
    return isAbsolute(way) ? pathToFileURL(file).href : way.split(sep).map(encodeURIComponent).join("/");
  }

  private cellsOf({ input = {} }: FinishedRow): Entry["cells"] {
    const cells = Object.entries(input.picture ? { picture: basename(input.picture) } : (input.cells ?? {}));
    return cells
      .filter(([, value]) => typeof value !== "object" || value === null)
      .map(([column, value]) => [
        column,
        this.secretColumns.includes(foldName(column)) ? "[redacted]" : shownCell(value),
      ]);
  }

  add(row: FinishedRow): void {
    const { error, files } = row.result;
    const places = error ? [] : (row.places ?? []).filter((place) => place !== undefined);
    const file = files.find((each) => FOR_BROWSERS.test(each)) ?? files.find((each) => !/\.json$/i.test(each));
    const output = file === undefined ? -1 : (row.places?.indexOf(file) ?? -1);
    const warnings = [...(error?.warnings ?? []), ...row.result.warnings];
    const entry: Entry = {
      title: placeOf(row.result),
      state: stateOf(row),
      codes: [...new Set([...(error ? errorCodesOf(error) : []), ...warnings.map(({ code }) => code)])],
      cells: this.cellsOf(row),
      warnings: warnings.map((each) => ({
        ...each,
        isOfRow: isOfTheRow(each.code),
        boxes: boxesOf(each, row, output),
      })),
      error: error?.warnings ? "It was not written, because of these warnings." : error?.message,
      outputs: places.map((place) =>
        isWebUrl(place) ? { name: shownUrl(place) } : { name: basename(place), href: this.hrefOf(place) },
      ),
      picture: file !== undefined && FOR_BROWSERS.test(file) ? this.hrefOf(file) : undefined,
    };
    this.rows.push({ entry, file });
  }

  /** Undefined for a file that can no longer be read. The page then says that it has no picture. */
  private async smallCopyOf(url: string): Promise<string | undefined> {
    const outputs = [
      { destination: { embedded: "base64" }, mediaType: MediaType.webp, quality: 80, maxWidth: EMBEDDED_WIDTH },
    ];
    const request = { image: { source: { url } }, filling: { layers: [] }, outputs };
    try {
      const result = await fillTemplateOperation.run(request, {
        ...this.setting,
        strict: false,
        failOn: undefined,
        redraw: undefined,
      });
      return `data:${MediaType.webp};base64,${result.outputs[0].destination.content}`;
    } catch (error) {
      if (error instanceof JobError) return undefined;
      throw error;
    }
  }

  async write(): Promise<string> {
    const rows = STATES.flatMap((state) => this.rows.filter(({ entry }) => entry.state === state));
    const wanted = rows.filter(({ entry, file }) => file !== undefined && (entry.state === "look" || !entry.picture));
    for (const { entry, file = "" } of wanted.slice(0, EMBEDDED_PICTURES))
      entry.picture = (await this.smallCopyOf(file)) ?? entry.picture;
    const data = JSON.stringify({ meanings: WARNING_CODES, rows: rows.map(({ entry }) => entry) });
    const read = (name: string): string => readFileSync(assetPath("dist", "report", name), "utf8");
    const page = read("index.html")
      .replace('<link rel="stylesheet" href="page.css">', () => `<style>${read("page.css")}</style>`)
      .replace(
        '<script src="page.js" type="module"></script>',
        () => `<script type="module">${read("page.js")}</script>`,
      )
      // With no "<" in it, a cell cannot end the element that holds the data.
      .replace('"ROWS"', () => data.replaceAll("<", "\\u003c"));
    writeWhole(this.path, Buffer.from(page));
    const toLookAt = rows.filter(({ entry }) => entry.state === "failed" || entry.state === "look").length;
    return `${this.name} shows ${rows.length} rows${toLookAt > 0 ? `; look at the first ${toLookAt}` : ""}`;
  }
}
