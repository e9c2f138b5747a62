import { type Command, InvalidArgumentError } from "commander";
import type { MockServer } from "../server/server.js";
import { collect, type JobFlags, jobOptionsOf, warningText, wholeNumber, withJobFlags } from "./options.js";

interface ReachFlags extends JobFlags {
  root?: string;
  allowHost?: string[];
  threads?: number;
}

interface ServeFlags extends ReachFlags {
  port: number;
  host?: string;
  proxy?: boolean | number;
  publicUrl?: string;
  apiKey?: string[];
  queue?: string;
  webhook?: string;
  seed?: string;
  rateLimits?: boolean;
  cloudUrls?: boolean;
  cloudHosts?: boolean;
  storage?: string;
  templates?: string;
  offline?: boolean;
  forward?: Record<string, string>;
  maxQueued?: number;
  maxRetained?: number;
  graceSeconds?: number;
  quiet?: boolean;
}

const DEFAULT_PORT = 8484;
/** Under the 10 seconds that Docker waits before it kills. */
const GRACE_SECONDS = 5;

/** The first signal lets running jobs finish; a second one ends the process at once. */
function closeOnSignal(close: () => Promise<void>): void {
  const stop = (): void => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.off(signal, stop);
    void close();
  };
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stop);
}

async function startMock(flags: ServeFlags, log: NodeJS.WritableStream | undefined): Promise<MockServer> {
  const { openServer } = await import("../server/server.js");
  const { port, host, publicUrl, root, queue, threads, seed, rateLimits, cloudUrls, cloudHosts, offline, forward } =
    flags;
  return openServer({
    ...jobOptionsOf(flags),
    ...{ port, host, publicUrl, root, queue, threads, seed, rateLimits, cloudUrls, cloudHosts, offline, forward, log },
    // Programs reach the stand-ins only through the proxy.
    proxy: flags.proxy ?? Boolean(flags.storage ?? offline ?? forward),
    storageDir: flags.storage,
    templates: flags.templates,
    // Arguments show in the list of processes; the environment does not.
    apiKeys: flags.apiKey ?? process.env.PSD_COMPOSITE_API_KEYS?.split(",").filter(Boolean),
    allowedHosts: flags.allowHost,
    webhookUrl: flags.webhook,
    graceSeconds: flags.graceSeconds,
    maxQueuedJobs: flags.maxQueued,
    maxRetainedJobs: flags.maxRetained,
  });
}

async function serve(flags: ServeFlags): Promise<void> {
  const server = await startMock(flags, flags.quiet ? undefined : process.stdout);
  closeOnSignal(server.close);
  if (server.proxy) {
    console.error(`The proxy is at ${server.proxy.url}. To send a program's calls through it, set these in its shell:`);
    for (const [name, value] of Object.entries(server.proxy.env))
      console.error(`export ${name}='${value.replaceAll("'", "'\\''")}'`);
  }
  console.error(`psd-composite is listening on ${server.url}`);
}

async function exec([command, ...args]: string[], flags: ServeFlags & { log?: boolean }): Promise<void> {
  const { runCommand } = await import("./child-command.js");
  const server = await startMock({ ...flags, proxy: true }, flags.log ? process.stderr : undefined);
  try {
    process.exitCode = await runCommand(command, args, { ...server.proxy?.env, PSD_COMPOSITE_URL: server.url });
    // The cloud's statuses have no room for most of these.
    for (const line of new Set((await server.warnings()).map(warningText))) console.error(line);
    const refused = server.refusedHosts();
    if (refused.length > 0) console.error(`offline: these hosts were tried, and refused: ${refused.join(", ")}`);
  } finally {
    await server.close();
  }
}

async function work(flags: ReachFlags & { queue: string; lockSeconds?: number }): Promise<void> {
  const [{ startWorker }, { reachOf }, { jsonLog }] = await Promise.all([
    import("../jobs/queue/worker.js"),
    import("../server/options.js"),
    import("../server/log.js"),
  ]);
  const setting = reachOf({ ...jobOptionsOf(flags), root: flags.root, allowedHosts: flags.allowHost });
  const worker = await startWorker(flags.queue, setting, {
    threads: flags.threads,
    lockSeconds: flags.lockSeconds,
    log: jsonLog(process.stdout),
  });
  closeOnSignal(worker.close);
  console.error("psd-composite is waiting for jobs");
}

function addForward(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, host, url] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!host) throw new InvalidArgumentError("Expected HOST=URL.");
  return { ...earlier, [host]: url };
}

function withReachFlags(command: Command): Command {
  return withJobFlags(command)
    .option("--root <dir>", "the only folder whose files jobs may read and write")
    .option("--allow-host <host>", "a host that jobs may reach: name, name:port or *.domain (repeatable)", collect)
    .option("--threads <count>", "jobs at a time (default: one for each core)", wholeNumber(1));
}

function withMockFlags(command: Command, port: number): Command {
  command
    .option("--port <port>", "0 takes a free one", wholeNumber(0), port)
    .option("--api-key <key>", "accept only this x-api-key (repeatable; or PSD_COMPOSITE_API_KEYS)", collect)
    .option("--webhook <url>", "post an event here when a job ends")
    .option("--seed <text>", "make job ids the same on every run")
    .option("--rate-limits", "apply the cloud's rate limits")
    .option("--cloud-urls", "apply the cloud's rule that URLs are public HTTPS")
    .option("--storage <dir>", "answer for S3, Azure, Google Cloud Storage and Dropbox from this folder")
    .option("--offline", "refuse every host that the mock does not answer for")
    .option("--forward <host=url>", "send a host's calls to a stand-in of your own (repeatable)", addForward)
    .option("--max-queued <jobs>", "answer 503 beyond this many unfinished jobs", wholeNumber(1))
    .option("--max-retained <jobs>", "remember this many finished jobs", wholeNumber(1));
  return withReachFlags(command);
}

export function addServerCommands(program: Command): void {
  const server = program
    .command("serve")
    .description("emulate the Photoshop API")
    .option("--host <address>", "any but loopback needs --api-key and --allow-host", "127.0.0.1")
    .option("--public-url <url>", "how clients reach the server, if not by its address")
    .option("--templates <dir>", "fill in this folder's PSDs under /templates, one call for each picture")
    .option("--proxy [port]", "also answer for Adobe's hosts, as an HTTPS proxy on loopback", wholeNumber(0))
    .option("--cloud-hosts", "answer calls by routeFetch with URLs on Adobe's hosts")
    .option("--queue <url>", "keep jobs in this Redis, for workers to run")
    .option(
      "--grace-seconds <seconds>",
      "on SIGTERM, run waiting jobs this long, and then fail the rest",
      wholeNumber(0),
      GRACE_SECONDS,
    )
    .option("--quiet", "print no log");
  withMockFlags(server, DEFAULT_PORT).action(serve);
  const wrapper = program
    .command("exec")
    .description("run a program whose calls to Adobe's hosts are answered by the mock, and exit with its code")
    .argument("<command...>", "the program and its arguments, after --")
    .option("--log", "print a line for each request and job");
  withMockFlags(wrapper, 0).action(exec);
  const worker = program
    .command("worker")
    .description("run the jobs of servers and batches on a queue")
    .requiredOption("--queue <url>", "a redis:// URL")
    .option(
      "--lock-seconds <seconds>",
      "how long after a worker dies another takes its job (default: 15)",
      wholeNumber(1),
    );
  withReachFlags(worker).action(work);
}
