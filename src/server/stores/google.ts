import { AmazonProtocol } from "./amazon-protocol.js";
import {
  type Answer,
  type Bytes,
  type Call,
  decoded,
  jsonAnswer,
  pageSize,
  parsedJson,
  Refusal,
  type Store,
  type Trouble,
  unsupported,
  type Wording,
  wholeBody,
} from "./call.js";
import type { Folder, StoredObject, Traits } from "./folder.js";
import {
  checkGeneration,
  type Description,
  describedTraits,
  downloadHeaders,
  objectResource,
} from "./google-objects.js";
import { GoogleUploads } from "./google-uploads.js";
import { download, nameInToken, pageOf, pageToken } from "./objects.js";
import { checkExpiry, placeOf, S3_WORDINGS, s3Error } from "./s3.js";
import type { Spool } from "./uploads.js";

const JSON_WORDINGS: Record<Trouble, Wording> = {
  noBucket: [404, "notFound"],
  bucketExists: [409, "conflict"],
  noObject: [404, "notFound"],
  objectExists: [412, "conditionNotMet"],
  badName: [400, "invalid"],
  badRequest: [400, "invalid"],
  badDigest: [400, "invalid"],
  badRange: [416, "requestedRangeNotSatisfiable"],
  conditionFails: [412, "conditionNotMet"],
  noUpload: [404, "notFound"],
  expired: [400, "invalid"],
  unsupported: [501, "notImplemented"],
  internal: [500, "backendError"],
};
const XML_WORDINGS: Record<Trouble, Wording> = { ...S3_WORDINGS, expired: [400, "ExpiredToken"] };

const PAGE = 1000;
const TOKEN_PATHS = ["/token", "/oauth2/v3/token", "/oauth2/v4/token"];
const JSON_PATH = /^\/(?:(?:upload|download|batch)\/)?storage\/v1(?=\/|$)/;
const XML_HOST = /^(?:(.+)\.)?storage\.googleapis\.com$/;

function isForXmlApi({ host, path }: Call): boolean {
  const [matched, bucket] = XML_HOST.exec(host) ?? [];
  return Boolean(matched) && (Boolean(bucket) || !JSON_PATH.test(path));
}

/** Cloud Storage's JSON API, the XML API that signed URLs use, and the exchange of a key for a token. */
export class GoogleStore implements Store {
  private readonly xml: AmazonProtocol;
  private readonly uploads: GoogleUploads;

  /** Each gets the names that stand for the stars in its path. */
  private readonly operations: Record<string, (call: Call, ...names: string[]) => Answer | Promise<Answer>> = {
    "GET b": () =>
      jsonAnswer({ kind: "storage#buckets", items: this.folder.buckets().map((name) => this.bucket(name)) }),
    "POST b": (call) => this.createBucket(call),
    "GET b/*": (_, bucket) => jsonAnswer(this.bucket(bucket)),
    "DELETE b/*": (call, bucket) => this.xml.answer({ ...call, query: new URLSearchParams(), bucket, key: "" }),
    "GET b/*/o": (call, bucket) => this.list(call, bucket),
    "POST b/*/o": (call, bucket) => this.uploads.answer(call, bucket),
    "PUT b/*/o": (call, bucket) => this.uploads.answer(call, bucket),
    "DELETE b/*/o": (call, bucket) => this.uploads.answer(call, bucket),
    "GET b/*/o/*": (call, bucket, key) => this.get(call, this.need(call, bucket, key)),
    "PATCH b/*/o/*": (call, bucket, key) => this.patch(call, this.need(call, bucket, key)),
    "DELETE b/*/o/*": (call, bucket, key) => this.delete(this.need(call, bucket, key)),
    "POST b/*/o/*/compose": (call, bucket, key) => this.compose(call, bucket, key),
    "POST b/*/o/*/copyTo/b/*/o/*": async (call, ...names) => this.resource(await this.copy(call, names)),
    "POST b/*/o/*/rewriteTo/b/*/o/*": async (call, ...names) => this.rewritten(await this.copy(call, names)),
  };

  constructor(
    private readonly folder: Folder,
    spool: Spool,
  ) {
    const headersFor = (object: StoredObject): Promise<Answer["headers"]> => downloadHeaders(folder, object);
    this.xml = new AmazonProtocol(folder, spool, {
      prefix: "x-goog-",
      usualType: "application/octet-stream",
      headersFor,
    });
    this.uploads = new GoogleUploads(folder, spool);
  }

  async answer(call: Call): Promise<Answer> {
    const { method, path } = call;
    if (isForXmlApi(call)) return this.answerXml(call);
    if (method === "POST" && TOKEN_PATHS.includes(path))
      return jsonAnswer({ access_token: "stand-in", token_type: "Bearer", expires_in: 3599 });
    const parts = path.replace(JSON_PATH, "").replace(/\/$/, "").split("/").slice(1);
    const isName = (index: number): boolean => ["b", "o"].includes(parts[index - 1]) && !isName(index - 1);
    const operation = `${method} ${parts.map((part, i) => (isName(i) ? "*" : part)).join("/")}`;
    if (!JSON_PATH.test(path) || !Object.hasOwn(this.operations, operation)) throw unsupported(`${method} ${path}`);
    return this.operations[operation](call, ...parts.filter((_, i) => isName(i)).map(decoded));
  }

  refuse(refusal: Refusal, call: Call): Answer {
    if (isForXmlApi(call)) return s3Error(refusal, XML_WORDINGS);
    const [[code, reason], { message }] = [refusal.wordedBy(JSON_WORDINGS), refusal];
    return jsonAnswer({ error: { code, message, errors: [{ message, domain: "global", reason }] } }, code);
  }

  private async answerXml(call: Call): Promise<Answer> {
    for (const prefix of ["x-goog-", "x-amz-"]) checkExpiry(call, prefix);
    const place = placeOf(call, XML_HOST.exec(call.host)?.[1]);
    if (call.method === "POST" && call.headers["x-goog-resumable"] === "start") {
      const plan = { ...place, description: {}, traits: this.xml.traitsOf(call), query: new URLSearchParams() };
      return { ...this.uploads.start(plan), status: 201 };
    }
    // Unlike S3, Google refuses to delete what is not there.
    if (call.method === "DELETE" && place.key && !call.query.has("uploadId")) this.folder.need(place.bucket, place.key);
    return this.xml.answer({ ...call, ...place });
  }

  private bucket(name: string): object {
    const time = this.folder.needBucket(name).toISOString();
    return {
      kind: "storage#bucket",
      id: name,
      name,
      location: "US",
      metageneration: "1",
      timeCreated: time,
      updated: time,
    };
  }

  private async createBucket(call: Call): Promise<Answer> {
    const { name = "" } = parsedJson<{ name: string }>(await wholeBody(call));
    this.folder.makeBucket(String(name));
    return jsonAnswer(this.bucket(name));
  }

  private async list({ query }: Call, bucket: string): Promise<Answer> {
    for (const name of ["matchGlob", "startOffset", "endOffset"])
      if (query.get(name)) throw unsupported(`the parameter ${name}`);
    const [after, size] = [nameInToken(query.get("pageToken")), pageSize(query.get("maxResults"), PAGE)];
    const { objects, prefixes, last } = pageOf(this.folder, bucket, query, after, size);
    const items = [];
    for (const object of objects) items.push(await objectResource(this.folder, object));
    return jsonAnswer({ kind: "storage#objects", items, prefixes, nextPageToken: pageToken(last) });
  }

  private need({ query }: Call, bucket: string, key: string): StoredObject {
    const object = this.folder.need(bucket, key);
    if ((query.get("generation") ?? object.version) !== object.version)
      throw new Refusal("noObject", `${bucket}/${key} has another generation by now`);
    checkGeneration(query, object);
    return object;
  }

  private async resource(object: StoredObject): Promise<Answer> {
    return jsonAnswer(await objectResource(this.folder, object));
  }

  private async get(call: Call, object: StoredObject): Promise<Answer> {
    if (call.query.get("alt") !== "media") return this.resource(object);
    return download(this.folder, object, call, await downloadHeaders(this.folder, object));
  }

  private async patch(call: Call, object: StoredObject): Promise<Answer> {
    return this.resource(this.folder.describe(object, describedTraits(parsedJson(await wholeBody(call)), object)));
  }

  private delete(object: StoredObject): Answer {
    this.folder.remove(object);
    return { status: 204 };
  }

  private write(
    { query }: Call,
    bucket: string,
    key: string,
    sources: StoredObject[],
    traits: Traits,
  ): Promise<StoredObject> {
    const { folder } = this;
    async function* content(): Bytes {
      for (const source of sources) yield* folder.bytes(source);
    }
    return folder.write(bucket, key, content(), traits, (old) => checkGeneration(query, old));
  }

  private async copy(call: Call, [fromBucket, fromKey, bucket, key]: string[]): Promise<StoredObject> {
    const source = this.folder.need(fromBucket, fromKey);
    return this.write(call, bucket, key, [source], describedTraits(parsedJson(await wholeBody(call)), source));
  }

  private async rewritten(object: StoredObject): Promise<Answer> {
    const [size, resource] = [String(object.size), await objectResource(this.folder, object)];
    return jsonAnswer({
      kind: "storage#rewriteResponse",
      totalBytesRewritten: size,
      objectSize: size,
      done: true,
      resource,
    });
  }

  private async compose(call: Call, bucket: string, key: string): Promise<Answer> {
    const request = parsedJson<{ sourceObjects: { name: string }[]; destination: Description }>(await wholeBody(call));
    if (!Array.isArray(request.sourceObjects) || request.sourceObjects.length === 0)
      throw new Refusal([400, "required"], "You must provide at least one source component");
    const sources = request.sourceObjects.map(({ name }) => this.folder.need(bucket, String(name)));
    const traits = describedTraits(request.destination ?? {}, { headers: sources[0].headers, metadata: {} });
    return this.resource(await this.write(call, bucket, key, sources, traits));
  }
}
