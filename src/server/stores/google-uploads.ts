import { type Answer, type Bytes, bytesOf, type Call, jsonAnswer, parsedJson, Refusal, wholeBody } from "./call.js";
import type { Folder, Traits } from "./folder.js";
import {
  checkGeneration,
  type Description,
  describedTraits,
  GOOGLE_ORIGIN,
  objectResource,
  verified,
} from "./google-objects.js";
import { joined, type Spool, sizeOf, Uploads } from "./uploads.js";

/** Where an upload goes, and what its first call said of it. */
interface Plan {
  bucket: string;
  key: string;
  description: Description;
  traits: Traits;
  query: URLSearchParams;
}

const RESUME_INCOMPLETE = 308;

/** The two parts of a `multipart/related` body: the description, and the file with its type. */
function relatedParts(body: Buffer, contentType: string = ""): { type?: string; content: Buffer }[] {
  const [, boundary] = /boundary=["']?([^"';]+)/i.exec(contentType) ?? [];
  const mark = `--${boundary}`;
  const first = body.indexOf(mark);
  const [second, end] = [body.indexOf(`\r\n${mark}`, first), body.lastIndexOf(`\r\n${mark}--`)];
  if (!boundary || first < 0 || second < 0 || end <= second)
    throw new Refusal("badRequest", "A multipart upload needs two parts: the metadata and the media");
  return [body.subarray(first, second), body.subarray(second + 2, end)].map((part) => {
    const gap = part.indexOf("\r\n\r\n");
    const type = /^content-type: *(.+)$/im.exec(part.subarray(0, gap).toString())?.[1];
    return { type, content: part.subarray(gap + 4) };
  });
}

async function* without(count: number, bytes: Bytes): Bytes {
  let left = count;
  for await (const chunk of bytes) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

function planOf(bucket: string, query: URLSearchParams, description: Description, type: string | undefined): Plan {
  const key = query.get("name") ?? description.name;
  if (!key) throw new Refusal([400, "required"], "The upload has no object name");
  const headers = {
    "content-type": type ?? "application/octet-stream",
    "content-encoding": query.get("contentEncoding") ?? undefined,
  };
  return { bucket, key, description, query, traits: describedTraits(description, { headers, metadata: {} }) };
}

/** Google's three kinds of upload: media, multipart and resumable. */
export class GoogleUploads {
  private readonly sessions: Uploads<Plan>;

  constructor(
    private readonly folder: Folder,
    spool: Spool,
  ) {
    this.sessions = new Uploads(spool);
  }

  async answer(call: Call, bucket: string): Promise<Answer> {
    const { query, headers } = call;
    if (query.has("upload_id")) return this.resume(call);
    const kind = query.get("uploadType");
    if (kind === "media") return this.finish(planOf(bucket, query, {}, headers["content-type"]), call.body, call);
    const body = await wholeBody(call);
    if (kind === "resumable")
      return this.start(planOf(bucket, query, parsedJson(body), headers["x-upload-content-type"]));
    const [description, media] = relatedParts(body, headers["content-type"]);
    return this.finish(
      planOf(bucket, query, parsedJson(description.content), media.type),
      bytesOf(media.content),
      call,
    );
  }

  start(plan: Plan): Answer {
    this.folder.pathOf(plan.bucket, plan.key);
    const query = `uploadType=resumable&upload_id=${this.sessions.start(plan).id}`;
    return { status: 200, headers: { location: `${GOOGLE_ORIGIN}/upload/storage/v1/b/${plan.bucket}/o?${query}` } };
  }

  /** `Content-Range` has a star for what is not known yet, and for the range of a call that only asks how far we are. */
  private async resume(call: Call): Promise<Answer> {
    const session = this.sessions.need(call.query.get("upload_id"));
    if (call.method === "DELETE") {
      this.sessions.end(session.id);
      return { status: 499 };
    }
    const range = /^bytes (?:\*|(\d+)-(\*|-?\d+))\/(\*|\d+)$/.exec(call.headers["content-range"] ?? "bytes 0-*/*");
    if (!range) throw new Refusal("badRequest", "Failed to parse the Content-Range header");
    const [, first, last, total] = range;
    const repeated = sizeOf(session) - Number(first);
    if (repeated < 0) throw new Refusal("badRequest", `The upload has ${sizeOf(session)} bytes, not ${first}`);
    if (first !== undefined) await this.sessions.add(session, without(repeated, call.body));
    const size = sizeOf(session);
    if (size > Number(total)) throw new Refusal("badRequest", `The upload has ${size} bytes, more than its ${total}`);
    const isWhole = total === "*" ? last === "*" : size === Number(total);
    if (!isWhole) return { status: RESUME_INCOMPLETE, headers: { range: size ? `bytes=0-${size - 1}` : undefined } };
    const answer = await this.finish(session.about, joined(session.parts.values()), call);
    this.sessions.end(session.id);
    return answer;
  }

  private async finish({ bucket, key, description, traits, query }: Plan, bytes: Bytes, call: Call): Promise<Answer> {
    const content = verified(bytes, description, call);
    const object = await this.folder.write(bucket, key, content, traits, (old) => checkGeneration(query, old));
    return jsonAnswer(await objectResource(this.folder, object));
  }
}
