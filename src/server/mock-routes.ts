import { readFileSync } from "node:fs";
import type { FastifyInstance } from "fastify";
import * as z from "zod";
import { assetPath } from "../base/assets.js";
import { parseJsonBody } from "../base/text-files.js";
import { copyId } from "../jobs/store.js";
import { integer, object } from "../schema/fields.js";
import { validate } from "../schema/validate.js";
import { fault } from "./controls.js";
import { openApiDocument } from "./openapi.js";
import { ownRoute } from "./own-routes.js";
import { baseUrlOf, bodyOf, keyHolderOf, refusal, type Site, sendFile } from "./site.js";
import { type JobSummary, summaryOf } from "./statuses.js";
import { addStorageRoutes } from "./storage-routes.js";

const PAGE_FILES = {
  "/": ["index.html", "text/html"],
  "/page.js": ["page.js", "text/javascript"],
  "/templates.js": ["templates.js", "text/javascript"],
  "/page.css": ["page.css", "text/css"],
};
const PAGE_POLICY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'";
const LISTED_JOBS = 50;

export const settings = object({
  holdPolls: integer(0).optional(),
  rateLimits: z.boolean().optional(),
  advanceClockSeconds: z.number().min(0).optional(),
  /** A URL, or "" for none. */
  subjectMask: z.string().optional(),
});

export function applySettings({ controls }: Site, body: unknown): void {
  const {
    holdPolls = controls.heldPolls,
    rateLimits = controls.rateLimits,
    advanceClockSeconds = 0,
    subjectMask = controls.subjectMask,
  } = validate(settings, body, {});
  Object.assign(controls, {
    heldPolls: holdPolls,
    rateLimits,
    subjectMask: subjectMask || undefined,
    clockOffsetMs: controls.clockOffsetMs + advanceClockSeconds * 1000,
  });
}

/** Newest first; with an `owner`, only those of that key. */
export async function recentJobs({ store, controls }: Site, count: number, owner?: string): Promise<JobSummary[]> {
  const jobs = (await store.recent(count, owner)).map(summaryOf);
  return jobs.map((job) => ({ ...job, warnings: [...controls.warningsOfRoutes(job.id), ...job.warnings] }));
}

function addControlRoutes(app: FastifyInstance, site: Site): void {
  const control = (path: string, act: (body: Buffer) => unknown): void =>
    void app.post(`/__mock/${path}`, async (request, reply) => {
      keyHolderOf(request, site);
      await act(bodyOf(request));
      return reply.code(204).send();
    });
  control("reset", site.reset);
  control("faults", (body) => site.controls.addFault(validate(fault, parseJsonBody(body), {})));
  control("routes", (body) => {
    const { route, ...answer } = validate(ownRoute, parseJsonBody(body), {});
    site.controls.routes.add(route, answer);
  });
  control("settings", (body) => applySettings(site, parseJsonBody(body)));
  app.get("/__mock/requests", async (request) => site.controls.requests(keyHolderOf(request, site)));
  app.get("/__mock/refused-hosts", async (request) => {
    keyHolderOf(request, site);
    return [...site.hosts.refused];
  });
  app.get("/__mock/jobs", async (request) =>
    recentJobs(site, Number((request.query as { count?: string }).count) || LISTED_JOBS, keyHolderOf(request, site)),
  );
  app.get("/__mock/warnings", async (request) =>
    warningsOf(await recentJobs(site, Number.MAX_SAFE_INTEGER, keyHolderOf(request, site))),
  );
  app.get("/__mock/jobs/:id/outputs/:index", async (request, reply) => {
    const { id, index } = request.params as { id: string; index: string };
    const [owner, job] = [keyHolderOf(request, site), await site.store.job(id)];
    if (!job || (owner !== undefined && job.owner !== owner)) throw refusal(404);
    return sendFile(reply, await site.previews.viewable(await site.store.file(copyId(id, Number(index)))));
  });
}

/** Oldest first. */
export function warningsOf(jobs: readonly JobSummary[]): (JobSummary["warnings"][number] & { jobId: string })[] {
  return jobs.toReversed().flatMap(({ id, warnings }) => warnings.map((warning) => ({ ...warning, jobId: id })));
}

/** The routes that the cloud does not have. */
export function addMockRoutes(app: FastifyInstance, site: Site): void {
  addStorageRoutes(app, site);
  addControlRoutes(app, site);
  app.get("/healthz", async (_, reply) =>
    reply.code(site.store.isReady ? 200 : 503).send({ status: site.store.isReady ? "ok" : "unavailable" }),
  );
  app.get("/openapi.json", async (request) =>
    openApiDocument(baseUrlOf(request, site), site.options.templates !== undefined),
  );
  for (const [route, [name, type]] of Object.entries(PAGE_FILES)) {
    app.get(route, async (_, reply) =>
      reply
        .header("content-security-policy", PAGE_POLICY)
        .type(`${type}; charset=utf-8`)
        .send(readFileSync(assetPath("dist", "page", name))),
    );
  }
}
