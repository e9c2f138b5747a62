import { join, resolve } from "node:path";
import type { JobOptions } from "../api/job.js";
import { invalidParameters } from "../base/errors.js";
import { isLoopback } from "../base/loopback.js";
import { shownUrl } from "../base/secrets.js";
import { isFolder } from "../jobs/batch/folders.js";
import { portableOptions } from "../jobs/options/job-options.js";
import type { PortableSetting } from "../jobs/task.js";

export interface ServerOptions extends Omit<JobOptions, "signal" | "baseDir"> {
  /** 0, the default, takes a free one. */
  port?: number;
  /** 127.0.0.1 by default. Any address but loopback needs `apiKeys` and `allowedHosts`. */
  host?: string;
  /** How clients reach the server, if not by its address. */
  publicUrl?: string;
  /** The values of `x-api-key` that pass. Without this any value does. */
  apiKeys?: readonly string[];
  /** The hosts that jobs may reach, besides this server: `name`, `name:port` or `*.domain`. Without this, any. */
  allowedHosts?: readonly string[];
  /** The only folder whose files jobs may read and write. Without this, none. */
  root?: string;
  /** A folder of PSDs, each of which is then filled in under `/templates`. */
  templates?: string;
  /** Applies the cloud's rule that URLs are public HTTPS. */
  cloudUrls?: boolean;
  /** Applies the cloud's rate limits. */
  rateLimits?: boolean;
  /** Makes job ids the same on every run, and after every reset. */
  seed?: string | number;
  /** Receives an event when a job ends. */
  webhookUrl?: string;
  /** A `redis://` URL. Jobs are then kept there, and run by workers. */
  queue?: string;
  /** Also starts a proxy on loopback that answers for Adobe's hosts: on this port, or with `true` on a free one. */
  proxy?: boolean | number;
  /** The folder from which jobs, `fetch` and the proxy answer for S3, Azure, Google Cloud Storage and Dropbox. */
  storageDir?: string;
  /** Refuses every host that the mock does not answer for. Of `allowedHosts`, only those on loopback still count. */
  offline?: boolean;
  /** For a host, given as `name`, `name:port` or `*.domain`, the URL of a stand-in that gets its calls. */
  forward?: Readonly<Record<string, string>>;
  /** Answers calls by `fetch` to Adobe's hosts with URLs on those hosts, as the proxy does. */
  cloudHosts?: boolean;
  /** Jobs at a time; one for each core by default. */
  threads?: number;
  /** Beyond this many unfinished jobs, 1,000 by default, the answer is 503. */
  maxQueuedJobs?: number;
  /** How many finished jobs are remembered; 1,000 by default. */
  maxRetainedJobs?: number;
  /** Without a queue: for how long after `close` waiting jobs may still begin; 0 by default. The rest fail. */
  graceSeconds?: number;
  /** The largest request body; 64 MiB by default. */
  maxBodyBytes?: number;
  /** The room in the built-in storage; 1 GiB by default. */
  maxStorageBytes?: number;
  /** Gets a line of JSON for each request and each job. */
  log?: { write(line: string): unknown };
}

export function checkExposure({ host, apiKeys, allowedHosts, publicUrl, webhookUrl }: ServerOptions): void {
  for (const url of [publicUrl, webhookUrl]) {
    if (url !== undefined && !(/^https?:/i.test(url) && URL.canParse(url)))
      throw invalidParameters(`Expected an http(s) URL, got "${shownUrl(url)}"`);
  }
  if (host === undefined || isLoopback(host) || (apiKeys?.length && allowedHosts)) return;
  throw invalidParameters(
    `To listen on ${host || "every address"}, give at least one API key (--api-key) and the hosts that jobs may reach (--allow-host)`,
  );
}

/** What jobs that came over the network may reach. Creative Cloud is a folder in the root unless it has its own. */
export function reachOf(options: ServerOptions): PortableSetting {
  const { root, allowedHosts, creativeCloudDir } = options;
  for (const [noun, folder] of Object.entries({ root, "templates' path": options.templates }))
    if (folder !== undefined && !isFolder(folder)) throw invalidParameters(`The ${noun} ${folder} is not a folder`);
  const roots = root === undefined ? [] : [resolve(root)];
  return {
    ...portableOptions(options),
    allowedHosts,
    roots,
    baseDir: roots[0],
    creativeCloudDir: creativeCloudDir ?? (roots[0] && join(roots[0], "creative-cloud")),
  };
}
