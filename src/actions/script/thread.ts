import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import releaseSync from "@jitl/quickjs-wasmfile-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from "quickjs-emscripten-core";
import { messageOf } from "../../base/errors.js";
import { makeDocument } from "./guest-document.js";
import { installFiles } from "./guest-files.js";
import { makeKit } from "./guest-kit.js";
import { makeLayer } from "./guest-layer.js";
import { installPhotoshop } from "./guest-photoshop.js";
import { installRuntime } from "./guest-runtime.js";
import { makeSelection } from "./guest-selection.js";
import { makeTextItem } from "./guest-text.js";
import type { Answer, CallName, ScriptJob, ScriptMessage } from "./protocol.js";
import { TEXT_PROPERTIES } from "./text-properties.js";

// The thread that one script runs on. It ends with the script, so no handle needs to be freed but those of calls.

const PAGE_BYTES = 1 << 16;
const FIRST_PAGES = 256;
const STACK_BYTES = 1 << 19;
/** QuickJS's flag that lets a script await at its top level. Its outcome is then a promise of `{ value }`. */
const ALLOW_AWAIT = 1 << 7;
const WATCH = "__watchGlobals";
const MAKERS = { makeDocument, makeLayer, makeSelection, makeTextItem };

const { source, memoryBytes, answers, signal } = workerData as ScriptJob;

function send(message: ScriptMessage): void {
  parentPort?.postMessage(message);
}

function ask(name: CallName, text: string, data?: string | Uint8Array): Answer {
  Atomics.store(signal, 0, 0);
  send({ kind: "call", name, text, data });
  Atomics.wait(signal, 0, 0);
  return receiveMessageOnPort(answers)?.message;
}

async function run(): Promise<string | undefined> {
  // QuickJS's own memory limit misses some allocations; that of its WebAssembly memory misses none.
  const maximum = Math.min(2 ** 15, Math.max(FIRST_PAGES, Math.floor(memoryBytes / PAGE_BYTES)));
  const wasmMemory = new WebAssembly.Memory({ initial: FIRST_PAGES, maximum });
  // Its declarations are written for `require`, which gets the variant one level down.
  const variant = releaseSync as unknown as QuickJSSyncVariant;
  const vm = (await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmMemory }))).newContext();
  vm.runtime.setMaxStackSize(STACK_BYTES);

  const bytesOf = (data: QuickJSHandle): Uint8Array => vm.getArrayBuffer(data).consume(({ value }) => value.slice());
  const host = vm.newFunction("host", (name, text, data) => {
    const given =
      !data || vm.typeof(data) === "undefined"
        ? undefined
        : vm.typeof(data) === "string"
          ? vm.getString(data)
          : bytesOf(data);
    const { value = "", error } = ask(vm.getString(name) as CallName, vm.getString(text), given);
    if (error !== undefined) throw new Error(error);
    return typeof value === "string" ? vm.newString(value) : vm.newArrayBuffer(value.slice().buffer);
  });
  const setUp = `(host) => {
    const runtime = (${installRuntime})(host);
    (${installFiles})(runtime);
    const makers = { ${Object.entries(MAKERS).map(([name, source]) => `${name}: ${source}`)} };
    (${installPhotoshop})((${makeKit})(runtime), makers, ${JSON.stringify(TEXT_PROPERTIES)});
    Object.defineProperty(globalThis, "${WATCH}", { value: runtime.watchGlobals });
    return { ...runtime, watch: (outcome) => void runtime.promised(() => outcome.then(({ value }) => value)) };
  }`;
  const runtime = vm.callFunction(vm.evalCode(setUp, "uxp").unwrap(), vm.undefined, host).unwrap();
  const call = (method: string, ...values: QuickJSHandle[]): unknown =>
    vm.callMethod(runtime, method, values).unwrap().consume(vm.dump);

  // Functions are hoisted, so a call in front of the first line finds them all. A "use strict" has to stay first.
  const code = source.replace(/^(?:\s*(["'])use strict\1;?)?/, (directive) => `${directive};${WATCH}();`);
  const outcome = vm.evalCode(code, "script", ALLOW_AWAIT);
  if (outcome.error) call("watch", vm.callMethod(vm.getProp(vm.global, "Promise"), "reject", [outcome.error]).unwrap());
  else call("watch", outcome.value);
  do vm.runtime.executePendingJobs().unwrap();
  while (call("runTimer"));
  return call("failure") as string | undefined;
}

send({ kind: "end", failure: await run().catch((error) => messageOf(error) || "out of memory") });
