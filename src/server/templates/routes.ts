import { createHash } from "node:crypto";
import { extname } from "node:path";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { JobError, type JobErrorCode } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { mediaTypeFor } from "../../export/media-types.js";
import type { TemplateRendering } from "../../jobs/loaded/types.js";
import { baseUrlOf, digestOf, keyHolderOf, refusal, type Site, sendFile } from "../site.js";
import { callOf } from "./call.js";
import { checkSizes, UPLOAD_BYTES } from "./limits.js";
import { type Shelf, UnreadableTemplate } from "./shelf.js";
import { SIGNATURE, signatureOf } from "./signature.js";

const MOST_CALLS = 64;
/** Proxies commonly allow 4 KB for all of an answer's headers. */
const WARNINGS_HEADER_BYTES = 3000;
const STATUSES: Partial<Record<JobErrorCode, number>> = { limit_exceeded: 413, JOB_TIMEOUT: 504, unknown_error: 500 };

/** The call's query without its key or signature, once one of them has let it in. */
function admittedQuery(request: FastifyRequest, site: Site): URLSearchParams {
  const { apiKeys = [] } = site.options;
  const query = new URL(request.url, "http://localhost").searchParams;
  const signature = query.get(SIGNATURE);
  query.delete(SIGNATURE);
  if (apiKeys.length === 0) return query;
  if (signature !== null && request.method !== "POST") {
    if (apiKeys.some((key) => digestOf(signatureOf(request.url, key)) === digestOf(signature))) return query;
    throw refusal(403, "The signature is not that of this path and query");
  }
  keyHolderOf(request, site);
  if (request.headers["x-api-key"] === undefined) query.delete("key");
  return query;
}

/** A JSON list in ASCII, of as many as there is room for. */
function warningsHeader(warnings: readonly Warning[]): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  let room = WARNINGS_HEADER_BYTES;
  const fitting = warnings
    .map((warning) => JSON.stringify(warning).replace(/[^ -~]/g, escaped))
    .filter((json) => {
      room -= json.length + 1;
      return room > 0;
    });
  return `[${fitting.join()}]`;
}

function sendPicture(reply: FastifyReply, { bytes, warnings }: TemplateRendering, mediaType: string): FastifyReply {
  // From the bytes, since a cell may name a picture that has changed.
  const etag = `"${createHash("sha1").update(bytes).digest("base64url")}"`;
  reply.headers({
    etag,
    "cache-control": "no-cache",
    "x-warnings": warningsHeader(warnings),
    "x-warning-count": warnings.length,
  });
  const { method, headers } = reply.request;
  if (method !== "POST" && headers["if-none-match"]?.includes(etag)) return reply.code(304).send();
  return sendFile(reply, { bytes, mediaType });
}

function asRefusal(error: unknown, reply: FastifyReply): unknown {
  if (error instanceof JobError) return refusal(STATUSES[error.errorCode] ?? 422, error.message, error.errorCode);
  if (!(error instanceof UnreadableTemplate)) return error;
  reply.header("retry-after", 1);
  return refusal(503, error.message);
}

export function addTemplateRoutes(app: FastifyInstance, site: Site, shelf: Shelf): void {
  const { maxQueuedJobs = MOST_CALLS, maxBodyBytes = UPLOAD_BYTES, limits } = site.options;
  let calls = 0;

  // Before the body is read, so that a refusal is quick and holds no memory.
  const admit = async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
    request.facts.query = admittedQuery(request, site);
    if (calls >= maxQueuedJobs) {
      reply.header("retry-after", 1);
      throw refusal(503, "Too many pictures are being drawn. Please try again.");
    }
    calls++;
    reply.raw.once("close", () => calls--);
  };

  const answer = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const asked = (request.params as { name: string }).name.normalize();
    const files = shelf.files();
    const described = request.method === "POST" ? undefined : files.get(asked);
    if (described)
      return shelf.with(described, ({ width, height, columns }) => ({ name: asked, width, height, columns }));
    const file = files.get(asked.slice(0, asked.length - extname(asked).length));
    if (!file) throw refusal(404, `There is no template for "${asked}"`, "not_found");
    const mediaType = mediaTypeFor(asked);
    const call = await callOf(request, request.facts.query ?? new URLSearchParams());
    const stopper = new AbortController();
    reply.raw.once("close", () => reply.raw.writableFinished || stopper.abort(refusal(400, "The caller has gone")));
    const rendering = await shelf.with(file, (template) => {
      checkSizes(call, template, limits);
      return template.render(call.row, { ...call.output, mediaType, signal: stopper.signal }, call.fill);
    });
    return sendPicture(reply, rendering, mediaType);
  };

  app.get("/templates", async (request) => {
    keyHolderOf(request, site);
    const base = baseUrlOf(request, site);
    return [...shelf.files().keys()].map((name) => ({ name, url: `${base}/templates/${encodeURIComponent(name)}` }));
  });
  app.route({
    method: ["GET", "POST"],
    url: "/templates/:name",
    bodyLimit: maxBodyBytes,
    onRequest: admit,
    handler: (request, reply) => answer(request, reply).catch((error) => Promise.reject(asRefusal(error, reply))),
  });
}
