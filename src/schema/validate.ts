import type * as z from "zod";
import { RequestError } from "../base/errors.js";
import { CLOUD_VALUES, type Condition, holds, type ValidationMode } from "./fields.js";
import { isRecord, type Json, withoutNulls } from "./json.js";

type Path = readonly PropertyKey[];

/** The cloud's own words for some missing fields, by their path without indices. */
const MISSING: Record<string, string> = {
  outputs: "outputs is required",
  image: "image field is required",
  "outputs.destination": "Required field 'destination' is missing at path '{parent}'",
  "images.source": "Required field 'source' is missing at path '{parent}'",
  "edits.layers.fill.solidColor.rgb": "{path}: rgb is required",
};

function pathText(path: Path): string {
  return path
    .map((key, i) => (typeof key === "number" ? `[${key}]` : i > 0 ? `.${String(key)}` : String(key)))
    .join("");
}

function valueAt(body: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], body);
}

function shown(value: unknown): string {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 80)}...` : text;
}

function template(issue: z.core.$ZodIssue, value: unknown): string {
  if (issue.code === "custom") return issue.params?.verbatim ? issue.message : `{path}: ${issue.message}`;
  if (value === undefined || value === null) {
    return MISSING[issue.path.filter((key) => typeof key === "string").join(".")] ?? "{path}: must not be null";
  }
  const isOwnMessage = !/^(Invalid|Too )/.test(issue.message);
  if (issue.code === "invalid_value") {
    return `Invalid value '{value}' at path '{path}'. Accepted values are: ${isOwnMessage ? issue.message : issue.values.join(", ")}`;
  }
  if (isOwnMessage) return issue.message.includes("{path}") ? issue.message : `{path}: ${issue.message}`;
  if (issue.code === "invalid_type") {
    return `Invalid value '{value}' at path '{path}'. Expected ${issue.expected === "int" ? "integer" : issue.expected}`;
  }
  if (issue.code !== "too_small" && issue.code !== "too_big") return "Invalid value '{value}' at path '{path}'.";
  const bound =
    issue.code === "too_small"
      ? `greater than${issue.inclusive ? " or equal to" : ""} ${issue.minimum}`
      : `less than${issue.inclusive ? " or equal to" : ""} ${issue.maximum}`;
  return `{path}: ${typeof value === "number" ? "" : "size "}must be ${bound}`;
}

function messageFor(issue: z.core.$ZodIssue, body: unknown, { strict }: ValidationMode): string {
  const value = valueAt(body, issue.path);
  return template(issue, value)
    .replace("{where}", strict ? "" : "{path}: ")
    .replace(/\{(path|parent|value)\}/g, (_, slot) =>
      slot === "value" ? shown(value) : pathText(slot === "path" ? issue.path : issue.path.slice(0, -1)),
    );
}

function unknownFields(issue: z.core.$ZodIssue): Path[] {
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => [...issue.path, key]);
  return issue.code === "custom" && issue.params?.extension ? [issue.path] : [];
}

/** The cloud's 422 for one or more problems. */
function validationErrors(messages: readonly string[]): RequestError {
  const errors = [...new Set(messages)].map((message) => ({ error_code: "validation_error", message }));
  return new RequestError(422, errors.length === 1 ? errors[0] : { errors });
}

function invalidFields(paths: readonly Path[], { strict }: ValidationMode): RequestError {
  // The cloud names the fields but not where they are.
  const names = new Set(paths.map((path) => (strict ? String(path.at(-1)) : pathText(path))));
  return new RequestError(400, {
    error_code: "invalid_request",
    message: `Request payload contains invalid fields: ${[...names].join(", ")}`,
  });
}

/** What is wrong with `body` in this mode. */
function issuesIn(body: Json, schema: z.ZodType, mode: ValidationMode): z.core.$ZodIssue[] {
  // In strict mode, a wrong value is answered with the cloud's values alone.
  const error = ({ inst }: z.core.$ZodRawIssue): string | undefined =>
    mode.strict && inst ? CLOUD_VALUES.get(inst)?.join(", ") : undefined;
  const issues = schema.safeParse(body, { error }).error?.issues ?? [];
  return issues.filter((issue) => holds((issue as { condition?: Condition }).condition, mode));
}

/**
 * Checks a request body and returns a copy in its canonical form, or throws the cloud's RequestError.
 * `rewriteAliases` changes the copy in place, in the default mode only.
 */
export function validate<T extends z.ZodType>(
  schema: T,
  request: unknown,
  mode: ValidationMode,
  rewriteAliases?: (body: Json) => void,
): z.output<T> {
  const body = withoutNulls(request);
  if (!isRecord(body))
    throw new RequestError(400, { error_code: "invalid_json", message: "The request body must be a JSON object" });
  if (!mode.strict) rewriteAliases?.(body);
  const unknown: Path[] = [];
  // A bad value outranks an unknown field, and an unknown field can hide one: so drop those and look again.
  for (;;) {
    const issues = issuesIn(body, schema, mode);
    if (issues.length === 0 && unknown.length > 0) throw invalidFields(unknown, mode);
    // The schemas only check, and change nothing.
    if (issues.length === 0) return body as z.output<T>;
    const found = issues.flatMap(unknownFields).filter((path) => {
      const parent = valueAt(body, path.slice(0, -1));
      const key = String(path.at(-1));
      return isRecord(parent) && Object.hasOwn(parent, key) && delete parent[key];
    });
    if (found.length === 0) throw validationErrors(issues.map((issue) => messageFor(issue, body, mode)));
    unknown.push(...found);
  }
}
