import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { assetPath } from "../../../base/assets.js";
import { bufferOf } from "../../../base/buffers.js";
import { invalidParameters, messageOf } from "../../../base/errors.js";
import { checkpoint, enforceLimit, LONGEST_TIMER_MS, whileJobLasts } from "../../../base/limits.js";
import { readOds } from "./ods.js";
import { cellCounter, type Workbook } from "./sheet.js";
import { readXlsx } from "./xlsx.js";
import { isZip, Zip } from "./zip.js";

/** How a PNG and a JPEG start. */
const PICTURE_STARTS = ["89504e470d0a", "ffd8ffe0", "ffd8ffe1"];

/** Ample for a sound file, so that a small damaged one cannot take much. */
function heapMegabytesFor({ length }: Uint8Array): number {
  return Math.min(2048, 128 + length / 5000);
}

/** Some damage sends the library round in circles. A sound file takes a twentieth of this time or less. */
async function answerOf(thread: Worker, bytes: Uint8Array): Promise<Workbook> {
  await once(thread, "message");
  const milliseconds = Math.ceil(Math.min(LONGEST_TIMER_MS, 3000 + bytes.length / 20));
  const signal = AbortSignal.timeout(milliseconds);
  thread.postMessage(bytes);
  const [book] = await once(thread, "message", { signal }).catch((error) => {
    throw signal.aborted ? new Error("it seems damaged, as reading it does not end") : error;
  });
  return book;
}

/** The library for xls and xlsb cannot be interrupted, and believes the sizes that a file states. So it gets a thread. */
async function readBinary(bytes: Uint8Array, hasUnplacedPictures: boolean): Promise<Workbook> {
  const thread = new Worker(assetPath("dist", "workbook-thread.js"), {
    resourceLimits: { maxOldGenerationSizeMb: heapMegabytesFor(bytes) },
    execArgv: [],
    // The library prints what it finds odd.
    stdout: true,
    stderr: true,
  });
  const book = await whileJobLasts(answerOf(thread, bytes))
    .catch((error) => {
      checkpoint();
      throw invalidParameters(`It cannot be read as a workbook: ${messageOf(error)}`);
    })
    .finally(() => thread.terminate());
  const countCell = cellCounter();
  for (const { rows } of book.sheets) for (const cells of rows.values()) Object.keys(cells).forEach(countCell);
  return { ...book, sheets: book.sheets.map((sheet) => ({ ...sheet, hasUnplacedPictures })) };
}

export async function openWorkbook(bytes: Uint8Array): Promise<Workbook> {
  if (isZip(bytes)) {
    const zip = new Zip(bytes);
    return readXlsx(zip) ?? readOds(zip) ?? readBinary(bytes, zip.hasPictures);
  }
  enforceLimit("workbookBytes", bytes.length, "Its size");
  const hasPictures = PICTURE_STARTS.some((start) => bufferOf(bytes).includes(start, 0, "hex"));
  return readBinary(bytes, hasPictures);
}
