import type { ChildProcess } from "node:child_process";
import { availableParallelism } from "node:os";
import { assetPath } from "../../base/assets.js";
import { checkpoint, whileJobLasts } from "../../base/limits.js";
import type { Question, Reply, VectorCalls } from "./protocol.js";

// A small SVG or PDF can take hours to draw, and its library cannot be interrupted. So it is drawn by another process,
// which is killed when the job ends. A process is kept for the next picture, without keeping this one alive.

const IDLE_MS = 30_000;

const idle = new Map<ChildProcess, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

function setAlive(child: ChildProcess, keepsUsAlive: boolean): void {
  for (const handle of [child, child.channel]) handle?.[keepsUsAlive ? "ref" : "unref"]();
}

function wake(child: ChildProcess): ChildProcess {
  clearTimeout(idle.get(child));
  idle.delete(child);
  return child;
}

function rest(child: ChildProcess): void {
  setAlive(child, false);
  idle.set(child, setTimeout(() => wake(child).kill("SIGKILL"), IDLE_MS).unref());
}

async function takeProcess(): Promise<ChildProcess> {
  const { fork } = await import("node:child_process");
  const [rested] = idle.keys();
  if (rested) return wake(rested);
  // The host's flags and preloaded modules, such as a debugger's, are not this process's.
  const child = fork(assetPath("dist", "vector-process.js"), {
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: "" },
  });
  return child.on("error", () => {}).on("exit", () => wake(child));
}

function replyTo(question: Question, child: ChildProcess): Promise<Reply> {
  return new Promise((resolve) => {
    const settle = (reply: Reply): void => {
      child.off("message", settle).off("exit", crashed).off("error", failed);
      resolve(reply);
    };
    const crashed = (): void => settle({ error: "drawing it crashed or ran out of memory" });
    const failed = (error: Error): void => settle({ error: `no process could draw it (${error.message})` });
    child.on("message", settle).on("exit", crashed).on("error", failed).send(question);
  });
}

async function askNow(question: Question): Promise<Reply> {
  checkpoint();
  const child = await takeProcess();
  setAlive(child, true);
  const reply = await whileJobLasts(replyTo(question, child), () => child.kill("SIGKILL"));
  if (child.connected) rest(child);
  return reply;
}

async function askInTurn(question: Question): Promise<Reply> {
  if (busy < availableParallelism()) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await askNow(question);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}

/** Makes a call in the vector process. What its library refuses is thrown as a plain Error. */
export async function askApart<Name extends keyof VectorCalls>(
  name: Name,
  ...parameters: Parameters<VectorCalls[Name]>
): Promise<Awaited<ReturnType<VectorCalls[Name]>>> {
  const reply = await whileJobLasts(askInTurn({ name, parameters }));
  if ("error" in reply) throw new Error(reply.error);
  return reply.value as Awaited<ReturnType<VectorCalls[Name]>>;
}
