import { type Answer, type Call, Refusal } from "./call.js";
import type { ByteRange, Folder, StoredObject, Traits } from "./folder.js";

// The rules of HTTP that all four stores keep: ranges, conditions, repeated headers, and lists in pages.

type Headers = Call["headers"];

export const REPEATED_HEADERS = [
  "content-type",
  "content-encoding",
  "content-disposition",
  "content-language",
  "cache-control",
];

/** Undefined for the whole file. As in the stores, a header that is not one valid range is passed over. */
export function rangeOf(header: string | undefined, size: number): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header?.trim() ?? "") ?? [];
  if (!(first || last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  if (start >= size) throw new Refusal("badRange", `The range starts beyond the file's ${size} bytes`);
  return [start, first && last ? Math.min(size, Number(last) + 1) : size];
}

export function rangeHeaders(range: ByteRange | undefined, size: number): Record<string, string | number> {
  const [start, end] = range ?? [0, size];
  const whole = { "accept-ranges": "bytes", "content-length": end - start };
  return range ? { ...whole, "content-range": `bytes ${start}-${end - 1}/${size}` } : whole;
}

function isAmong(etag: string | undefined, list: string): boolean {
  const bare = (tag: string): string => tag.trim().replace(/^W\/|"/g, "");
  return etag !== undefined && list.split(",").some((tag) => ["*", bare(etag)].includes(bare(tag)));
}

/** Whether the caller lacks this state of the object. Refuses if the caller expects another state. */
function meetsConditions(headers: Headers, etag: string | undefined, modified: Date | undefined): boolean {
  const seconds = Date.parse(modified?.toUTCString() ?? "");
  const { "if-match": wanted, "if-none-match": unwanted } = headers;
  if (wanted ? !isAmong(etag, wanted) : seconds > Date.parse(headers["if-unmodified-since"] ?? ""))
    throw new Refusal("conditionFails", "A condition in the request's headers is not met");
  return unwanted ? !isAmong(etag, unwanted) : !(seconds <= Date.parse(headers["if-modified-since"] ?? ""));
}

/** For a call that would change the object. */
export function checkConditions(headers: Headers, old: StoredObject | undefined, etag: string | undefined): void {
  if (!meetsConditions(headers, old && etag, old?.modified))
    throw new Refusal(headers["if-none-match"] === "*" ? "objectExists" : "conditionFails", "The object exists");
}

/** The answer to a GET or a HEAD. `own` are the store's headers, with the `etag`. */
export function download(folder: Folder, object: StoredObject, call: Call, own: Answer["headers"] = {}): Answer {
  const state = { etag: own.etag, "last-modified": object.modified.toUTCString() };
  if (!meetsConditions(call.headers, String(own.etag), object.modified)) return { status: 304, headers: state };
  const { range: asked, "if-range": stillWanted } = call.headers;
  const isCurrent = stillWanted === undefined || Object.values(state).includes(stillWanted);
  const range = isCurrent ? rangeOf(asked, object.size) : undefined;
  return {
    status: range ? 206 : 200,
    headers: { ...object.headers, ...state, ...own, ...rangeHeaders(range, object.size) },
    body: call.method === "HEAD" ? undefined : folder.read(object, range),
  };
}

/** The entries whose names have a prefix, without it. */
export function underPrefix(headers: Headers, prefix: string): Record<string, string> {
  const found = Object.entries(headers).filter(([name]) => name.startsWith(prefix));
  return Object.fromEntries(found.map(([name, value]) => [name.slice(prefix.length), value ?? ""]));
}

export function withPrefix(values: Record<string, string>, prefix: string): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

/** What an upload's headers say of its file. */
export function traitsIn(headers: Headers, metadataPrefix: string, usualType = "application/octet-stream"): Traits {
  const repeated = Object.fromEntries(REPEATED_HEADERS.map((name) => [name, headers[name] || undefined]));
  repeated["content-type"] ??= usualType;
  repeated["content-encoding"] = repeated["content-encoding"]?.replace(/,? *aws-chunked,? */i, "") || undefined;
  return { headers: repeated, metadata: underPrefix(headers, metadataPrefix) };
}

export interface Page {
  objects: StoredObject[];
  prefixes: string[];
  /** The page's last name, if more follow. */
  last?: string;
}

/** The objects after the name `after`. Keys with the `delimiter` beyond the `prefix` count as one, up to there. */
export function pageOf(folder: Folder, bucket: string, query: URLSearchParams, after: string, size: number): Page {
  const [prefix, delimiter] = [query.get("prefix") ?? "", query.get("delimiter")];
  const names = new Map<string, "object" | "prefix">();
  for (const { key, isFolder } of folder.entries(bucket)) {
    if (isFolder || !key.startsWith(prefix)) continue;
    const cut = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
    const name = delimiter && cut >= 0 ? key.slice(0, cut + delimiter.length) : key;
    if (Buffer.compare(Buffer.from(name), Buffer.from(after)) > 0) names.set(name, cut < 0 ? "object" : "prefix");
  }
  const page = [...names.keys()].slice(0, size);
  return {
    objects: page.filter((name) => names.get(name) === "object").flatMap((key) => folder.find(bucket, key) ?? []),
    prefixes: page.filter((name) => names.get(name) === "prefix"),
    last: names.size > size ? page.at(-1) : undefined,
  };
}

/** A name as the token of the next page, and back. */
export function pageToken(name: string | undefined): string | undefined {
  return name && Buffer.from(name).toString("base64url");
}

export function nameInToken(token: string | null | undefined): string {
  return Buffer.from(token ?? "", "base64url").toString();
}
