import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { JobError, messageOf } from "../base/errors.js";
import { shownUrl, withoutQuery } from "../base/secrets.js";
import type { Relay } from "./stand-ins.js";

const LONGEST_PATH = 4096;

/** The header in which a job gives its token to its own server. */
export const STORAGE_TOKEN_HEADER = "x-psd-composite-storage";

/** Where a job's files are, and what it may reach. */
export interface Access {
  /** The folder that plain paths start from. The working directory by default. */
  baseDir?: string;
  /** The folder that stands for Creative Cloud storage. */
  creativeCloudDir?: string;
  /** If given, the only folders that paths may lead into. */
  roots?: readonly string[];
  /** The path of the template that this job fills, as others will. It may lie outside the roots. */
  template?: string;
  /** If given, the only hosts that URLs may lead to: `name`, `name:port` or `*.domain`. */
  allowedHosts?: readonly string[];
  /** The storage of the server that took the job: the URLs of its bucket, its stand-ins for other hosts, and what opens both. */
  ownStorage?: { urls: readonly string[]; relay?: Relay; token?: string };
}

/** The path with every symbolic link resolved, also when its last parts do not exist yet. */
export function truePath(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realpathSync(path);
  return join(truePath(dirname(path)), basename(path));
}

export function liesUnder(path: string, folder: string): boolean {
  const way = relative(truePath(resolve(folder)), truePath(path));
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

export function isWebUrl(url: string): boolean {
  return /^\s*https?:/i.test(url);
}

/** The file that a plain path or a `file:` URL names. */
export function localPath(url: string, { baseDir = ".", roots }: Access): string {
  if (url.length > LONGEST_PATH)
    throw new JobError(
      "url_not_allowed",
      `${shownUrl(url).slice(0, 40)}... is too long for a path. Base64 goes in a data: URL`,
    );
  let path: string;
  try {
    if (/^\s*(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(url))
      throw new Error("only http, https, file and data URLs are understood");
    path = /^file:/i.test(url) ? fileURLToPath(url) : resolve(baseDir, url);
  } catch (error) {
    throw new JobError("url_not_allowed", `Cannot use ${shownUrl(url)}: ${messageOf(error)}`);
  }
  if (!roots || roots.some((root) => liesUnder(path, root))) return path;
  throw new JobError(
    "url_not_allowed",
    roots.length > 0
      ? `${withoutQuery(url)} lies outside the server's root folder`
      : `${withoutQuery(url)} is a file, and the server has no root folder to serve files from`,
  );
}

interface CloudLocation {
  creativeCloudPath?: string;
  creativeCloudProjectId?: string;
  creativeCloudFileId?: string;
  lightroomPath?: string;
}

/** The file that stands for one in Creative Cloud. Ids become names with `_` for each `:`. */
export function creativeCloudFile(location: CloudLocation, { creativeCloudDir }: Access): string {
  const { creativeCloudPath, creativeCloudProjectId = "", creativeCloudFileId = "", lightroomPath } = location;
  const given = creativeCloudPath ?? lightroomPath ?? creativeCloudFileId;
  if (!creativeCloudDir) {
    throw new JobError(
      "url_not_allowed",
      `${given} is in Creative Cloud storage: set creativeCloudDir (--creative-cloud) to the folder that stands for it`,
    );
  }
  const asName = (id: string): string => id.replace(/[^\w.-]/g, "_");
  const path = join(
    resolve(creativeCloudDir),
    asName(creativeCloudProjectId),
    creativeCloudPath ?? lightroomPath ?? asName(given),
  );
  if (!liesUnder(path, creativeCloudDir))
    throw new JobError("url_not_allowed", `${given} leads out of the Creative Cloud folder`);
  return path;
}
