import type { FastifyRequest } from "fastify";
import { ADOBE_HOST } from "../base/adobe-hosts.js";
import type { CodedWarning } from "../base/warnings.js";
import { askedHostOf, pathOf, type Site } from "./site.js";
import { SENSEI_PREFIX, V1_PREFIX } from "./statuses.js";

// What strict mode knows of the routes that we answer, and production does not.

/** By the start of the path; the first that fits counts. */
const HOSTS: readonly [prefix: string, ...hosts: string[]][] = [
  ["/ims/", ADOBE_HOST.tokens],
  ["/v2/status/", ADOBE_HOST.v2, ADOBE_HOST.image],
  ["/v2/remove-background", ADOBE_HOST.image],
  ["/v2/", ADOBE_HOST.v2],
  ["/", ADOBE_HOST.image],
];

/** The ends of life that Adobe has announced. */
const RETIRED: readonly [prefix: string, day: string, successor: string][] = [
  [V1_PREFIX, "2026-07-31", "the routes under /v2/"],
  [SENSEI_PREFIX, "2025-10-15", "/v2/remove-background"],
];

/** The path without a job's id. */
function routeOf(request: FastifyRequest): string {
  return pathOf(request).replace(/(?<=\/status\/).*/, "{jobId}");
}

/** In strict mode, what is wrong with the host that a call was sent to. A call to the mock's own address has none. */
export function wrongHostOf(request: FastifyRequest, site: Site): string | undefined {
  const asked = askedHostOf(request, site);
  const [, ...hosts] = HOSTS.find(([prefix]) => request.url.startsWith(prefix)) ?? [];
  if (!site.options.strict || !asked || hosts.includes(asked)) return undefined;
  return `${routeOf(request)} is served by ${hosts.join(" and ")}, not by ${asked}`;
}

export function routeWarnings(request: FastifyRequest, site: Site): CodedWarning[] {
  const warnings: CodedWarning[] = [];
  const wrongHost = wrongHostOf(request, site);
  if (wrongHost) warnings.push({ code: "wrong_host", message: wrongHost });
  const [, day, successor] = RETIRED.find(([prefix]) => request.url.startsWith(prefix)) ?? [];
  if (site.options.strict && day && request.method === "POST")
    warnings.push({ code: "route_retired", message: `Adobe retired ${routeOf(request)} on ${day}: use ${successor}` });
  return warnings;
}
