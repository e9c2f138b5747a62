import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import { ADOBE_HOSTS } from "../base/adobe-hosts.js";
import { bufferOf } from "../base/buffers.js";
import { RequestError } from "../base/errors.js";
import type { JobStore } from "../jobs/store.js";
import { type Access, STORAGE_TOKEN_HEADER } from "../storage/access.js";
import type { EncodedFile } from "../storage/destinations.js";
import type { Relay } from "../storage/stand-ins.js";
import type { Controls, Fault } from "./controls.js";
import type { ServerOptions } from "./options.js";
import type { RouteHandler } from "./own-routes.js";
import type { Previews } from "./previews.js";
import { ASKED_HOST_HEADER } from "./route-fetch.js";
import type { StandInHosts } from "./stand-in-hosts.js";
import type { Storage } from "./storage.js";

/** What the routes of one server share. */
export interface Site {
  options: ServerOptions;
  store: JobStore;
  controls: Controls;
  storage: Storage;
  previews: Previews;
  hosts: StandInHosts;
  /** Where jobs send their calls for those hosts, if there are any. */
  relay?: Relay;
  /** The base URLs that the server has, once it listens. */
  origins: string[];
  /** The requests for Adobe's hosts that the proxy or the relay has handed over. */
  proxied: WeakSet<IncomingMessage>;
  reset(): Promise<void>;
}

declare module "fastify" {
  interface FastifyRequest {
    /** What the hooks and the route have learnt, for those that come later. */
    facts: { fault?: Fault; json?: unknown; jobId?: string; ownRoute?: RouteHandler; query?: URLSearchParams };
  }
}

export const RELAY_PATH = "/__mock/relay";

/** The cloud's code and words for each status. The codes in digits are those of the gateway in front of every route. */
const REFUSALS: Record<number, [code: string, message: string]> = {
  400: ["invalid_request", "The request is not valid"],
  401: ["401013", "Oauth token is not valid"],
  403: ["403003", "Api Key is invalid"],
  404: ["unknown_job_id", "Job not found"],
  405: ["unsupported_method", "The method is not supported"],
  413: ["payload_too_large", "The request body is too large"],
  415: ["invalid_content_type", "The Content-Type is not supported for this endpoint"],
  422: ["validation_error", "The request is not valid"],
  429: ["unauthorized_rate_limited", "Too many requests"],
  451: ["unauthorized_legal_reasons", "Unavailable for legal reasons"],
  500: ["runtime_error", "There was a problem while attempting to perform the operation. Please try again."],
  503: ["service_unavailable", "The service is unavailable. Please try again."],
};

export function refusal(status: number, message?: string, code?: string): RequestError {
  const [usualCode, usualMessage] = REFUSALS[status] ?? REFUSALS[status < 500 ? 400 : 500];
  return new RequestError(status, { error_code: code ?? usualCode, message: message ?? usualMessage });
}

export function pathOf(request: FastifyRequest): string {
  return request.url.split("?")[0];
}

export function bodyOf(request: FastifyRequest): Buffer {
  return (request.body as Buffer | undefined) ?? Buffer.alloc(0);
}

/** For the routes that take a blank Content-Type, or one that is no media type, where the router would answer 415. */
export async function dropOddContentType({ headers }: FastifyRequest): Promise<void> {
  if (!/^[\w.+-]+\/[\w.+-]+/.test(headers["content-type"] ?? "")) delete headers["content-type"];
}

/** Which of Adobe's hosts a call was meant for, if it came through the proxy or a routed `fetch`. */
export function askedHostOf({ raw, headers }: FastifyRequest, { proxied }: Site): string | undefined {
  const host = proxied.has(raw) ? headers.host?.replace(/\.?(:\d+)?$/, "") : headers[ASKED_HOST_HEADER];
  return ADOBE_HOSTS.find((name) => name === host);
}

/** The address that this client reaches the server by. */
export function baseUrlOf(request: FastifyRequest, site: Site): string {
  const { options, proxied } = site;
  const asked = askedHostOf(request, site);
  if (asked && (proxied.has(request.raw) || options.cloudHosts)) return `https://${asked}`;
  return options.publicUrl?.replace(/\/+$/, "") ?? `http://${request.headers.host}`;
}

/** Keys are kept and compared as digests, so that neither the queue nor the time of a comparison gives one away. */
export function digestOf(key: string): string {
  return createHash("sha256").update(key).digest("base64url");
}

export function isAcceptedKey(key: unknown, { apiKeys }: ServerOptions): key is string {
  return typeof key === "string" && key !== "" && (!apiKeys?.length || apiKeys.map(digestOf).includes(digestOf(key)));
}

/** Once the server has keys, its own routes need one too: in the header, or for a plain URL as `?key=`. */
export function keyHolderOf(request: FastifyRequest, { options }: Site): string | undefined {
  if (!options.apiKeys?.length) return undefined;
  const key = request.headers["x-api-key"] ?? (request.query as { key?: unknown }).key;
  if (!isAcceptedKey(key, options)) throw refusal(403);
  return digestOf(key);
}

/** Opens the built-in storage to a key's jobs, and nothing else. Unlike the key, it may be kept in a queue. */
export function storageTokenOf(key: string): string {
  return digestOf(`storage ${key}`);
}

/** What lets the job of this request use the built-in storage. */
export function ownStorageOf(request: FastifyRequest, site: Site): Access["ownStorage"] {
  const origins = new Set([...site.origins, baseUrlOf(request, site)]);
  const token = site.options.apiKeys?.length ? storageTokenOf(String(request.headers["x-api-key"])) : undefined;
  return { urls: [...origins].map((origin) => `${origin}/storage/`), relay: site.relay, token };
}

/** Refuses a call to the built-in storage that has neither a key nor a job's token. */
export function checkStorageAccess(request: FastifyRequest, site: Site): void {
  const token = digestOf(String(request.headers[STORAGE_TOKEN_HEADER]));
  if (!site.options.apiKeys?.some((key) => digestOf(storageTokenOf(key)) === token)) keyHolderOf(request, site);
}

/** Sends a file that a user supplied, so that a browser runs nothing in it. */
export function sendFile(reply: FastifyReply, file: EncodedFile | undefined): FastifyReply {
  if (!file) throw refusal(404, "There is no such file, or it has expired", "not_found");
  return reply.header("content-security-policy", "sandbox").type(file.mediaType).send(bufferOf(file.bytes));
}
