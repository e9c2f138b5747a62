import { randomBytes } from "node:crypto";
import { LRUCache } from "lru-cache";
import {
  type Answer,
  type Call,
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
import { type Commit, DropboxFiles, endpointError } from "./dropbox-files.js";
import type { Folder } from "./folder.js";
import { download, nameInToken, pageToken } from "./objects.js";
import { joined, type Spool, sizeOf, type Upload, Uploads } from "./uploads.js";

/** Only 401 and 409 have JSON. Any other failure is plain text. */
const WORDINGS: Record<Trouble, Wording> = {
  noBucket: [409, "path/not_found"],
  bucketExists: [409, "path/conflict/folder"],
  noObject: [409, "path/not_found"],
  objectExists: [409, "path/conflict/file"],
  badName: [409, "path/malformed_path"],
  badRequest: [400, ""],
  badDigest: [409, "content_hash_mismatch"],
  badRange: [416, ""],
  conditionFails: [412, ""],
  noUpload: [409, "not_found"],
  expired: [410, ""],
  unsupported: [400, ""],
  internal: [500, ""],
};

const PAGE = 2000;
const LINK_SECONDS = 4 * 3600;
const LARGEST_UPLOAD_BYTES = 150 << 20;
const LINK_PATH = /^\/(?:cd\/0\/get|apitul\/1)\/([\w-]+)/;

const ACCOUNT = {
  account_id: `dbid:${"0".repeat(35)}`,
  name: { given_name: "", surname: "", familiar_name: "", display_name: "Stand-in", abbreviated_name: "" },
  email: "stand-in@example.invalid",
  email_verified: true,
  disabled: false,
  locale: "en",
  referral_link: "",
  is_paired: false,
  account_type: { ".tag": "basic" },
  root_info: { ".tag": "user", root_namespace_id: "1", home_namespace_id: "1" },
};

/** The arguments of all the endpoints. */
type Arguments = Partial<
  Commit & {
    from_path: string;
    to_path: string;
    recursive: boolean;
    limit: number;
    duration: number;
    commit: Commit;
    commit_info: Commit;
    session_type: string | { ".tag": string };
    /** Of a list, or of an upload session. */
    cursor: string | { session_id: string; offset: number };
  }
>;

interface Link {
  expiresAt: number;
  /** For a download, or for an upload. */
  use: { path: string } | { commit: Partial<Commit> };
}

function nestedTags([tag, ...inner]: string[]): object {
  return inner.length > 0 ? { ".tag": tag, [tag]: nestedTags(inner) } : { ".tag": tag };
}

/** JSON for a header, which holds only ASCII. */
function asciiJson(value: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\u007f-\uffff]/g, escaped);
}

export class DropboxStore implements Store {
  private readonly files: DropboxFiles;
  private readonly sessions: Uploads<undefined>;
  private readonly links = new LRUCache<string, Link>({ max: 100_000 });

  private readonly endpoints: Record<string, (args: Arguments, call: Call) => Promise<unknown>> = {
    "users/get_current_account": async () => ACCOUNT,
    "files/get_metadata": async ({ path }) => this.files.metadata(this.files.existing(path, "path")),
    "files/list_folder": (args) => this.list(args, 0),
    "files/list_folder/continue": ({ cursor }) => this.listMore(cursor),
    "files/create_folder_v2": (args) => this.makeFolder(args),
    "files/delete_v2": (args) => this.delete(args),
    "files/copy_v2": (args) => this.relocate(args, "copy"),
    "files/move_v2": (args) => this.relocate(args, "move"),
    "files/upload": (args, call) => this.upload(args, call),
    "files/upload_session/start": (args, call) => this.startSession(args, call),
    "files/upload_session/append_v2": (args, call) => this.append(args, call).then(() => null),
    "files/upload_session/finish": async (args, call) => this.commit(await this.append(args, call), args.commit ?? {}),
    "files/get_temporary_link": (args, call) => this.downloadLink(args, call),
    "files/get_temporary_upload_link": (args, call) => this.uploadLink(args, call),
  };

  constructor(
    private readonly folder: Folder,
    spool: Spool,
  ) {
    this.files = new DropboxFiles(folder);
    this.sessions = new Uploads(spool);
  }

  async answer(call: Call): Promise<Answer> {
    const { method, path, headers, query } = call;
    const [, link] = LINK_PATH.exec(path) ?? [];
    if (link) return this.follow(link, call);
    if (path === "/oauth2/token")
      return jsonAnswer({ access_token: "stand-in", token_type: "bearer", expires_in: 14400 });
    const name = path.replace(/^\/2\//, "");
    const isDownload = name === "files/download";
    if (!isDownload && (method !== "POST" || !Object.hasOwn(this.endpoints, name)))
      throw unsupported(`${method} ${path}`);
    if (!/^Bearer \S/i.test(headers.authorization ?? query.get("authorization") ?? ""))
      throw new Refusal([401, "invalid_access_token"], "The call has no access token");
    // Where the body is the file, the arguments are in a header.
    const hasContent = isDownload || name.startsWith("files/upload");
    const text = hasContent ? (headers["dropbox-api-arg"] ?? query.get("arg") ?? "") : await wholeBody(call);
    const args = parsedJson<Arguments>(text);
    return isDownload ? this.download(args.path, call) : jsonAnswer(await this.endpoints[name](args, call));
  }

  refuse(refusal: Refusal, { path }: Call): Answer {
    const [status, tags] = refusal.wordedBy(WORDINGS);
    if (!tags) return { status, headers: { "content-type": "text/plain; charset=utf-8" }, body: refusal.message };
    const [first, ...rest] = tags.split("/");
    const isOfSession = path.endsWith("/finish") && ["not_found", "incorrect_offset"].includes(first);
    const steps = isOfSession ? ["lookup_failed", first] : [first, ...rest];
    // A failed upload has its reason under another name than its tag.
    const isUpload = (path.endsWith("/upload") || path.startsWith("/apitul/")) && first === "path";
    const error = isUpload ? { ".tag": first, reason: nestedTags(rest), upload_session_id: "" } : nestedTags(steps);
    return jsonAnswer({ error_summary: `${steps.join("/")}/`, error }, status);
  }

  private async download(path: unknown, call: Call): Promise<Answer> {
    const object = this.files.file(path);
    const result = asciiJson(await this.files.metadata(object.key));
    const type = call.path.startsWith("/2/") && { "content-type": "application/octet-stream" };
    return download(this.folder, object, call, { etag: `"${object.version}"`, "dropbox-api-result": result, ...type });
  }

  private async list({ path, recursive = false, limit }: Arguments, start: number): Promise<object> {
    const key = path === "" ? "" : this.files.existing(path, "path");
    if (!this.files.isFolder(this.files.keyOf(path, "path"))) throw endpointError("path/not_folder");
    const keys = [...(recursive && key ? [key] : []), ...this.files.keysIn(key, recursive)];
    const entries = [];
    for (const each of keys.slice(start, start + pageSize(limit, PAGE))) entries.push(await this.files.metadata(each));
    const next = start + entries.length;
    return {
      entries,
      cursor: pageToken(JSON.stringify({ path, recursive, limit, next })),
      has_more: next < keys.length,
    };
  }

  private listMore(cursor: unknown): Promise<object> {
    const { next = 0, ...args } = parsedJson<Arguments & { next: number }>(nameInToken(String(cursor)));
    return this.list(args, next);
  }

  private async makeFolder({ path, autorename }: Arguments): Promise<object> {
    const key = this.files.freeKey(this.files.keyOf(path, "path"), autorename, "path");
    this.files.makeFolder(key);
    return { metadata: await this.files.metadata(key) };
  }

  private async delete({ path }: Arguments): Promise<object> {
    const key = this.files.existing(path, "path_lookup");
    const metadata = await this.files.metadata(key);
    this.files.remove(key);
    return { metadata };
  }

  private async relocate({ from_path, to_path, autorename }: Arguments, how: "copy" | "move"): Promise<object> {
    const from = this.files.existing(from_path, "from_lookup");
    const to = this.files.freeKey(this.files.keyOf(to_path, "to"), autorename, "to");
    if (to.startsWith(`${from}/`)) throw endpointError("cant_move_folder_into_itself");
    await this.files[how](from, to);
    return { metadata: await this.files.metadata(to) };
  }

  private async take(session: Upload<undefined>, { body, headers }: Call): Promise<Upload<undefined>> {
    if (Number(headers["content-length"]) > LARGEST_UPLOAD_BYTES) throw endpointError("payload_too_large");
    await this.sessions.add(session, body);
    return session;
  }

  private async commit(session: Upload<undefined>, commit: Partial<Commit>): Promise<object> {
    try {
      return await this.files.metadata(await this.files.commit(commit, () => joined(session.parts.values())));
    } finally {
      this.sessions.end(session.id);
    }
  }

  private async upload(commit: Partial<Commit>, call: Call): Promise<object> {
    return this.commit(await this.take(this.sessions.start(undefined), call), commit);
  }

  private async startSession({ session_type }: Arguments, call: Call): Promise<object> {
    if (JSON.stringify(session_type ?? "").includes("concurrent")) throw unsupported("concurrent upload sessions");
    return { session_id: (await this.take(this.sessions.start(undefined), call)).id };
  }

  private async append({ cursor }: Arguments, call: Call): Promise<Upload<undefined>> {
    if (typeof cursor !== "object") throw new Refusal("badRequest", "cursor: missing required field");
    const session = this.sessions.need(cursor?.session_id);
    if (cursor.offset !== sizeOf(session)) throw endpointError("incorrect_offset");
    return this.take(session, call);
  }

  private addLink(use: Link["use"], seconds: number, now: number): string {
    const id = randomBytes(24).toString("base64url");
    this.links.set(id, { use, expiresAt: now + seconds * 1000 });
    return id;
  }

  private async downloadLink({ path }: Arguments, { now }: Call): Promise<object> {
    const { key } = this.files.file(path);
    const id = this.addLink({ path: `/${key}` }, LINK_SECONDS, now);
    return {
      metadata: await this.files.metadata(key),
      link: `https://uc0.dl.dropboxusercontent.com/cd/0/get/${id}/file`,
    };
  }

  private async uploadLink(
    { commit_info = { path: "?" }, duration = LINK_SECONDS }: Arguments,
    { now }: Call,
  ): Promise<object> {
    this.files.keyOf(commit_info.path, "path");
    if (!(duration >= 60 && duration <= LINK_SECONDS))
      throw new Refusal("badRequest", `duration: ${duration} is not between 60 and ${LINK_SECONDS}`);
    return { link: `https://content.dropboxapi.com/apitul/1/${this.addLink({ commit: commit_info }, duration, now)}` };
  }

  /** A link for an upload serves once. */
  private async follow(id: string, call: Call): Promise<Answer> {
    const link = this.links.get(id);
    if (!link || call.now > link.expiresAt) throw new Refusal("expired", "The link has expired, or was used");
    const methods = "path" in link.use ? ["GET", "HEAD"] : ["POST"];
    if (!methods.includes(call.method)) throw new Refusal([405, ""], `The link takes ${methods.join(" or ")}`);
    if ("path" in link.use) return this.download(link.use.path, call);
    const { content_hash } = (await this.upload(link.use.commit, call)) as Commit;
    this.links.delete(id);
    return jsonAnswer({ "content-hash": content_hash });
  }
}
