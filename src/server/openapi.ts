import * as z from "zod";
import { V2_OPERATIONS } from "../api/operations.js";
import { packageVersion } from "../base/assets.js";
import type { Json } from "../schema/json.js";
import { describedSchemas, NAMED_SCHEMAS } from "../schema/reference/json-schemas.js";
import { templatePaths } from "./templates/openapi.js";

const problem = z.object({ error_code: z.string(), message: z.string() });

const RESPONSES = {
  Accepted: z.object({ jobId: z.uuid(), statusUrl: z.url() }),
  Error: z.union([problem, z.object({ errors: z.array(problem) })]),
  Status: z.object({
    jobId: z.uuid(),
    status: z.enum(["not_started", "running", "succeeded", "failed"]),
    createdTime: z.string(),
    modifiedTime: z.string(),
    result: z
      .object({
        outputs: z.array(
          z.object({
            mediaType: z.string(),
            destination: z.looseObject({ url: z.string().optional(), content: z.unknown().optional() }),
          }),
        ),
      })
      .optional(),
    errorDetails: z.array(z.object({ errorCode: z.string(), message: z.string() })).optional(),
    warnings: z.array(z.object({ code: z.string(), message: z.string(), layer: z.string().optional() })).optional(),
  }),
};

function componentUri(name: string): string {
  return `#/components/schemas/${name}`;
}

function responseSchema(schema: z.ZodType): Json {
  const { $schema: _, ...json } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return json;
}

function schemaComponents(): Json {
  const requests = describedSchemas(componentUri);
  const nameOf = (schema: z.ZodType): string =>
    String(Object.keys(NAMED_SCHEMAS).find((name) => NAMED_SCHEMAS[name] === schema));
  return Object.fromEntries([
    ...Object.entries(V2_OPERATIONS).map(([operation, { schema }]) => [operation, requests[nameOf(schema)]]),
    ...Object.entries(requests).filter(([name]) => !name.endsWith("Request")),
    ...Object.entries(RESPONSES).map(([name, schema]) => [name, responseSchema(schema)]),
  ]);
}

function body(name: string, description: string): Json {
  return { description, content: { "application/json": { schema: { $ref: componentUri(name) } } } };
}

/** The V2 routes, with the request schemas of the default mode, and those of the templates if there are any. */
export function openApiDocument(url: string, hasTemplates: boolean): Json {
  const refused = { default: body("Error", "The request is refused") };
  const posts = Object.keys(V2_OPERATIONS).map((name) => [
    `/v2/${name}`,
    {
      post: {
        operationId: name,
        requestBody: { required: true, ...body(name, "The job") },
        responses: { 202: body("Accepted", "The job is queued"), ...refused },
      },
    },
  ]);
  const parameters = [{ name: "jobId", in: "path", required: true, schema: { type: "string", format: "uuid" } }];
  return {
    openapi: "3.1.0",
    info: { title: "psd-composite", version: packageVersion() },
    servers: [{ url }],
    security: [{ token: [], apiKey: [] }],
    paths: {
      ...Object.fromEntries(posts),
      "/v2/status/{jobId}": {
        get: { operationId: "status", parameters, responses: { 200: body("Status", "The job's state"), ...refused } },
      },
      ...(hasTemplates && templatePaths(refused)),
    },
    components: {
      schemas: schemaComponents(),
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        apiKey: { type: "apiKey", in: "header", name: "x-api-key" },
      },
    },
  };
}
