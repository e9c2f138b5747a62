export type { JobOptions, JobResult } from "./api/job.js";
export * from "./api/library.js";
export type { Manifest, ManifestLayer } from "./api/manifest/types.js";
export type {
  CreateArtboardRequest,
  CreateCompositeInput,
  CreateCompositeRequest,
  Destination,
  DocumentEdits,
  ExecuteActionsRequest,
  GenerateManifestRequest,
  LayerEdit,
  LayerEditInput,
  Output,
  OutputSpec,
  Source,
} from "./api/request-forms.js";
export { createPsd, openPsd, type Psd, type PsdRenderOptions } from "./api/tree/psd.js";
export type { LayerFields, Position, PsdLayer } from "./api/tree/psd-layer.js";
export type { Rendering } from "./api/tree/rendering.js";
export type { PsdOptions } from "./api/tree/workspace.js";
export { translateV1 } from "./api/v1/translate.js";
export type { BlendMode } from "./base/blend-modes.js";
export { type ErrorBody, JobError, type JobErrorCode, RequestError } from "./base/errors.js";
export { DEFAULT_LIMITS, type Limits } from "./base/limits.js";
export type { Rect } from "./base/rect.js";
export type { Warning } from "./base/warnings.js";
export type { BatchOptions, BatchRowResult, BatchRows } from "./jobs/batch/batch.js";
export { batch } from "./jobs/batch/index.js";
export type { BatchOutput } from "./jobs/batch/planner.js";
export type { Fault, LoggedRequest } from "./server/controls.js";
export { startServer } from "./server/index.js";
export type { ServerOptions } from "./server/options.js";
export type { RouteAnswer, RouteHandler, RouteRequest } from "./server/own-routes.js";
export { routeFetch } from "./server/route-fetch.js";
export type { MockServer } from "./server/server.js";
export type { JobSummary } from "./server/statuses.js";
export type { OutputResult } from "./storage/destinations.js";
export type { FillOptions } from "./template/changes.js";
