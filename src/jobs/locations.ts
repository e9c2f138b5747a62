import { isRecord, type Json } from "../schema/json.js";
import { type Access, creativeCloudFile, isWebUrl, localPath } from "../storage/access.js";

/** A copy of a request, with each object under `key` replaced by `change` of it. */
export function replaceUnder(value: unknown, key: "source" | "destination", change: (location: Json) => Json): unknown {
  if (Array.isArray(value)) return value.map((item) => replaceUnder(item, key, change));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      name,
      name === key && isRecord(item) ? change(item) : replaceUnder(item, key, change),
    ]),
  );
}

export function isLocal({ url }: Json): boolean {
  return typeof url === "string" && !/^(\s*https?|data):/i.test(url);
}

const CLOUD_NAMES = ["creativeCloudPath", "creativeCloudFileId", "lightroomPath"];

/** The file on this machine that a source or a destination names, if it names one. */
export function pathAt(location: Json, access: Access): string | undefined {
  if (isLocal(location)) return localPath(String(location.url), access);
  const isInCloud = location.url === undefined && CLOUD_NAMES.some((name) => typeof location[name] === "string");
  return isInCloud && access.creativeCloudDir ? creativeCloudFile(location, access) : undefined;
}

export function webUrlAt({ url }: Json): string | undefined {
  return typeof url === "string" && isWebUrl(url) ? url : undefined;
}

export function sourcesIn(value: unknown): Json[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, item]) =>
    name === "source" && isRecord(item) ? [item] : sourcesIn(item),
  );
}

/** The URLs that a request downloads, in its order. */
export function downloadsOf(request: unknown): string[] {
  return sourcesIn(request).flatMap((source) => webUrlAt(source) ?? []);
}

/** The parameters with which a store signs a URL. Each pattern is used only if the URL has its first word. */
const SIGNATURES: [string, RegExp][] = [
  ["X-Amz-Signature", /^x-amz-/i],
  ["X-Goog-Signature", /^x-goog-/i],
  ["Signature", /^(Signature|Expires|AWSAccessKeyId|GoogleAccessId|Key-Pair-Id|Policy|x-amz-security-token)$/],
  ["sig", /^(sig|s[eiprstv]|srt|s[ip][pr]|ses|sdd|scid|sa?u?oid|sk\w+)$/],
];

/** The same for every URL of one stored file, whenever it was signed. It may still hold secrets. */
export function unsigned(given: string): string {
  if (!URL.canParse(given)) return given;
  const { origin, pathname, searchParams } = new URL(given);
  const [, signing] = SIGNATURES.find(([name]) => searchParams.has(name)) ?? [];
  const rest = [...searchParams].filter(([name]) => !signing?.test(name));
  return `${origin}${pathname}?${new URLSearchParams(rest)}`;
}
