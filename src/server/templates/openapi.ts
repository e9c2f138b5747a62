import type { Json } from "../../schema/json.js";
import { OPTIONS_BY_FLAG } from "./call.js";
import { SIGNATURE } from "./signature.js";

const TEXT = { type: "string" };
const WHOLE = { type: "integer" };
const objectOf = (properties: Json): Json => ({ type: "object", properties });
const listOf = (items: Json): Json => ({ type: "array", items });
const rowOf = (cell: Json): Json => ({ type: "object", additionalProperties: cell });
const SIZE = objectOf({ width: WHOLE, height: WHOLE });
const COLUMN = objectOf({
  name: TEXT,
  kind: { enum: ["text", "picture", "comp"] },
  value: TEXT,
  frame: SIZE,
  window: SIZE,
  choices: listOf(TEXT),
});

const inPath = (name: string): Json => ({ name, in: "path", required: true, schema: TEXT });

function json(description: string, schema: Json): Json {
  return { description, content: { "application/json": { schema } } };
}

/** The routes of `--templates`. `refused` is the answer to a call that fails. */
export function templatePaths(refused: Json): Json {
  const security = [{ apiKey: [] }, {}];
  const options = [...OPTIONS_BY_FLAG].map(([name, { help, choices }]) => ({
    name,
    in: "query",
    description: help,
    schema: { ...TEXT, enum: choices },
  }));
  const picture = {
    description: "The picture, in the format of the extension",
    headers: {
      ETag: { schema: TEXT },
      "X-Warnings": { description: "A JSON list of the first warnings", schema: TEXT },
      "X-Warning-Count": { schema: WHOLE },
    },
    content: { "image/*": {} },
  };
  const list = json("The templates", listOf(objectOf({ name: TEXT, url: TEXT })));
  const columns = json("Its columns", objectOf({ name: TEXT, width: WHOLE, height: WHOLE, columns: listOf(COLUMN) }));
  const cells = [
    { name: "row", in: "query", style: "form", explode: true, schema: rowOf(TEXT) },
    { name: SIGNATURE, in: "query", description: "From signTemplateUrl, in place of a key", schema: TEXT },
  ];
  const content = {
    "application/json": { schema: rowOf({ type: ["string", "number", "boolean", "null"] }) },
    "multipart/form-data": { schema: rowOf({}) },
  };
  return {
    "/templates": { get: { operationId: "listTemplates", security, responses: { 200: list, ...refused } } },
    "/templates/{name}": {
      parameters: [inPath("name")],
      get: { operationId: "describeTemplate", security, responses: { 200: columns, ...refused } },
    },
    "/templates/{name}.{extension}": {
      parameters: [inPath("name"), inPath("extension"), ...options],
      get: {
        operationId: "renderTemplate",
        security,
        parameters: cells,
        responses: { 200: picture, 304: { description: "The picture has that ETag" }, ...refused },
      },
      post: {
        operationId: "renderTemplateFromBody",
        security,
        requestBody: { content },
        responses: { 200: picture, ...refused },
      },
    },
  };
}
