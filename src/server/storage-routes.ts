import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { bodyOf, checkStorageAccess, dropOddContentType, type Site, sendFile } from "./site.js";
import { bytesOf, type Call, Refusal, unsupported, wholeBody } from "./stores/call.js";
import { rangeHeaders, rangeOf } from "./stores/objects.js";
import { payloadOf } from "./stores/payload.js";

// The built-in bucket. Amazon's libraries can be pointed at it, so it refuses what it would mistake for a plain call.

const OTHER_OPERATIONS = ["uploads", "uploadId", "partNumber", "comp", "list-type", "acl", "tagging", "delete"];
const COPY_HEADERS = ["x-amz-copy-source", "x-ms-copy-source"];

function checkIsPlain({ query, headers }: FastifyRequest): void {
  const other =
    OTHER_OPERATIONS.find((name) => name in (query as object)) ?? COPY_HEADERS.find((name) => headers[name]);
  if (other) throw unsupported(`${other} in /storage. A storage folder (--storage) has more calls`);
}

type Handler = (request: FastifyRequest, reply: FastifyReply, name: string) => Promise<FastifyReply> | FastifyReply;

/** Gives the handler the file's name, and words its refusals as S3 does. */
function inBucket(handler: Handler): (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply> {
  return async (request, reply) => {
    try {
      checkIsPlain(request);
      return await handler(request, reply, (request.params as { "*": string })["*"]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { status, body } = (await import("./stores/s3.js")).s3Error(error);
      return reply.code(status).type("application/xml").send(body);
    }
  };
}

export function addStorageRoutes(app: FastifyInstance, site: Site): void {
  const { storage } = site;
  const guarded = {
    onRequest: async (request: FastifyRequest): Promise<void> => {
      if (!request.facts.ownRoute) checkStorageAccess(request, site);
    },
  };
  const get: Handler = ({ headers }, reply, name) => {
    const file = storage.get(name);
    if (!file) return sendFile(reply, file);
    const range = rangeOf(headers.range, file.bytes.length);
    reply.code(range ? 206 : 200).headers(rangeHeaders(range, file.bytes.length));
    return sendFile(reply, range ? { ...file, bytes: file.bytes.subarray(...range) } : file);
  };
  const put: Handler = async (request, reply, name) => {
    const [headers, sent] = [request.headers as Call["headers"], bytesOf(bodyOf(request))];
    const payload = payloadOf({ headers, body: sent });
    const bytes = payload === sent ? bodyOf(request) : await wholeBody({ body: payload });
    storage.put(name, { bytes, mediaType: headers["content-type"] ?? "application/octet-stream" });
    return reply.send();
  };
  const remove: Handler = (_, reply, name) => reply.code(storage.delete(name) ? 204 : 404).send();
  app.get("/storage/*", guarded, inBucket(get));
  // POST is how a Dropbox destination uploads.
  app.route({
    onRequest: [guarded.onRequest, dropOddContentType],
    method: ["PUT", "POST"],
    url: "/storage/*",
    bodyLimit: storage.capacity,
    handler: inBucket(put),
  });
  app.delete("/storage/*", guarded, inBucket(remove));
}
