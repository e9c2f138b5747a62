import { createArtboardOperation } from "./create-artboard.js";
import { createCompositeOperation } from "./create-composite.js";
import { executeActionsOperation } from "./execute-actions.js";
import { generateManifestOperation } from "./generate-manifest.js";
import type { JobOptions, JobResult } from "./job.js";
import type {
  CreateArtboardInput,
  CreateCompositeInput,
  ExecuteActionsInput,
  GenerateManifestRequest,
} from "./request-forms.js";

// Each throws a RequestError for what the cloud refuses at once, and a JobError for what fails later.

/** `POST /v2/create-composite`: opens or creates a document, edits it, and writes its outputs. */
export function createComposite(request: CreateCompositeInput, options: JobOptions = {}): Promise<JobResult> {
  return createCompositeOperation.run(request, options);
}

/** `POST /v2/generate-manifest`: describes a document and its layers as a `Manifest`. */
export function generateManifest(request: GenerateManifestRequest, options: JobOptions = {}): Promise<JobResult> {
  return generateManifestOperation.run(request, options);
}

/** `POST /v2/execute-actions`: runs ActionJSON, .atn actions and a UXP script on a document. */
export function executeActions(request: ExecuteActionsInput, options: JobOptions = {}): Promise<JobResult> {
  return executeActionsOperation.run(request, options);
}

/** `POST /v2/create-artboard`: builds one document with an artboard for each image. */
export function createArtboard(request: CreateArtboardInput, options: JobOptions = {}): Promise<JobResult> {
  return createArtboardOperation.run(request, options);
}
