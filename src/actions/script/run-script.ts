import { MessageChannel, Worker } from "node:worker_threads";
import { assetPath } from "../../base/assets.js";
import { invalidParameters, JobError, messageOf } from "../../base/errors.js";
import { checkpoint, currentLimits, jobSignal } from "../../base/limits.js";
import { findLayer } from "../../document/find.js";
import { placeLayer } from "../../edit/layers/index.js";
import { isRecord, type Json } from "../../schema/json.js";
import { unsupported } from "../fields.js";
import { textIn } from "../files.js";
import { play } from "../play.js";
import type { Session } from "../session.js";
import type { CallName, ScriptJob, ScriptMessage } from "./protocol.js";

type Call = (text: string, data?: string | Uint8Array) => unknown;

const WHERE = "options.uxp";
const PLACEMENTS: Record<string, "above" | "below" | "into"> = {
  placeBefore: "above",
  placeAfter: "below",
  placeInside: "into",
};
const LOG_LIMITS = { lines: 1000, lineLength: 2000, names: 50, nameLength: 100 };
/** Room for QuickJS's own stack limit, which is the one that gives a clear error, to be met first. */
const THREAD_STACK_MB = 16;

/** `lacked` gets the names of the members that the script has read and that we do not have. */
function callsOf(session: Session, logs: string[], lacked: string[]): Record<CallName, Call> {
  const { context, files } = session;
  const played = async (step: unknown, where: string): Promise<string> => {
    if (!isRecord(step)) throw invalidParameters(`${where}: expected a descriptor`);
    return JSON.stringify(await play(step, session, where));
  };
  const inDocument =
    (work: (request: Json) => unknown): Call =>
    (text) => {
      const request: Json = JSON.parse(text);
      const open = session.documents.find(({ id }) => id === request.documentId);
      if (!open && request.documentId !== undefined) throw invalidParameters(`${WHERE}: The document has been closed`);
      return session.within(open, () => work(request));
    };
  return {
    play: inDocument(({ step }) => played(step, WHERE)),
    batchPlay(text) {
      const { step, index, isModal } = JSON.parse(text) as { step?: Json; index: number; isModal: boolean };
      if (isModal || !context.strict || step?._obj === "get")
        return played(step, `${WHERE}, batchPlay step ${index + 1}`);
      context.warn("field_ignored", `${WHERE}: the cloud skips ${step?._obj} outside executeAsModal`);
      return "{}";
    },
    documents: () => JSON.stringify(session.documents.map(({ id }) => id)),
    children: inDocument(({ id }) => {
      const { document } = session;
      const layers = id ? findLayer(document, { id: Number(id) }).children : document.layers;
      return JSON.stringify(layers.map((layer) => layer.id).reverse());
    }),
    place: inDocument(({ id, otherId, placement }) => {
      if (!Object.hasOwn(PLACEMENTS, String(placement))) throw unsupported(`${WHERE}: The placement ${placement}`);
      const [layer, reference] = [id, otherId].map((each) => findLayer(session.document, { id: Number(each) }));
      placeLayer(layer, { type: PLACEMENTS[String(placement)], reference });
    }),
    lack(name) {
      const member = name.slice(0, LOG_LIMITS.nameLength);
      if (lacked.length === LOG_LIMITS.names || lacked.includes(member)) return;
      lacked.push(member);
      context.warn("field_ignored", `${WHERE}: ${member} is not supported, so it was read as undefined`);
    },
    refuse(what) {
      throw unsupported(`${WHERE}: ${what}`);
    },
    read: async (path) => new Uint8Array(await files.read(path)),
    readText: async (path) => textIn(await files.read(path), path, context),
    write: (path, data = "") => files.write(path, typeof data === "string" ? Buffer.from(data) : data),
    remove: (path) => files.remove(path),
    list: (path) => JSON.stringify(files.list(path)),
    log(line) {
      if (logs.length < LOG_LIMITS.lines) logs.push(line.slice(0, LOG_LIMITS.lineLength));
      else context.warn("logs_cut", `${WHERE}: only the first ${LOG_LIMITS.lines} lines of console output are kept`);
    },
  };
}

/** A script may catch its own mistakes, but not what ends a job: something that we lack, a limit or an abort. */
function isCatchable(error: unknown): boolean {
  return error instanceof JobError && !["forbidden_action", "limit_exceeded", "JOB_TIMEOUT"].includes(error.errorCode);
}

function failureOf(failure: string, logs: readonly string[], lacked: readonly string[]): JobError {
  if (/out of memory|^null$|\bOOM\b/i.test(failure))
    return new JobError(
      "limit_exceeded",
      `${WHERE}: The script ran over the "scriptBytes" limit of ${currentLimits().scriptBytes}`,
    );
  // QuickJS says only "not a function", or that something is undefined.
  if (
    lacked.length > 0 &&
    /^TypeError: .*(not a (function|constructor)|undefined|cannot convert to object)/.test(failure)
  )
    return new JobError(
      "forbidden_action",
      `${WHERE}: The script failed with ${failure.slice(0, LOG_LIMITS.lineLength)}. Not supported: ${lacked.join(", ")}`,
    );
  const lastWords = logs.length > 0 ? `. Its console ends: ${logs.slice(-3).join(" | ")}` : "";
  return new JobError(
    "unknown_error",
    `${WHERE}: The script failed: ${failure.slice(0, LOG_LIMITS.lineLength)}${lastWords}`,
  );
}

/** The thread's next message, unless it takes longer than `milliseconds` or the job ends first. */
function nextMessage(thread: Worker, milliseconds: number, signal?: AbortSignal): Promise<ScriptMessage | undefined> {
  return new Promise((resolve) => {
    const giveUp = (): void => settle(undefined);
    const fail = (error: unknown): void => settle({ kind: "end", failure: messageOf(error) });
    const timer = setTimeout(giveUp, Math.min(2 ** 31 - 1, milliseconds));
    function settle(message: ScriptMessage | undefined): void {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      thread.off("message", settle).off("error", fail);
      resolve(message);
    }
    signal?.addEventListener("abort", giveUp);
    thread.on("message", settle).on("error", fail);
  });
}

/** Runs a UXP script until its promises and timers have settled. Its console output is added to `logs`. */
export async function runScript(source: string, session: Session, logs: string[]): Promise<void> {
  const { scriptBytes, scriptSeconds } = currentLimits();
  const lacked: string[] = [];
  const [calls, signal, { port1, port2 }] = [callsOf(session, logs, lacked), jobSignal(), new MessageChannel()];
  const job: ScriptJob = {
    source,
    memoryBytes: scriptBytes,
    answers: port2,
    signal: new Int32Array(new SharedArrayBuffer(4)),
  };
  const thread = new Worker(assetPath("dist", "script-thread.js"), {
    workerData: job,
    transferList: [port2],
    resourceLimits: { stackSizeMb: THREAD_STACK_MB },
    execArgv: [],
  });
  try {
    // Only the script's own time counts against its limit, not that of the edits that it asks for.
    for (let left = scriptSeconds * 1000; ; ) {
      const start = performance.now();
      const message = left > 0 ? await nextMessage(thread, left, signal) : undefined;
      left -= performance.now() - start;
      checkpoint();
      if (!message)
        throw new JobError(
          "JOB_TIMEOUT",
          `${WHERE}: The script ran over the "scriptSeconds" limit of ${scriptSeconds}`,
        );
      if (message.kind === "end" && message.failure === undefined) return;
      if (message.kind === "end") throw failureOf(message.failure ?? "", logs, lacked);
      try {
        port1.postMessage({ value: await calls[message.name](message.text, message.data) });
      } catch (error) {
        if (!isCatchable(error)) throw error;
        port1.postMessage({ error: messageOf(error) });
      }
      Atomics.store(job.signal, 0, 1);
      Atomics.notify(job.signal, 0);
    }
  } finally {
    port1.close();
    await thread.terminate();
  }
}
