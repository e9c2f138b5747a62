import { randomUUID } from "node:crypto";
import { matchesHost, STORE_HOSTS } from "../../storage/stand-ins.js";
import { checkSas, delegationKey, IDENTITY_PATH, identityToken } from "./azure-access.js";
import {
  type Answer,
  type Bytes,
  bucketAndKey,
  type Call,
  pageSize,
  Refusal,
  type Store,
  type Trouble,
  unsupported,
  type Wording,
} from "./call.js";
import type { Folder, StoredObject, Traits } from "./folder.js";
import {
  checkConditions,
  download,
  nameInToken,
  pageOf,
  pageToken,
  rangeOf,
  traitsIn,
  underPrefix,
  withPrefix,
} from "./objects.js";
import { payloadOf } from "./payload.js";
import { joined, type Spool, Uploads } from "./uploads.js";
import { type Content, elementsIn, xmlAnswer, xmlBody } from "./xml.js";

const WORDINGS: Record<Trouble, Wording> = {
  noBucket: [404, "ContainerNotFound"],
  bucketExists: [409, "ContainerAlreadyExists"],
  noObject: [404, "BlobNotFound"],
  objectExists: [409, "BlobAlreadyExists"],
  badName: [400, "InvalidResourceName"],
  badRequest: [400, "InvalidQueryParameterValue"],
  badDigest: [400, "Md5Mismatch"],
  badRange: [416, "InvalidRange"],
  conditionFails: [412, "ConditionNotMet"],
  noUpload: [400, "InvalidBlockList"],
  expired: [403, "AuthenticationFailed"],
  // Azure's libraries try a status of 500 or more again, for a minute or so.
  unsupported: [400, "UnsupportedQueryParameter"],
  internal: [500, "InternalError"],
};

const PAGE = 5000;
const METADATA = "x-ms-meta-";
const OVERRIDES = {
  rsct: "content-type",
  rsce: "content-encoding",
  rscd: "content-disposition",
  rscl: "content-language",
  rscc: "cache-control",
};
const UNLEASED = { "x-ms-lease-status": "unlocked", "x-ms-lease-state": "available" };

interface Target extends Call {
  container: string;
  blob: string;
}

/** Such as `PUT blob?comp=block`. */
function operationOf({ method, container, blob, query }: Target): string {
  const comp = query.get("comp");
  return `${method} ${blob ? "blob" : container ? "container" : "service"}${comp ? `?comp=${comp}` : ""}`;
}

function etagOf({ version }: Pick<StoredObject, "version">): string {
  return `"0x${BigInt(version).toString(16).toUpperCase().padStart(15, "0")}"`;
}

function stateOf(object: Pick<StoredObject, "version" | "modified">): Record<string, string> {
  return { etag: etagOf(object), "last-modified": object.modified.toUTCString() };
}

/** The headers of a list of blocks describe the list, so only those under `x-ms-blob-` count there. */
function traitsOf({ headers }: Call, plain: Call["headers"] = {}): Traits {
  const described = { ...plain, ...underPrefix(headers, "x-ms-blob-") };
  return { ...traitsIn(described, METADATA), metadata: underPrefix(headers, METADATA) };
}

/** Block blobs. The account in the host's name plays no part. */
export class AzureStore implements Store {
  private readonly blocks: Uploads<undefined>;

  /** With the permissions of a SAS that allow each. */
  private readonly operations: Record<string, [string, (call: Target) => Answer | Promise<Answer>]> = {
    "GET service?comp=list": ["l", (call) => this.listContainers(call)],
    "POST service?comp=userdelegationkey": ["", delegationKey],
    "PUT container": ["cw", (call) => this.createContainer(call)],
    "GET container": ["r", (call) => this.describeContainer(call)],
    "HEAD container": ["r", (call) => this.describeContainer(call)],
    "DELETE container": ["d", (call) => this.deleteContainer(call)],
    "GET container?comp=list": ["l", (call) => this.listBlobs(call)],
    "GET blob": ["r", (call) => this.get(call)],
    "HEAD blob": ["r", (call) => this.get(call)],
    "PUT blob": ["cw", (call) => this.put(call)],
    "DELETE blob": ["d", (call) => this.delete(call)],
    "PUT blob?comp=metadata": ["w", (call) => this.describe(call, "metadata")],
    "PUT blob?comp=properties": ["w", (call) => this.describe(call, "headers")],
    "PUT blob?comp=block": ["cw", (call) => this.putBlock(call)],
    "PUT blob?comp=blocklist": ["cw", (call) => this.putBlockList(call)],
    "GET blob?comp=blocklist": ["r", (call) => this.getBlockList(call)],
  };

  constructor(
    private readonly folder: Folder,
    spool: Spool,
  ) {
    this.blocks = new Uploads(spool);
  }

  async answer(call: Call): Promise<Answer> {
    if (call.path.replace(/\/$/, "") === IDENTITY_PATH) return identityToken(call);
    const [container, blob] = bucketAndKey(call.path);
    const target = { ...call, container, blob };
    const operation = operationOf(target);
    if (!Object.hasOwn(this.operations, operation)) throw unsupported(operation);
    if (container && !blob && call.query.get("restype") !== "container") throw unsupported("the root container");
    for (const name of ["snapshot", "versionid"]) if (call.query.has(name)) throw unsupported(`the parameter ${name}`);
    for (const name of ["x-ms-structured-body", "x-ms-lease-id", "x-ms-if-tags"])
      if (call.headers[name]) throw new Refusal([400, "UnsupportedHeader"], unsupported(name).message);
    const [permissions, act] = this.operations[operation];
    checkSas(call, permissions);
    return this.stamped(await act(target), call);
  }

  refuse(refusal: Refusal, call: Call): Answer {
    const [status, Code] = refusal.wordedBy(WORDINGS);
    const { headers, body } = xmlAnswer("Error", { Code, Message: refusal.message });
    return this.stamped({ status, headers: { ...headers, "x-ms-error-code": Code }, body }, call);
  }

  private stamped(answer: Answer, { headers }: Call): Answer {
    const echoed = {
      "x-ms-version": headers["x-ms-version"],
      "x-ms-client-request-id": headers["x-ms-client-request-id"],
    };
    return { ...answer, headers: { ...answer.headers, ...echoed, "x-ms-request-id": randomUUID() } };
  }

  private containerState(container: string): Record<string, string> {
    const modified = this.folder.needBucket(container);
    return stateOf({ modified, version: String(modified.getTime()) });
  }

  private listContainers({ host, query }: Target): Answer {
    const names = this.folder.buckets().filter((name) => name.startsWith(query.get("prefix") ?? ""));
    const Container = names.map((Name) => {
      const { etag, "last-modified": modified } = this.containerState(Name);
      return { Name, Properties: { "Last-Modified": modified, Etag: etag } };
    });
    const content = { Containers: { Container }, NextMarker: "" };
    return xmlAnswer("EnumerationResults", content, { ServiceEndpoint: `https://${host}/` });
  }

  private createContainer({ container }: Target): Answer {
    this.folder.makeBucket(container);
    return { status: 201, headers: this.containerState(container) };
  }

  private describeContainer({ container }: Target): Answer {
    return { status: 200, headers: { ...this.containerState(container), ...UNLEASED } };
  }

  private deleteContainer({ container }: Target): Answer {
    this.folder.needBucket(container);
    this.folder.removeFolder(container);
    return { status: 202 };
  }

  /** Azure works out none for a blob of blocks. */
  private async md5Of(object: StoredObject): Promise<string | undefined> {
    return object.parts ? undefined : (await this.folder.digest(object, "md5")).toString("base64");
  }

  private async listBlobs({ host, container, query }: Target): Promise<Answer> {
    const [after, size] = [nameInToken(query.get("marker")), pageSize(query.get("maxresults"), PAGE)];
    const { objects, prefixes, last } = pageOf(this.folder, container, query, after, size);
    const blobs: Content[] = [];
    for (const object of objects) {
      const Properties = {
        "Creation-Time": object.modified.toUTCString(),
        "Last-Modified": object.modified.toUTCString(),
        Etag: etagOf(object).replaceAll('"', ""),
        "Content-Length": object.size,
        "Content-Type": object.headers["content-type"],
        "Content-MD5": await this.md5Of(object),
        BlobType: "BlockBlob",
      };
      const Metadata = query.get("include")?.includes("metadata") ? object.metadata : undefined;
      blobs.push({ Name: object.key, Properties, Metadata });
    }
    const content = {
      Prefix: query.get("prefix") ?? undefined,
      Marker: query.get("marker") ?? undefined,
      MaxResults: query.get("maxresults") ?? undefined,
      Delimiter: query.get("delimiter") ?? undefined,
      Blobs: { Blob: blobs, BlobPrefix: prefixes.map((Name) => ({ Name })) },
      NextMarker: pageToken(last) ?? "",
    };
    return xmlAnswer("EnumerationResults", content, { ServiceEndpoint: `https://${host}/`, ContainerName: container });
  }

  private async get(call: Target): Promise<Answer> {
    const object = this.folder.need(call.container, call.blob);
    const range = call.method === "GET" ? (call.headers["x-ms-range"] ?? call.headers.range) : undefined;
    const overridden = Object.entries(OVERRIDES).map(([name, header]) => [header, call.query.get(name)]);
    const headers = {
      etag: etagOf(object),
      [range ? "x-ms-blob-content-md5" : "content-md5"]: await this.md5Of(object),
      "x-ms-blob-type": "BlockBlob",
      "x-ms-creation-time": object.modified.toUTCString(),
      ...UNLEASED,
      ...withPrefix(object.metadata, METADATA),
      ...Object.fromEntries(overridden.filter(([, value]) => value)),
    };
    return download(this.folder, object, { ...call, headers: { ...call.headers, range } }, headers);
  }

  private copySourceOf({ headers, now }: Call): StoredObject | undefined {
    const given = headers["x-ms-copy-source"];
    if (!given) return undefined;
    const url = URL.canParse(given) ? new URL(given) : undefined;
    if (!url || !STORE_HOSTS.azure.some((host) => matchesHost(url, host)))
      throw new Refusal([400, "CannotVerifyCopySource"], unsupported("copies from outside Azure").message);
    checkSas({ query: url.searchParams, now }, "r");
    const source = this.folder.find(...bucketAndKey(url.pathname));
    if (!source) throw new Refusal([404, "CannotVerifyCopySource"], "The specified blob does not exist.");
    checkConditions(underPrefix(headers, "x-ms-source-"), source, etagOf(source));
    return source;
  }

  private async write(call: Target, bytes: Bytes, traits: Traits): Promise<StoredObject> {
    const written = await this.folder.write(call.container, call.blob, bytes, traits, (old) => {
      // The permission to create is none to overwrite.
      if (old) checkSas(call, "w");
      checkConditions(call.headers, old, old && etagOf(old));
    });
    this.blocks.end(written.path);
    return written;
  }

  private async put(call: Target): Promise<Answer> {
    const [source, type] = [this.copySourceOf(call), call.headers["x-ms-blob-type"]];
    if (!source && !type)
      throw new Refusal([400, "MissingRequiredHeader"], "The mandatory header x-ms-blob-type is not specified.");
    if (type && type !== "BlockBlob")
      throw new Refusal([400, "InvalidHeaderValue"], unsupported(`the blob type ${type}`).message);
    const traits = traitsOf(call, call.headers);
    if (!source) {
      const object = await this.write(call, payloadOf(call), traits);
      return { status: 201, headers: { ...stateOf(object), "content-md5": await this.md5Of(object) } };
    }
    const metadata = Object.keys(traits.metadata).length > 0 ? traits.metadata : source.metadata;
    const copy = await this.write(call, this.folder.bytes(source), { ...source, metadata });
    if (type) return { status: 201, headers: stateOf(copy) };
    return { status: 202, headers: { ...stateOf(copy), "x-ms-copy-id": randomUUID(), "x-ms-copy-status": "success" } };
  }

  private unchanged({ container, blob, headers }: Target): StoredObject {
    const object = this.folder.need(container, blob);
    checkConditions(headers, object, etagOf(object));
    return object;
  }

  private delete(call: Target): Answer {
    if (call.headers["x-ms-delete-snapshots"] === "only") throw unsupported("snapshots");
    this.folder.remove(this.unchanged(call));
    return { status: 202 };
  }

  private describe(call: Target, trait: "metadata" | "headers"): Answer {
    const object = this.unchanged(call);
    this.folder.describe(object, { ...object, [trait]: traitsOf(call)[trait] });
    return { status: 200, headers: stateOf(object) };
  }

  private async putBlock(call: Target): Promise<Answer> {
    const [path, id] = [this.folder.pathOf(call.container, call.blob), call.query.get("blockid")];
    if (!id) throw new Refusal([400, "MissingRequiredQueryParameter"], "The parameter blockid is not specified.");
    const source = this.copySourceOf(call);
    const range = source && rangeOf(call.headers["x-ms-source-range"], source.size);
    const upload = this.blocks.find(path) ?? this.blocks.start(undefined, path);
    if ([...upload.parts.keys()].some((other) => other.length !== id.length))
      throw new Refusal([400, "InvalidBlobOrBlock"], "The ids of a blob's blocks must have the same length.");
    const { md5 } = await this.blocks.add(upload, source ? this.folder.bytes(source, range) : payloadOf(call), id);
    return { status: 201, headers: { "content-md5": md5.toString("base64") } };
  }

  /** `kind` says where to look: among the `Committed` blocks, the `Uncommitted` ones, or for the `Latest` in both. */
  private blockOf({ container, blob }: Target, kind: string, id: string): { id: string; size: number; bytes: Bytes } {
    const waiting = this.blocks.find(this.folder.pathOf(container, blob))?.parts.get(id);
    if (waiting && kind !== "Committed") return { id, size: waiting.size, bytes: joined([waiting]) };
    const object = kind === "Uncommitted" ? undefined : this.folder.find(container, blob);
    let start = 0;
    for (const part of object?.parts ?? []) {
      if (object && part.id === id) return { ...part, bytes: this.folder.bytes(object, [start, start + part.size]) };
      start += part.size;
    }
    throw new Refusal("noUpload", `The block list names ${id}, which the blob does not have.`);
  }

  private async putBlockList(call: Target): Promise<Answer> {
    const listed = elementsIn(await xmlBody(call, "InvalidXmlDocument"));
    const blocks = listed.map(({ tagName, textContent }) => this.blockOf(call, tagName, textContent ?? ""));
    async function* content(): Bytes {
      for (const { bytes } of blocks) yield* bytes;
    }
    const parts = blocks.map(({ id, size }) => ({ id, size }));
    return { status: 201, headers: stateOf(await this.write(call, content(), { ...traitsOf(call), parts })) };
  }

  private getBlockList({ container, blob, query }: Target): Answer {
    const waiting = this.blocks.find(this.folder.pathOf(container, blob));
    const object = waiting ? this.folder.find(container, blob) : this.folder.need(container, blob);
    const wanted = query.get("blocklisttype") ?? "committed";
    const committed = (object?.parts ?? []).map(({ id, size }) => ({ Name: id, Size: size }));
    const uncommitted = [...(waiting?.parts ?? [])].map(([id, { size }]) => ({ Name: id, Size: size }));
    return xmlAnswer("BlockList", {
      CommittedBlocks: wanted === "uncommitted" ? undefined : { Block: committed },
      UncommittedBlocks: wanted === "committed" ? undefined : { Block: uncommitted },
    });
  }
}
