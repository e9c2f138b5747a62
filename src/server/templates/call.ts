import type { FastifyRequest } from "fastify";
import { messageOf } from "../../base/errors.js";
import { parseJsonBody } from "../../base/text-files.js";
import { FILL_OPTIONS } from "../../jobs/options/fill-options.js";
import { OUTPUT_OPTIONS, type OutputOptions } from "../../jobs/options/output-options.js";
import { type OptionRow, optionsIn } from "../../jobs/options/table.js";
import { isRecord } from "../../schema/json.js";
import type { FillOptions, Row } from "../../template/changes.js";
import { bodyOf, refusal } from "../site.js";

/** What one call for a picture asks for. */
export interface Call {
  row: Row;
  output: OutputOptions;
  fill: FillOptions;
}

type Field = [name: string, value: unknown];

/** An option goes by its flag. Layers may be called `width` or `@name`, but none is called `--width`. */
export const OPTIONS_BY_FLAG = new Map(
  Object.entries<OptionRow<unknown>>({ ...OUTPUT_OPTIONS, ...FILL_OPTIONS }).map(([name, row]) => [
    String(row.flag?.split(" ")[0]),
    { name, ...row },
  ]),
);
const FLAG = /^--[a-z]/;

async function formFields(type: string, body: Buffer): Promise<Field[]> {
  const form = await new Response(body as never, { headers: { "content-type": type } }).formData().catch(() => {
    throw refusal(400, "The form cannot be read");
  });
  const fields: Field[] = [];
  for (const [name, value] of form) {
    if (typeof value === "string") fields.push([name, value.replaceAll("\r\n", "\n")]);
    // A browser sends a file input in which nothing was chosen as an empty file without a name.
    else if (value.name || value.size > 0) fields.push([name, new Uint8Array(await value.arrayBuffer())]);
  }
  return fields;
}

async function bodyFields(request: FastifyRequest): Promise<Field[]> {
  const [type = "", body] = [request.headers["content-type"], bodyOf(request)];
  if (body.length === 0) return [];
  if (/^(multipart\/form-data|application\/x-www-form-urlencoded)/i.test(type)) return formFields(type, body);
  if (!/^application\/json/i.test(type)) throw refusal(415, "Send the row as application/json or multipart/form-data");
  const row = parseJsonBody(body);
  if (!isRecord(row)) throw refusal(400, "Expected a JSON object with a cell for each column");
  return Object.entries(row);
}

function addOption(options: Record<string, unknown>, [flag, value]: Field): void {
  const option = OPTIONS_BY_FLAG.get(flag);
  if (!option) throw refusal(422, `${flag} is no option: expected one of ${[...OPTIONS_BY_FLAG.keys()].join(", ")}`);
  const { name, parse, choices } = option;
  try {
    if (choices && !choices.includes(String(value))) throw new RangeError(`Expected one of ${choices.join(", ")}.`);
    options[name] = parse ? parse(String(value), options[name]) : String(value);
  } catch (error) {
    throw refusal(422, `${flag}: ${messageOf(error)}`);
  }
}

/** `query` is without the key and the signature. */
export async function callOf(request: FastifyRequest, query: URLSearchParams): Promise<Call> {
  const options: OutputOptions & FillOptions & Record<string, unknown> = {};
  const cells = new Map<string, unknown>();
  for (const field of [...query, ...(await bodyFields(request))]) {
    const [name, value] = field;
    if (FLAG.test(name)) addOption(options, field);
    else if (cells.has(name)) throw refusal(422, `Column "${name}" is given twice`);
    else cells.set(name, value);
  }
  const row = Object.fromEntries(cells) as Row;
  return { row, output: optionsIn(OUTPUT_OPTIONS, options), fill: optionsIn(FILL_OPTIONS, options) };
}
