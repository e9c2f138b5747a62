import { randomUUID } from "node:crypto";
import { basename } from "node:path/posix";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { OPERATIONS, V2_OPERATIONS } from "../api/operations.js";
import { v1TraitsOf } from "../api/v1/traits.js";
import { SENSEI_ROUTES, translateV1, V1_ROUTES } from "../api/v1/translate.js";
import { parseJsonBody } from "../base/text-files.js";
import { failOnWarnings, type Warning } from "../base/warnings.js";
import type { StoredJob, Submission } from "../jobs/store.js";
import { failureOf, type JobFailure } from "../jobs/task.js";
import { recordAt } from "../schema/json.js";
import {
  baseUrlOf,
  bodyOf,
  digestOf,
  dropOddContentType,
  isAcceptedKey,
  ownStorageOf,
  pathOf,
  refusal,
  type Site,
  sendFile,
} from "./site.js";
import { isV1Path, maskStatus, SENSEI_PREFIX, V1_PREFIX, v1Link, v1Status, v2Status } from "./statuses.js";
import { routeWarnings } from "./strict-routes.js";
import { validTokenOf } from "./tokens.js";

const HOSTED_PATH = "/v2/short-url/urn:aaid:ps:US:";
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
/** The page shows outputs up to this size. Fewer are worth sending through a queue. */
const COPIED_BYTES = { local: 16 << 20, queued: 1 << 20 };

function ownerOf(request: FastifyRequest): string {
  return digestOf(String(request.headers["x-api-key"]));
}

function busy(reply: FastifyReply, status: number, seconds: number, message?: string): Error {
  reply.header("retry-after", seconds);
  return refusal(status, message);
}

/** The cloud's checks in its order, all before the body is read. */
function gate(site: Site, method: "GET" | "POST"): (request: FastifyRequest, reply: FastifyReply) => Promise<void> {
  return async (request, reply) => {
    const { "content-type": type = "", "x-api-key": key, "x-gw-ims-org-id": organisation } = request.headers;
    if (request.facts.ownRoute) return;
    if (request.method !== method) {
      reply.header("allow", method);
      throw refusal(405, `Request method '${request.method}' is not supported. Allowed methods: ${method}`);
    }
    if (!validTokenOf(request, site)) throw refusal(401);
    if (!isAcceptedKey(key, site.options)) throw key ? refusal(403) : refusal(403, "Api Key is required", "403000");
    const wait = site.controls.secondsToWait(String(organisation ?? key), method);
    if (wait) throw busy(reply, 429, wait);
    if (method === "POST" && !isV1Path(request.url) && !/^application\/json\s*(;|$)/i.test(type)) {
      throw refusal(
        415,
        `The Content-Type '${type}' is not supported for this endpoint. Supported media types: [application/json]`,
      );
    }
    if (!site.store.isReady && !(method === "GET" && site.store.isDraining)) throw busy(reply, 503, 5);
  };
}

function failureFor(warnings: readonly Warning[], { options }: Site): JobFailure | undefined {
  try {
    failOnWarnings(warnings, options.failOn);
    return undefined;
  } catch (error) {
    return failureOf(error);
  }
}

/** Checks a request and queues its job. `name` is the last part of its route. */
async function submit(
  site: Site,
  request: FastifyRequest,
  reply: FastifyReply,
  name: string,
  isV1: boolean,
): Promise<string> {
  const { options, controls, store } = site;
  const body = parseJsonBody(bodyOf(request));
  request.facts.json = body;
  const { operation, request: v2 } = isV1 ? translateV1(body, name) : { operation: name, request: body };
  const strict = options.strict && !isV1;
  OPERATIONS[operation].check(v2, { strict, cloudUrls: options.cloudUrls });
  const id = controls.nextId();
  const jobError = request.facts.fault?.jobError;
  const hosting = {
    url: baseUrlOf(request, site) + HOSTED_PATH,
    secret: options.seed === undefined ? randomUUID() : id,
  };
  const warnings = routeWarnings(request, site);
  const failure = jobError ? { message: "The job was made to fail", ...jobError } : failureFor(warnings, site);
  const job: Submission = {
    version: 1,
    id,
    task: {
      operation,
      request: v2,
      strict,
      hosting,
      v1: v1TraitsOf(v2),
      subjectMask: controls.subjectMask,
      ownStorage: ownStorageOf(request, site),
      failure,
      copiesUpTo: options.queue ? COPIED_BYTES.queued : COPIED_BYTES.local,
    },
    createdAt: Date.now(),
    owner: ownerOf(request),
    route: pathOf(request),
    v1Body: isV1 ? body : undefined,
    organisation: request.headers["x-gw-ims-org-id"] as string | undefined,
    notifies: options.webhookUrl !== undefined,
  };
  if (!(await store.submit(job))) throw busy(reply, 503, 2, "The job queue is full. Please try again.");
  controls.hold(id);
  controls.warnOfRoute(id, warnings);
  request.facts.jobId = id;
  reply.code(202);
  return id;
}

async function ownJob(site: Site, request: FastifyRequest): Promise<StoredJob> {
  const { id } = request.params as { id: string };
  if (!UUID.test(id)) throw refusal(400, "The job id is not a UUID", "invalid_job_id");
  const job = await site.store.job(id.toLowerCase());
  if (!job || job.owner !== ownerOf(request)) throw refusal(404);
  request.facts.jobId = job.id;
  site.controls.warnOfRoute(job.id, routeWarnings(request, site));
  return job;
}

export function addCloudRoutes(app: FastifyInstance, site: Site): void {
  const [post, get] = [{ onRequest: [gate(site, "POST"), dropOddContentType] }, { onRequest: gate(site, "GET") }];
  // Auto Crop is a part of V2, whatever its path says.
  for (const path of [...Object.keys(V2_OPERATIONS).map((name) => `/v2/${name}`), "/v1/auto-crop"]) {
    const name = basename(path);
    app.all(path, post, async (request, reply) => {
      const jobId = await submit(site, request, reply, name, false);
      return { jobId, statusUrl: `${baseUrlOf(request, site)}/v2/status/${jobId}` };
    });
  }
  for (const name of Object.keys(V1_ROUTES)) {
    const prefix = SENSEI_ROUTES.includes(name) ? SENSEI_PREFIX : V1_PREFIX;
    app.all(prefix + name, post, async (request, reply) => ({
      _links: v1Link(baseUrlOf(request, site), await submit(site, request, reply, name, true), prefix),
    }));
  }
  app.all("/v1/mask-objects", post, async (request, reply) => {
    const jobId = await submit(site, request, reply, "mask-objects", false);
    const _links = v1Link(baseUrlOf(request, site), jobId, "/v1/");
    return { jobId, statusUrl: recordAt(_links, "self").href, _links };
  });
  app.all("/v1/status/:id", get, async (request) => {
    const job = await ownJob(site, request);
    if (job.task.operation !== "mask-objects") throw refusal(404);
    return maskStatus(job, site.controls.heldState(job));
  });
  app.all("/v2/status/:id", get, async (request) => {
    const job = await ownJob(site, request);
    return v2Status(job, site.controls.heldState(job));
  });
  for (const prefix of [V1_PREFIX, SENSEI_PREFIX]) {
    app.all(`${prefix}hello`, get, async () => "Welcome to the Photoshop API!");
    app.all(`${prefix}status/:id`, get, async (request) => {
      const job = await ownJob(site, request);
      return v1Status(job, baseUrlOf(request, site), site.controls.heldState(job));
    });
  }
  app.get("/v2/short-url/:urn", async (request, reply) => {
    const id = (request.params as { urn: string }).urn.split(":").at(-1) ?? "";
    const file = UUID.test(id) && site.store.isReady ? await site.store.file(id) : undefined;
    return sendFile(reply, file && file.expiresAt > site.controls.now() ? file : undefined);
  });
}
