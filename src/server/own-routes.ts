import * as z from "zod";
import { validationError } from "../base/errors.js";
import { integer, object } from "../schema/fields.js";
import { SENSEI_PREFIX, V1_PREFIX } from "./statuses.js";

/** What a route of a test's own answers. */
export interface RouteAnswer {
  /** 200 by default. */
  status?: number;
  headers?: Record<string, string>;
  /** Text and bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
}

export interface RouteRequest {
  method: string;
  /** With its query. */
  url: string;
  headers: Record<string, string | string[] | undefined>;
  /** Parsed if it is JSON, and else its bytes. */
  body: unknown;
}

export type RouteHandler = (request: RouteRequest) => RouteAnswer | Promise<RouteAnswer>;

export const ownRoute = object({
  route: z.string(),
  status: integer(200, 599).optional(),
  headers: z.record(z.string(), z.string()).optional(),
  body: z.unknown().optional(),
});

const MOST_ROUTES = 1000;
/** A pattern for a whole API, such as `/v2/*`, is meant for the routes of it that we lack. */
const APIS = ["/v1/", "/v2/", V1_PREFIX, SENSEI_PREFIX, "/ims/"];

function coversAnApi(pattern: string): boolean {
  return pattern.endsWith("*") && APIS.some((prefix) => prefix.startsWith(pattern.slice(0, -1)));
}

/** The answers that tests have given, in place of ours or for routes that we do not emulate. */
export class OwnRoutes {
  /** Newest first, so that a later answer replaces an earlier one. */
  private readonly routes: { method?: string; path: string; handler: RouteHandler }[] = [];

  add(route: string, answer: RouteAnswer | RouteHandler): void {
    const [, method, path] = /^(?:([A-Z]+) +)?(\/[^\s*?]*\*?)$/.exec(route) ?? [];
    if (!path)
      throw validationError(
        `route: expected a path such as "POST /lrService/autoTone" or "/lrService/*", got "${route}"`,
      );
    this.routes.unshift({ method, path, handler: typeof answer === "function" ? answer : () => answer });
    this.routes.splice(MOST_ROUTES);
  }

  find(method: string, path: string, isOurs: boolean): RouteHandler | undefined {
    const fits = (pattern: string): boolean =>
      pattern.endsWith("*") ? path.startsWith(pattern.slice(0, -1)) : path === pattern;
    const usable = isOurs ? this.routes.filter((route) => !coversAnApi(route.path)) : this.routes;
    return usable.find((route) => (route.method ?? method) === method && fits(route.path))?.handler;
  }
}
