import { type IncomingMessage, type ServerResponse, validateHeaderName, validateHeaderValue } from "node:http";
import { finished, pipeline } from "node:stream/promises";
import { messageOf } from "../../base/errors.js";
import type { StoreName } from "../../storage/stand-ins.js";
import { AzureStore } from "./azure.js";
import { type Answer, type Call, Refusal, type Store } from "./call.js";
import { DropboxStore } from "./dropbox.js";
import { Folder } from "./folder.js";
import { GoogleStore } from "./google.js";
import { s3Store } from "./s3.js";
import { Spool } from "./uploads.js";

function callOf(request: IncomingMessage, host: string, now: number): Call {
  // A URL's parser would resolve ".." in the path, which no store does.
  const [path, query] = String(request.url).split(/\?(.*)/s);
  return {
    method: request.method ?? "GET",
    host,
    path,
    query: new URLSearchParams(query),
    headers: request.headers as Call["headers"],
    body: request.iterator({ destroyOnReturn: false }),
    now,
  };
}

/** Values from a query or from JSON may hold what a header cannot, and are then sent percent-encoded. */
function setHeaders(response: ServerResponse, headers: Answer["headers"] = {}): void {
  for (const [name, value] of Object.entries(headers)) {
    if (value === undefined) continue;
    try {
      validateHeaderName(name);
      validateHeaderValue(name, String(value));
      response.setHeader(name, value);
    } catch {
      response.setHeader(name.replace(/[^\w-]/g, "_"), String(value).replace(/[^ -~]+/gu, encodeURIComponent));
    }
  }
}

function openStores(root: string, spool: Spool): Record<StoreName, Store> {
  const folder = new Folder(root);
  return {
    s3: s3Store(folder, spool),
    azure: new AzureStore(folder, spool),
    google: new GoogleStore(folder, spool),
    dropbox: new DropboxStore(folder, spool),
  };
}

/** Stands in for the four stores, over one folder. */
export class Stores {
  private readonly spool = new Spool();
  private stores: Record<StoreName, Store>;

  constructor(private readonly root: string) {
    this.stores = openStores(root, this.spool);
  }

  /** Forgets unfinished uploads, links and traits. The files stay. */
  reset(): void {
    this.spool.clear();
    this.stores = openStores(this.root, this.spool);
  }

  async answer(
    name: StoreName,
    host: string,
    now: number,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const [store, call] = [this.stores[name], callOf(request, host, now)];
    const { status, headers, body } = await store
      .answer(call)
      .catch((error) =>
        store.refuse(error instanceof Refusal ? error : new Refusal("internal", messageOf(error)), call),
      );
    response.statusCode = status;
    setHeaders(response, headers);
    // A client that is still sending would see a broken connection, and not the answer.
    await finished(request.resume()).catch(() => {});
    if (typeof body === "object") await pipeline(body, response);
    else response.end(body);
  }
}
