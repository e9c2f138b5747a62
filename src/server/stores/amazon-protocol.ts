import { createHash } from "node:crypto";
import { type Answer, bucketAndKey, bytesOf, type Call, pageSize, Refusal, unsupported, wholeBody } from "./call.js";
import type { Folder, StoredObject, Traits } from "./folder.js";
import {
  checkConditions,
  download,
  nameInToken,
  pageOf,
  pageToken,
  REPEATED_HEADERS,
  rangeOf,
  traitsIn,
  underPrefix,
  withPrefix,
} from "./objects.js";
import { payloadOf } from "./payload.js";
import { joined, type Spool, type Upload, Uploads } from "./uploads.js";
import { type Content, elementsIn, textIn, xmlAnswer, xmlBody } from "./xml.js";

// S3's REST API, which is also Google's XML API.

export interface Dialect {
  /** `x-amz-` or `x-goog-`. */
  prefix: string;
  /** Of an upload that names none. */
  usualType: string;
  /** What a download has besides. */
  headersFor?(object: StoredObject): Promise<Answer["headers"]>;
}

export interface Target extends Call {
  bucket: string;
  key: string;
  region?: string;
}

const NAMESPACE = { xmlns: "http://s3.amazonaws.com/doc/2006-03-01/" };
const PAGE = 1000;
const MOST_PARTS = 10_000;
const SMALLEST_PART_BYTES = 5 << 20;
/** A parameter without a value names a part of the API, such as `?acl`. These are the exceptions, either way. */
const MAY_BE_EMPTY = ["prefix", "delimiter", "marker", "start-after", "continuation-token"];
const SELECT_WITH_VALUE = ["uploadId", "partNumber", "versionId", "generation"];

/** Such as `PUT object?partNumber&uploadId`. */
function operationOf({ method, bucket, key, query }: Target): string {
  const selects = ([name, value]: [string, string]): boolean =>
    SELECT_WITH_VALUE.includes(name) || (value === "" && !MAY_BE_EMPTY.includes(name) && !/^(x|response)-/i.test(name));
  const names = [...query].filter(selects).map(([name]) => name);
  const subject = key ? "object" : bucket ? "bucket" : "service";
  return `${method} ${subject}${names.length > 0 ? "?" : ""}${names.sort().join("&")}`;
}

function result(root: string, content: Content): Answer {
  return xmlAnswer(root, content, NAMESPACE);
}

export class AmazonProtocol {
  private readonly uploads: Uploads<{ bucket: string; key: string; traits: Traits }>;

  private readonly operations: Record<string, (call: Target) => Answer | Promise<Answer>> = {
    "GET service": () => this.listBuckets(),
    "PUT bucket": (call) => this.createBucket(call),
    "HEAD bucket": (call) => this.headBucket(call),
    "DELETE bucket": (call) => this.deleteBucket(call),
    "GET bucket": (call) => this.listObjects(call),
    "GET bucket?location": (call) => this.location(call),
    "POST bucket": (call) => this.postForm(call),
    "POST bucket?delete": (call) => this.deleteMany(call),
    "GET object": (call) => this.get(call),
    "HEAD object": (call) => this.get(call),
    "PUT object": (call) => this.put(call),
    "DELETE object": (call) => this.delete(call),
    "POST object?uploads": (call) => this.startUpload(call),
    "PUT object?partNumber&uploadId": (call) => this.putPart(call),
    "GET object?uploadId": (call) => this.listParts(call),
    "POST object?uploadId": (call) => this.finishUpload(call),
    "DELETE object?uploadId": (call) => this.abortUpload(call),
  };

  constructor(
    private readonly folder: Folder,
    spool: Spool,
    private readonly dialect: Dialect,
  ) {
    this.uploads = new Uploads(spool);
  }

  async answer(call: Target): Promise<Answer> {
    const operation = operationOf(call);
    if (!Object.hasOwn(this.operations, operation)) throw unsupported(operation);
    if (call.headers["x-amz-write-offset-bytes"]) throw unsupported("appending to an object");
    // A presigned URL has in its query what would be headers. Its checksum is that of no body, and is not meant.
    const hoisted = [...call.query]
      .map(([name, value]) => [name.toLowerCase(), value])
      .filter(([name]) => /^x-\w+-(meta-|copy-source)/.test(name));
    return this.operations[operation]({ ...call, headers: { ...Object.fromEntries(hoisted), ...call.headers } });
  }

  private async etagOf(object: StoredObject): Promise<string> {
    return `"${object.etag ?? (await this.folder.digest(object, "md5")).toString("hex")}"`;
  }

  traitsOf({ headers }: Pick<Call, "headers">): Traits {
    return traitsIn(headers, `${this.dialect.prefix}meta-`, this.dialect.usualType);
  }

  private listBuckets(): Answer {
    const described = (Name: string): Content => ({ Name, CreationDate: this.folder.needBucket(Name).toISOString() });
    return result("ListAllMyBucketsResult", { Buckets: { Bucket: this.folder.buckets().map(described) } });
  }

  private createBucket({ bucket, region = "us-east-1" }: Target): Answer {
    // S3's first region lets an owner create a bucket again.
    if (region !== "us-east-1" || !this.folder.folderTime(bucket)) this.folder.makeBucket(bucket);
    return { status: 200, headers: { location: `/${bucket}` } };
  }

  private headBucket({ bucket, region = "us-east-1" }: Target): Answer {
    this.folder.needBucket(bucket);
    return { status: 200, headers: { "x-amz-bucket-region": region } };
  }

  private location({ bucket, region = "" }: Target): Answer {
    this.folder.needBucket(bucket);
    return result("LocationConstraint", region === "us-east-1" ? "" : region);
  }

  private deleteBucket({ bucket }: Target): Answer {
    if (this.folder.entries(bucket).some(({ isFolder }) => !isFolder))
      throw new Refusal([409, "BucketNotEmpty"], "The bucket is not empty");
    this.folder.removeFolder(bucket);
    return { status: 204 };
  }

  private async listObjects({ bucket, query }: Target): Promise<Answer> {
    const asked = Object.fromEntries(query) as Call["headers"];
    const after = nameInToken(asked["continuation-token"]) || (asked["start-after"] ?? asked.marker ?? "");
    const size = pageSize(asked["max-keys"], PAGE);
    const { objects, prefixes, last } = pageOf(this.folder, bucket, query, after, size);
    const spelt = (name: string | undefined): string | undefined =>
      name && asked["encoding-type"] === "url" ? encodeURIComponent(name).replaceAll("%2F", "/") : name;
    const Contents: Content[] = [];
    for (const object of objects) {
      const [LastModified, ETag] = [object.modified.toISOString(), await this.etagOf(object)];
      Contents.push({ Key: spelt(object.key), LastModified, ETag, Size: object.size, StorageClass: "STANDARD" });
    }
    const paging =
      asked["list-type"] === "2"
        ? {
            KeyCount: objects.length + prefixes.length,
            ContinuationToken: asked["continuation-token"],
            NextContinuationToken: pageToken(last),
            StartAfter: spelt(asked["start-after"]),
          }
        : { Marker: spelt(after), NextMarker: spelt(last) };
    return result("ListBucketResult", {
      Name: bucket,
      Prefix: spelt(asked.prefix ?? ""),
      Delimiter: spelt(asked.delimiter),
      MaxKeys: size,
      EncodingType: asked["encoding-type"],
      IsTruncated: last !== undefined,
      ...paging,
      Contents,
      CommonPrefixes: prefixes.map((prefix) => ({ Prefix: spelt(prefix) })),
    });
  }

  private async get(call: Target): Promise<Answer> {
    const object = this.folder.need(call.bucket, call.key);
    const overridden = REPEATED_HEADERS.map((name) => [name, call.query.get(`response-${name}`)]);
    return download(this.folder, object, call, {
      etag: await this.etagOf(object),
      ...withPrefix(object.metadata, `${this.dialect.prefix}meta-`),
      ...(await this.dialect.headersFor?.(object)),
      ...Object.fromEntries(overridden.filter(([, value]) => value)),
    });
  }

  private async write(call: Target, bytes: Call["body"], traits: Traits): Promise<StoredObject> {
    const { bucket, key, headers } = call;
    const before = headers["if-match"] ? this.folder.find(bucket, key) : undefined;
    const etag = before && (await this.etagOf(before));
    const admit = (old: StoredObject | undefined): void =>
      checkConditions(headers, old, old?.version === before?.version ? etag : "");
    return this.folder.write(bucket, key, bytes, traits, admit);
  }

  private async copySourceOf({ headers }: Target): Promise<StoredObject | undefined> {
    const header = `${this.dialect.prefix}copy-source`;
    if (!headers[header]) return undefined;
    if (headers[header].includes("?")) throw unsupported("versions of an object");
    const source = this.folder.need(...bucketAndKey(headers[header]));
    checkConditions(underPrefix(headers, `${header}-`), source, await this.etagOf(source));
    return source;
  }

  private async put(call: Target): Promise<Answer> {
    const source = await this.copySourceOf(call);
    if (!source) {
      const object = await this.write(call, payloadOf(call), this.traitsOf(call));
      return { status: 200, headers: { etag: await this.etagOf(object) } };
    }
    const isDescribedAnew = call.headers[`${this.dialect.prefix}metadata-directive`] === "REPLACE";
    const { headers, metadata } = isDescribedAnew ? this.traitsOf(call) : source;
    const copy = await this.write(call, this.folder.bytes(source), { headers, metadata });
    return result("CopyObjectResult", { LastModified: copy.modified.toISOString(), ETag: await this.etagOf(copy) });
  }

  /** An upload from a form, with a presigned policy. */
  private async postForm(call: Target): Promise<Answer> {
    const body = new Response((await wholeBody(call)) as BodyInit, {
      headers: { "content-type": call.headers["content-type"] ?? "" },
    });
    const form = [...(await body.formData().catch(() => new FormData()))];
    const { file, ...rest } = Object.fromEntries(form.map(([name, value]) => [name.toLowerCase(), value]));
    const fields = rest as Call["headers"];
    if (file === undefined || typeof fields.key !== "string")
      throw new Refusal("badRequest", "A POST to a bucket must be a form with the fields key and file");
    const [, expiry] = /"expiration"\s*:\s*"([^"]+)/.exec(Buffer.from(fields.policy ?? "", "base64").toString()) ?? [];
    if (call.now > Date.parse(expiry)) throw new Refusal("expired", "Invalid according to Policy: Policy expired.");
    const key = fields.key.replace(/\$\{filename}/g, () => (typeof file === "string" ? "" : file.name));
    const bytes = bytesOf(new Uint8Array(await new Blob([file]).arrayBuffer()));
    const etag = await this.etagOf(
      await this.folder.write(call.bucket, key, bytes, this.traitsOf({ headers: fields })),
    );
    if (fields.success_action_status !== "201")
      return { status: fields.success_action_status === "200" ? 200 : 204, headers: { etag } };
    return { ...xmlAnswer("PostResponse", { Bucket: call.bucket, Key: key, ETag: etag }), status: 201 };
  }

  private delete({ bucket, key }: Pick<Target, "bucket" | "key">): Answer {
    this.folder.needBucket(bucket);
    const object = this.folder.find(bucket, key);
    if (object) this.folder.remove(object);
    return { status: 204 };
  }

  private async deleteMany(call: Target): Promise<Answer> {
    const request = await xmlBody({ ...call, body: payloadOf(call) }, "MalformedXML");
    const keys = elementsIn(request, "Object").map((object) => textIn(object, "Key"));
    for (const key of keys) this.folder.pathOf(call.bucket, key);
    for (const key of keys) this.delete({ bucket: call.bucket, key });
    return result("DeleteResult", { Deleted: textIn(request, "Quiet") === "true" ? [] : keys.map((Key) => ({ Key })) });
  }

  private startUpload(call: Target): Answer {
    const { bucket, key } = call;
    this.folder.pathOf(bucket, key);
    const { id } = this.uploads.start({ bucket, key, traits: this.traitsOf(call) });
    return result("InitiateMultipartUploadResult", { Bucket: bucket, Key: key, UploadId: id });
  }

  private uploadOf({ bucket, key, query }: Target): Upload<{ bucket: string; key: string; traits: Traits }> {
    const upload = this.uploads.need(query.get("uploadId"));
    if (upload.about.bucket === bucket && upload.about.key === key) return upload;
    throw new Refusal("noUpload", "The upload is that of another key");
  }

  private async putPart(call: Target): Promise<Answer> {
    const [upload, number] = [this.uploadOf(call), Number(call.query.get("partNumber"))];
    if (!Number.isInteger(number) || number < 1 || number > MOST_PARTS)
      throw new Refusal("badRequest", `Part number must be an integer between 1 and ${MOST_PARTS}`);
    const source = await this.copySourceOf(call);
    const range = source && rangeOf(call.headers[`${this.dialect.prefix}copy-source-range`], source.size);
    const bytes = source ? this.folder.bytes(source, range) : payloadOf(call);
    const etag = `"${(await this.uploads.add(upload, bytes, String(number))).md5.toString("hex")}"`;
    if (!source) return { status: 200, headers: { etag } };
    return result("CopyPartResult", { LastModified: new Date(call.now).toISOString(), ETag: etag });
  }

  private listParts(call: Target): Answer {
    const { id, parts } = this.uploadOf(call);
    const Part = [...parts]
      .map(([number, { md5, size }]) => ({ PartNumber: Number(number), ETag: `"${md5.toString("hex")}"`, Size: size }))
      .sort((a, b) => a.PartNumber - b.PartNumber);
    return result("ListPartsResult", { Bucket: call.bucket, Key: call.key, UploadId: id, IsTruncated: false, Part });
  }

  private async finishUpload(call: Target): Promise<Answer> {
    const upload = this.uploadOf(call);
    const listed = elementsIn(await xmlBody(call, "MalformedXML"), "Part");
    if (listed.length === 0) throw new Refusal([400, "MalformedXML"], "The list of parts is empty");
    const numbers = listed.map((entry) => Number(textIn(entry, "PartNumber")));
    if (numbers.some((number, i) => number <= numbers[i - 1]))
      throw new Refusal([400, "InvalidPartOrder"], "The list of parts is not in ascending order");
    const parts = listed.map((entry, i) => {
      const part = upload.parts.get(String(numbers[i]));
      if (part?.md5.toString("hex") !== textIn(entry, "ETag").replaceAll('"', ""))
        throw new Refusal([400, "InvalidPart"], `Part ${numbers[i]} was not uploaded, or has another ETag`);
      if (part.size < SMALLEST_PART_BYTES && i < listed.length - 1)
        throw new Refusal([400, "EntityTooSmall"], "Every part but the last must have 5 MiB or more");
      return part;
    });
    const digest = createHash("md5").update(Buffer.concat(parts.map(({ md5 }) => md5)));
    const etag = `${digest.digest("hex")}-${parts.length}`;
    await this.write(call, joined(parts), { ...upload.about.traits, etag });
    this.uploads.end(upload.id);
    const place = { Location: `https://${call.host}${call.path}`, Bucket: call.bucket, Key: call.key };
    return result("CompleteMultipartUploadResult", { ...place, ETag: `"${etag}"` });
  }

  private abortUpload(call: Target): Answer {
    this.uploads.end(this.uploadOf(call).id);
    return { status: 204 };
  }
}
