import { type Answer, type Bytes, type Call, Refusal } from "./call.js";
import { checkedIfGiven } from "./checksums.js";
import type { Folder, StoredObject, Traits } from "./folder.js";

// An object as Google's JSON API describes it, in both directions.

export const GOOGLE_ORIGIN = "https://storage.googleapis.com";

const HEADER_FIELDS = {
  contentType: "content-type",
  contentEncoding: "content-encoding",
  contentDisposition: "content-disposition",
  contentLanguage: "content-language",
  cacheControl: "cache-control",
} as const;

export type Description = Partial<Record<keyof typeof HEADER_FIELDS | "name" | "md5Hash" | "crc32c", string>> & {
  metadata?: Record<string, string | null>;
};

/** `base` has what the description leaves out. A null removes an entry of the metadata. */
export function describedTraits(description: Description, base: Pick<Traits, "headers" | "metadata">): Traits {
  const headers = Object.entries(HEADER_FIELDS).map(([field, header]) => [
    header,
    description[field as keyof typeof HEADER_FIELDS] ?? base.headers[header],
  ]);
  const metadata = Object.entries({ ...base.metadata, ...description.metadata }).filter(([, value]) => value !== null);
  return {
    headers: Object.fromEntries(headers),
    metadata: Object.fromEntries(metadata.map(([name, value]) => [name, String(value)])),
  };
}

/** Holds an upload to the checksums in its description, or in the header of its last call. */
export function verified(bytes: Bytes, { md5Hash, crc32c }: Description, { headers }: Call): Bytes {
  const sent = (name: string): string | undefined =>
    new RegExp(`${name}=([^,]+)`).exec(headers["x-goog-hash"] ?? "")?.[1];
  return checkedIfGiven(checkedIfGiven(bytes, "md5", md5Hash ?? sent("md5")), "crc32c", crc32c ?? sent("crc32c"));
}

/** A generation of 0 stands for no object. */
export function checkGeneration(query: URLSearchParams, object: StoredObject | undefined): void {
  const generation = object?.version ?? "0";
  if ((query.get("ifGenerationMatch") ?? generation) !== generation || query.get("ifGenerationNotMatch") === generation)
    throw new Refusal("conditionFails", "At least one of the pre-conditions you specified did not hold.");
}

async function hashesOf(folder: Folder, object: StoredObject): Promise<{ md5Hash: string; crc32c: string }> {
  const [md5, crc32c] = await Promise.all([folder.digest(object, "md5"), folder.digest(object, "crc32c")]);
  return { md5Hash: md5.toString("base64"), crc32c: crc32c.toString("base64") };
}

export async function downloadHeaders(folder: Folder, object: StoredObject): Promise<Answer["headers"]> {
  const { md5Hash, crc32c } = await hashesOf(folder, object);
  return {
    etag: `"${Buffer.from(md5Hash, "base64").toString("hex")}"`,
    "x-goog-hash": `crc32c=${crc32c},md5=${md5Hash}`,
    "x-goog-generation": object.version,
    "x-goog-metageneration": "1",
    "x-goog-stored-content-length": object.size,
    "x-goog-stored-content-encoding": object.headers["content-encoding"] ?? "identity",
  };
}

export async function objectResource(folder: Folder, object: StoredObject): Promise<object> {
  const { bucket, key, version, headers, metadata } = object;
  const path = `storage/v1/b/${bucket}/o/${encodeURIComponent(key)}`;
  return {
    kind: "storage#object",
    id: `${bucket}/${key}/${version}`,
    selfLink: `${GOOGLE_ORIGIN}/${path}`,
    mediaLink: `${GOOGLE_ORIGIN}/download/${path}?generation=${version}&alt=media`,
    name: key,
    bucket,
    generation: version,
    metageneration: "1",
    storageClass: "STANDARD",
    size: String(object.size),
    etag: version,
    timeCreated: object.modified.toISOString(),
    updated: object.modified.toISOString(),
    ...Object.fromEntries(Object.entries(HEADER_FIELDS).map(([field, header]) => [field, headers[header]])),
    ...(await hashesOf(folder, object)),
    metadata: Object.keys(metadata).length > 0 ? metadata : undefined,
  };
}
