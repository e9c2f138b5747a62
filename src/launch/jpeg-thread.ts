import { parentPort } from "node:worker_threads";
import { jpegPipeline, type RawJpeg } from "../images/raw-jpeg.js";
import { loadSharp } from "../images/sharp.js";

// Loads sharp while the main thread draws, and then encodes one JPEG.

loadSharp();
parentPort?.once("message", async (work: RawJpeg) => parentPort?.postMessage(await jpegPipeline(work).toBuffer()));
