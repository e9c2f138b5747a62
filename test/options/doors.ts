// Each way to run a job. A door gets the options both as values, by table, and as flags, and writes `job.output`.
import { readFileSync, writeFileSync } from "node:fs";
import { batch, createComposite, executeActions, loadTemplate, openPsd, startServer } from "../../dist/index.js";
import { CLI, launch } from "../support/cli.js";
import { sourceOf } from "../support/index.js";
import { runJob } from "../support/mock.js";
import { HAS_REDIS, sharedQueue, startWorker } from "../support/queue.js";

const queue = sharedQueue();
const MEDIA_TYPES = { png: "image/png", jpg: "image/jpeg", webp: "image/webp" };

function requestOf({ template, request, extension, options }, destination) {
  const outputs = [{ ...options.output, mediaType: MEDIA_TYPES[extension], destination }];
  return { image: sourceOf(readFileSync(template)), ...request, outputs };
}

async function command(job, ...args) {
  const run = launch(process.execPath, [CLI, ...args], { cwd: job.folder });
  if ((await run.exited)[0] !== 0) throw new Error(run.printed());
}

const allFlags = ({ flags }) => [...flags.job, ...flags.fill, ...flags.output];
const cellFlags = ({ row = {} }) => Object.entries(row).flatMap((cell) => ["--set", cell.join("=")]);
const rowOf = (job) => (job.request ? requestOf(job, { url: job.output }) : (job.row ?? {}));

function batchCommand(job, flags) {
  writeFileSync(`${job.folder}/rows.json`, JSON.stringify([rowOf(job)]));
  return command(job, "batch", job.template, "rows.json", "-o", job.output, "--workers", "1", ...flags);
}

async function served(job, flags) {
  const server = launch(process.execPath, [CLI, "serve", "--port", "0", "--threads", "1", ...flags]);
  try {
    const [, url] = await server.said(/listening on (\S+)\n/);
    const route = job.request?.options ? "/v2/execute-actions" : "/v2/create-composite";
    const status = await runJob({ url }, route, requestOf(job, { embedded: "base64" }));
    if (status.status !== "succeeded") throw new Error(status.errorDetails[0].message);
    writeFileSync(job.output, status.result.outputs[0].destination.content, "base64");
  } finally {
    await server.stop();
  }
}

/** `takes` lists what a door can be given besides a template, and `tables` whose options are its own to hand on. */
export const DOORS = {
  "an operation": {
    takes: ["request"],
    tables: ["job", "output"],
    run: (job) =>
      (job.request?.options ? executeActions : createComposite)(requestOf(job, { url: job.output }), job.options.job),
  },
  openPsd: {
    takes: ["row"],
    tables: ["job", "fill", "output"],
    async run({ template, row, options, output }) {
      const psd = await openPsd(template, options.job);
      if (row) await psd.fill(row, options.fill);
      await psd.save(output, options.output);
    },
  },
  loadTemplate: {
    takes: ["row"],
    tables: ["job", "fill", "output"],
    async run({ template, row = {}, options, output, extension }) {
      await using loaded = await loadTemplate(template, { ...options.job, ...options.fill, workers: 1 });
      writeFileSync(output, (await loaded.render(row, { ...options.output, mediaType: MEDIA_TYPES[extension] })).bytes);
    },
  },
  "batch()": {
    takes: ["row", "request"],
    tables: ["job", "fill", "output"],
    async run(job) {
      const { options, output: path } = job;
      const all = { ...options.job, ...options.fill, output: { ...options.output, path }, workers: 1 };
      for await (const { error } of batch(job.template, [rowOf(job)], all)) if (error) throw new Error(error.message);
    },
  },
  render: {
    isCommand: true,
    takes: ["row"],
    tables: ["job", "fill", "output"],
    run: (job) => command(job, "render", job.template, "-o", job.output, ...cellFlags(job), ...allFlags(job)),
  },
  export: {
    isCommand: true,
    takes: ["row"],
    tables: ["job", "fill", "output"],
    run: (job) =>
      command(job, "export", job.template, "--comps", "-o", job.output, ...cellFlags(job), ...allFlags(job)),
  },
  run: {
    isCommand: true,
    takes: ["request"],
    tables: ["job"],
    run(job) {
      writeFileSync(`${job.folder}/request.json`, JSON.stringify(requestOf(job, { url: job.output })));
      return command(job, "run", "request.json", ...job.flags.job);
    },
  },
  batch: {
    isCommand: true,
    takes: ["row", "request"],
    tables: ["job", "fill", "output"],
    run: (job) => batchCommand(job, allFlags(job)),
  },
  serve: { isCommand: true, takes: ["request"], tables: ["job"], run: (job) => served(job, job.flags.job) },
  "serve --templates": {
    isCommand: true,
    takes: ["row"],
    tables: ["fill", "output"],
    async run({ folder, row, flags, options, output, extension }) {
      const api = await startServer({ ...options.job, templates: folder, threads: 1 });
      const given = [...flags.fill, ...flags.output];
      const pairs = given.flatMap((flag, i) => (i % 2 === 0 ? [[flag, given[i + 1]]] : []));
      const query = new URLSearchParams([...Object.entries(row ?? {}), ...pairs]);
      try {
        const answer = await fetch(`${api.url}/templates/template.${extension}?${query}`);
        if (!answer.ok) throw new Error(await answer.text());
        writeFileSync(output, Buffer.from(await answer.arrayBuffer()));
      } finally {
        await api.close();
      }
    },
  },
  "batch --queue": {
    isCommand: true,
    isMissing: !HAS_REDIS,
    takes: ["row", "request"],
    tables: ["job", "fill", "output"],
    run: (job) => batchCommand(job, [...allFlags(job), "--queue", queue.url]),
  },
  "serve --queue": {
    isCommand: true,
    isMissing: !HAS_REDIS,
    takes: ["request"],
    tables: ["job"],
    run: (job) => served(job, [...job.flags.job, "--queue", queue.url]),
  },
  worker: {
    isCommand: true,
    isMissing: !HAS_REDIS,
    takes: ["row", "request"],
    tables: ["job"],
    async run(job) {
      const own = `${queue.url}/1`;
      const worker = await startWorker(own, job.flags.job);
      try {
        await batchCommand(job, ["--queue", own]);
      } finally {
        await worker.stop("SIGTERM");
      }
    },
  },
};
