export type { JobOptions, JobResult } from "./api/job.js";
export * from "./api/library.js";
export type { ManifestOptions } from "./api/manifest/context.js";
export type { Manifest, ManifestLayer, ManifestLayerType } from "./api/manifest/types.js";
export type {
  CreateArtboardInput,
  CreateArtboardRequest,
  CreateCompositeInput,
  CreateCompositeRequest,
  Destination,
  DocumentEdits,
  EditsInput,
  ExecuteActionsInput,
  ExecuteActionsRequest,
  FileSpec,
  FontOptions,
  GenerateManifestRequest,
  LayerEdit,
  LayerEditInput,
  MainImage,
  MainImageInput,
  Output,
  OutputSpec,
  Source,
} from "./api/request-forms.js";
export { createPsd, openPsd, type Psd, type PsdRenderOptions } from "./api/tree/psd.js";
export type { LayerFields, LayerFieldsInput, Position, PsdLayer } from "./api/tree/psd-layer.js";
export type { Rendering } from "./api/tree/rendering.js";
export type { PsdOptions } from "./api/tree/workspace.js";
export { type Translation, translateV1 } from "./api/v1/translate.js";
export type { BlendMode } from "./base/blend-modes.js";
export { type ErrorBody, JobError, type JobErrorCode, RequestError } from "./base/errors.js";
export { DEFAULT_LIMITS, type Limits } from "./base/limits.js";
export type { Rect } from "./base/rect.js";
export type { FailOn, Warning } from "./base/warnings.js";
export type { ColorModel } from "./color/color-space.js";
export type { BatchOptions, BatchRowResult, BatchRows } from "./jobs/batch/batch.js";
export { batch } from "./jobs/batch/index.js";
export type { BatchOutput } from "./jobs/batch/planner.js";
export { loadTemplate } from "./jobs/loaded/index.js";
export type { Template, TemplateOptions, TemplateRendering } from "./jobs/loaded/types.js";
export type { FileMode } from "./psd/records.js";
export type { RedrawKind } from "./render/context.js";
export type { Encoding } from "./schema/outputs.js";
export type { Fault, LoggedRequest } from "./server/controls.js";
export { startServer } from "./server/index.js";
export type { ServerOptions } from "./server/options.js";
export type { RouteAnswer, RouteHandler, RouteRequest } from "./server/own-routes.js";
export type { ProxyDetails } from "./server/proxy/environment.js";
export { routeFetch } from "./server/route-fetch.js";
export type { MockServer } from "./server/server.js";
export type { JobSummary } from "./server/statuses.js";
export { signTemplateUrl } from "./server/templates/signature.js";
export type { OutputResult } from "./storage/destinations.js";
export type { FillOptions, FrameRule, ImageFit, Row, TemplateColumn, TextFit } from "./template/changes.js";
