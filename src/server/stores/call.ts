import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";

// What the four stand-in stores have in common.

export type Bytes = AsyncIterable<Uint8Array>;

export interface Call {
  method: string;
  host: string;
  /** Without its query, and still percent-encoded. */
  path: string;
  query: URLSearchParams;
  headers: Record<string, string | undefined>;
  body: Bytes;
  /** The mock's clock, in milliseconds since the epoch. */
  now: number;
}

export interface Answer {
  status: number;
  headers?: Record<string, string | number | undefined>;
  body?: string | Readable;
}

/** What can go wrong in any store. Each has its own status and code for it. */
export type Trouble =
  | "noBucket"
  | "bucketExists"
  | "noObject"
  | "objectExists"
  | "badName"
  | "badRequest"
  | "badDigest"
  | "badRange"
  | "conditionFails"
  | "noUpload"
  | "expired"
  | "unsupported"
  | "internal";

export type Wording = readonly [status: number, code: string];

export class Refusal extends Error {
  /** A `Wording` is for what only one store knows. */
  constructor(
    readonly trouble: Trouble | Wording,
    message: string,
  ) {
    super(message);
  }

  wordedBy(wordings: Record<Trouble, Wording>): Wording {
    return typeof this.trouble === "string" ? wordings[this.trouble] : this.trouble;
  }
}

export interface Store {
  answer(call: Call): Promise<Answer>;
  /** The store's own form of error. */
  refuse(refusal: Refusal, call: Call): Answer;
}

export function unsupported(what: string): Refusal {
  return new Refusal("unsupported", `The stand-in store does not implement ${what}`);
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Refusal("badName", "The path is not valid percent-encoded UTF-8");
  }
}

/** The first part of a path, and the rest. */
export function bucketAndKey(path: string): [bucket: string, key: string] {
  const [bucket, ...rest] = decoded(path).replace(/^\//, "").split("/");
  return [bucket, rest.join("/")];
}

export function jsonAnswer(value: unknown, status: number = 200): Answer {
  return { status, headers: { "content-type": "application/json" }, body: JSON.stringify(value) };
}

/** For bodies that are read whole: forms, lists of parts, and JSON. */
const LARGEST_WHOLE_BODY = 2 ** 30;

export function wholeBody({ body }: Pick<Call, "body">): Promise<Buffer> {
  async function* limited(): Bytes {
    let length = 0;
    for await (const chunk of body) {
      length += chunk.length;
      if (length > LARGEST_WHOLE_BODY) throw unsupported("a body of this kind beyond 1 GiB");
      yield chunk;
    }
  }
  return buffer(limited());
}

/** An empty text is an empty object. */
export function parsedJson<T>(text: string | Buffer | undefined): Partial<T> {
  try {
    return JSON.parse(String(text ?? "") || "{}") ?? {};
  } catch {
    throw new Refusal("badRequest", "Could not decode the input as JSON");
  }
}

export async function* bytesOf(bytes: Uint8Array): Bytes {
  yield bytes;
}

/** A page's size as a call asks for it, up to the store's own. */
export function pageSize(asked: string | number | null | undefined, most: number): number {
  if (asked === null || asked === undefined) return most;
  if (!/^\d+$/.test(String(asked))) throw new Refusal("badRequest", `A page's size must be a number, not ${asked}`);
  return Math.min(Number(asked), most);
}
