import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { bufferOf } from "../base/buffers.js";
import { messageOf, RequestError } from "../base/errors.js";
import { isLoopback } from "../base/loopback.js";
import { addCloudRoutes } from "./cloud-routes.js";
import type { Log } from "./log.js";
import { addMockRoutes } from "./mock-routes.js";
import type { RouteHandler } from "./own-routes.js";
import { addRelayRoute } from "./relay.js";
import { bodyOf, digestOf, pathOf, refusal, type Site } from "./site.js";
import { isV1Path, v1Error } from "./statuses.js";
import { addTokenRoutes } from "./tokens.js";

const DEFAULT_BODY_BYTES = 64 << 20;
/** The paths that stand for the cloud and its buckets: all with a folder, but the mock's own. Only they are logged for tests, and struck by faults. */
const EMULATED = /^\/(?!__mock\/)[^/?]+\//;

/** A web page must not reach the server: neither by a name of its own that resolves here, nor across origins. */
function checkCaller({ headers: { host = "", origin }, raw }: FastifyRequest, { options, proxied }: Site): void {
  const name = URL.canParse(`http://${host}`) ? new URL(`http://${host}`).hostname : "";
  const published = options.publicUrl ? new URL(options.publicUrl) : undefined;
  const isExposed = !isLoopback(options.host ?? "localhost");
  const isOurs =
    isLoopback(name) ||
    proxied.has(raw) ||
    name === published?.hostname ||
    (isExposed && (name === options.host || isIP(name.replace(/[[\]]/g, "")) > 0));
  if (!isOurs)
    throw refusal(403, `The Host header "${host}" is not this server's. To serve that name, give it as the public URL`);
  if (origin !== undefined && origin !== `http://${host}` && origin !== published?.origin)
    throw refusal(403, "Requests from other origins are not accepted");
}

function parsedIfJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return bytes;
  }
}

async function answerAsTold(
  request: FastifyRequest,
  reply: FastifyReply,
  handler: RouteHandler,
): Promise<FastifyReply> {
  const { method, url, headers } = request;
  const body = parsedIfJson(bodyOf(request));
  request.facts.json = Buffer.isBuffer(body) ? undefined : body;
  const answer = await handler({ method, url, headers, body });
  const content = ArrayBuffer.isView(answer.body) ? bufferOf(answer.body as Uint8Array) : answer.body;
  return reply
    .code(answer.status ?? 200)
    .headers({ ...answer.headers, "content-security-policy": "sandbox" })
    .send(content);
}

export function createApp(site: Site, log: Log): FastifyInstance {
  const app = fastify({
    bodyLimit: site.options.maxBodyBytes ?? DEFAULT_BODY_BYTES,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 2048 },
  });
  // Bodies stay bytes until the route has made the checks that come before parsing.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_, body, done) => done(null, body));
  app.decorateRequest("facts");

  app.addHook("onRequest", async (request, reply) => {
    request.facts = {};
    reply.header("x-content-type-options", "nosniff");
    checkCaller(request, site);
    const fault = EMULATED.test(request.url) ? site.controls.takeFault(pathOf(request)) : undefined;
    request.facts.fault = fault;
    if (fault?.delayMs) await sleep(fault.delayMs, undefined, { ref: false });
    if (fault?.retryAfter !== undefined) reply.header("retry-after", fault.retryAfter);
    if (fault?.status) throw refusal(fault.status);
    // A test that replaced the controls could not undo it.
    const isControl = !request.is404 && request.url.startsWith("/__mock/");
    if (!isControl) request.facts.ownRoute = site.controls.routes.find(request.method, pathOf(request), !request.is404);
  });

  app.addHook("preHandler", async (request, reply) => {
    if (request.facts.ownRoute) return answerAsTold(request, reply, request.facts.ownRoute);
  });

  // Recorded before the answer goes out, so that a client that has the answer also finds the entry.
  app.addHook("onSend", async (request, reply) => {
    if (!EMULATED.test(request.url)) return;
    const { json, jobId } = request.facts ?? {};
    const key = request.headers["x-api-key"];
    const entry = {
      method: request.method,
      path: pathOf(request),
      status: reply.statusCode,
      jobId,
      ms: Math.round(reply.elapsedTime),
    };
    site.controls.record(
      { ...entry, body: json },
      key ? digestOf(String(key)) : undefined,
      json ? bodyOf(request).length : 0,
    );
    log({ level: "info", msg: "request", ...entry });
  });

  app.setNotFoundHandler(async (request) => {
    throw refusal(404, `There is no route ${pathOf(request)}`, "not_found");
  });

  app.setErrorHandler(async (error: FastifyError | RequestError, request, reply) => {
    const isClients = !(error instanceof RequestError) && (error.statusCode ?? 500) < 500;
    const refused =
      error instanceof RequestError
        ? error
        : isClients
          ? refusal(error.statusCode ?? 400, error.message)
          : refusal(500);
    if (refused !== error && !isClients) log({ level: "error", msg: messageOf(error), path: pathOf(request) });
    const isGateways = refused.status === 401 || refused.status === 403;
    if (isGateways || !isV1Path(request.url))
      return reply.code(refused.status).type("application/json").send(refused.body);
    const status = refused.status === 422 ? 400 : refused.status;
    return reply.code(status).send(v1Error(status, refused.message));
  });

  addCloudRoutes(app, site);
  addTokenRoutes(app, site);
  addMockRoutes(app, site);
  addRelayRoute(app, site);
  return app;
}
