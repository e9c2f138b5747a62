import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { OPERATIONS, V2_OPERATIONS } from "../api/operations.js";
import { recognise } from "../api/recognise.js";
import { differencesFromV1, v1TraitsOf } from "../api/v1/traits.js";
import { isV1Body, translateV1 } from "../api/v1/translate.js";
import { RequestError, validationError } from "../base/errors.js";
import { parseJsonBody } from "../base/text-files.js";
import { existingSpelling, openFile } from "../storage/files.js";
import { type JobFlags, jobOptionsOf, oneLine, printWarnings } from "./options.js";

export interface RunFlags extends JobFlags {
  operation?: string;
}

async function readRequest(path: string): Promise<unknown> {
  return path === "-"
    ? parseJsonBody(await buffer(process.stdin))
    : parseJsonBody(openFile(existingSpelling(path)).data.bytes(), path);
}

export async function run(path: string, flags: RunFlags): Promise<void> {
  const { operation, request, isV1 } = recognise(await readRequest(path), flags.operation);
  const options = { ...jobOptionsOf(flags), strict: flags.strict && !isV1, baseDir: dirname(path) };
  const { outputs, warnings, logs = [] } = await OPERATIONS[operation].run(request, options);
  for (const line of logs) console.error(oneLine(line));
  printWarnings(warnings);
  console.log(JSON.stringify({ outputs }, undefined, 2));
}

export async function migrate(path: string, { route }: { route?: string }): Promise<void> {
  const body = await readRequest(path);
  if (!isV1Body(body))
    throw validationError(`${path} is not a V1 request: it has neither inputs nor an output with an href`);
  const { operation, request } = translateV1(body, route);
  OPERATIONS[operation].check(request, {});
  if (!Object.hasOwn(V2_OPERATIONS, operation))
    throw validationError(`V2 has no route that does what ${path} asks for`);
  console.error(`POST /v2/${operation}`);
  console.log(JSON.stringify(request, undefined, 2));
  for (const sentence of [...differencesFromV1(request), ...(v1TraitsOf(request)?.ignored ?? [])])
    console.error(oneLine(`warning: ${sentence}`));
  try {
    OPERATIONS[operation].check(request, { strict: true });
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    console.error(oneLine(`warning: this runs here, but the cloud would refuse it: ${error.message}`));
  }
}
