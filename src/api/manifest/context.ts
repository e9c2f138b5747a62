import { JobError } from "../../base/errors.js";
import type { Layer } from "../../document/layer.js";
import type { EncodedFile } from "../../storage/destinations.js";
import type { JobContext } from "../job.js";
import type { GenerateManifestRequest } from "../request-forms.js";
import type { HostedFile } from "./types.js";

export type ManifestOptions = Omit<GenerateManifestRequest, "image" | "outputs">;

export interface ManifestContext {
  job: JobContext;
  options: ManifestOptions;
}

const HOSTED_SECONDS = 3600;

/** Gives a thumbnail or an extracted file its temporary URL. */
export function hostFile(file: EncodedFile, { job }: ManifestContext): HostedFile {
  return { mediaType: file.mediaType, url: job.host(file, HOSTED_SECONDS) };
}

/** Runs a reader of one layer's details. If they are damaged the manifest goes without them, and says so. */
export function unlessDamaged<T>(layer: Layer, { job }: ManifestContext, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof JobError) || error.errorCode === "JOB_TIMEOUT") throw error;
    return void job.warn("not_described", error.message, layer.name);
  }
}

/** The clockwise angle of a direction on the canvas. */
export function degreesOf(dx: number, dy: number): number {
  return Number(((Math.atan2(dy, dx) * 180) / Math.PI).toFixed(6));
}
