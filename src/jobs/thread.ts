import { FILL_TEMPLATE, fillTemplateOperation } from "../api/fill-template.js";
import { OPERATIONS } from "../api/operations.js";
import { dataOf, type EncodedFile } from "../storage/destinations.js";
import { FileCache } from "../storage/file-cache.js";
import { travellingOptions } from "./options/job-options.js";
import { type Assignment, derivedUuid, failedOutcome, failureOf, type HostedFile, type Outcome } from "./task.js";
import { Tracer } from "./trace.js";

// What a pool's threads run.

const cache = new FileCache();

/** A view of a larger buffer would take all of that along to the other thread. */
function compact({ bytes, mediaType }: EncodedFile): EncodedFile {
  return { bytes: bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes), mediaType };
}

export async function runTask({ task, setting, aborts }: Assignment): Promise<Outcome> {
  const { operation, request, strict, dryRun, hosting, ownStorage, v1, copiesUpTo = 0 } = task;
  if (task.failure) return failedOutcome(task.failure);
  const stopper = new AbortController();
  aborts?.once("message", () => stopper.abort());
  const startedAt = Date.now();
  const hosted: HostedFile[] = [];
  const copies: Outcome["copies"] = [];
  const host = (file: EncodedFile, seconds: number): string => {
    const id = derivedUuid(`${hosting?.secret} ${hosted.length}`);
    hosted.push({ ...compact(file), id, seconds });
    return `${hosting?.url}${id}`;
  };
  const onOutput = (file: EncodedFile): void =>
    void copies.push(dataOf(file).length <= copiesUpTo ? compact(file) : undefined);
  const tracer = task.isTraced ? new Tracer(request) : undefined;
  try {
    const result = await (operation === FILL_TEMPLATE ? fillTemplateOperation : OPERATIONS[operation]).run(request, {
      ...setting,
      ...travellingOptions(task),
      // A V1 body is never strict, so only the task knows.
      strict,
      dryRun,
      cache,
      ownStorage,
      v1,
      signal: stopper.signal,
      host: hosting && host,
      onOutput,
      ...tracer?.hooks,
    });
    return { result, trace: tracer?.trace(result.warnings), hosted, copies, startedAt, endedAt: Date.now() };
  } catch (error) {
    return failedOutcome(failureOf(error), startedAt);
  }
}
