import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { OPERATIONS, V2_OPERATIONS } from "../api/operations.js";
import { recognise } from "../api/recognise.js";
import { isV1Body, translateV1 } from "../api/v1/translate.js";
import { RequestError, validationError } from "../base/errors.js";
import { parseJsonBody } from "../base/text-files.js";
import { existingSpelling, openFile } from "../storage/files.js";
import { type JobFlags, jobOptionsOf, oneLine, printWarnings, withJobFlags } from "./options.js";

async function readRequest(path: string): Promise<unknown> {
  return path === "-"
    ? parseJsonBody(await buffer(process.stdin))
    : parseJsonBody(openFile(existingSpelling(path)).data.bytes(), path);
}

async function run(path: string, flags: JobFlags & { operation?: string }): Promise<void> {
  const { operation, request, isV1 } = recognise(await readRequest(path), flags.operation);
  const options = { ...jobOptionsOf(flags), strict: flags.strict && !isV1, baseDir: dirname(path) };
  const { outputs, warnings, logs = [] } = await OPERATIONS[operation].run(request, options);
  for (const line of logs) console.error(oneLine(line));
  printWarnings(warnings);
  console.log(JSON.stringify({ outputs }, undefined, 2));
}

async function migrate(path: string, { route }: { route?: string }): Promise<void> {
  const body = await readRequest(path);
  if (!isV1Body(body))
    throw validationError(`${path} is not a V1 request: it has neither inputs nor an output with an href`);
  const { operation, request } = translateV1(body, route);
  OPERATIONS[operation].check(request, {});
  if (!Object.hasOwn(V2_OPERATIONS, operation))
    throw validationError(`V2 has no route that does what ${path} asks for`);
  console.error(`POST /v2/${operation}`);
  console.log(JSON.stringify(request, undefined, 2));
  try {
    OPERATIONS[operation].check(request, { strict: true });
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    console.error(oneLine(`warning: this runs here, but the cloud would refuse it: ${error.message}`));
  }
}

export function addRequestCommands(program: Command): void {
  const command = program
    .command("run")
    .description("run a request for any operation, or a V1 body, and print its result")
    .argument("<request>", "a JSON file, or - for standard input; paths in it start from its folder")
    .option("--operation <name>", "such as create-composite or a V1 route, where the body does not tell");
  withJobFlags(command).action(run);
  program
    .command("migrate")
    .description("print the V2 request for a V1 one")
    .argument("<request>", "a JSON file, or - for standard input")
    .option("--route <name>", "such as documentOperations, where the body does not tell")
    .action(migrate);
}
