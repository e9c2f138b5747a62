import { isRecord, type Json } from "../schema/json.js";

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

/** The paths and `file:` URLs that a request reads. */
export function localSources(request: unknown): Set<string> {
  const urls = new Set<string>();
  replaceUnder(request, "source", (source) => {
    if (isLocal(source)) urls.add(String(source.url));
    return source;
  });
  return urls;
}
