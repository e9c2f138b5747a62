import { STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { packageVersion } from "../base/assets.js";
import { JobError, messageOf, WordedError } from "../base/errors.js";
import { checkpoint, jobSignal, whileJobLasts } from "../base/limits.js";
import { shownUrl, withoutSecrets } from "../base/secrets.js";
import { type Access, STORAGE_TOKEN_HEADER } from "./access.js";
import { checkUrl } from "./addresses.js";
import {
  ACCEPTED_CODINGS,
  type Answer,
  headerOf,
  isWebPage,
  receive,
  requestedPauseMs,
  startOfBody,
  storeReason,
  targetOf,
} from "./answers.js";
import { IDLE_MS, routeTo } from "./routes.js";
import { offlineReason, RELAYED_URL_HEADER, roleOf } from "./stand-ins.js";

export interface Transfer {
  method: "GET" | "PUT" | "POST";
  headers?: Record<string, string>;
  body?: Uint8Array;
}

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 60_000;
const REDIRECTS = 10;
const [NO_CONTENT, RESET_CONTENT, PARTIAL_CONTENT, SEE_OTHER] = [204, 205, 206, 303];
/** A server's other errors may pass, but not "Not Implemented" and "HTTP Version Not Supported". */
const LASTING_SERVER_ERRORS = [501, 505];
const PASSING_CLIENT_ERRORS = [408, 421, 429];
const USER_AGENT = `psd-composite/${packageVersion()}`;
const DROPPED = /^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/;

/** A failure that trying again may cure. */
class PassingFailure extends Error {
  constructor(
    message: string,
    readonly pauseMs: number = 0,
  ) {
    super(message);
  }
}

/** A call that the job's server answers in place of its host goes to that server's relay. */
async function send(url: URL, { method, headers, body }: Transfer, access: Access): Promise<Answer> {
  const { urls = [], relay, token } = access.ownStorage ?? {};
  const role = relay && roleOf(url, relay);
  checkUrl(url, role ? {} : access);
  const target = relay && role ? new URL(relay.url) : url;
  const isOwn = role !== undefined || urls.some((prefix) => url.href.startsWith(prefix));
  const ownHeaders = {
    ...(isOwn && token && { [STORAGE_TOKEN_HEADER]: token }),
    ...(role && { [RELAYED_URL_HEADER]: url.href }),
  };
  const dispatcher = await routeTo(target, isOwn);
  const answer = await dispatcher.request({
    origin: target.origin,
    path: target.pathname + target.search,
    method,
    headers: { "user-agent": USER_AGENT, "accept-encoding": ACCEPTED_CODINGS, ...ownHeaders, ...headers },
    // A refused call is sent only for the server to note its host.
    body: role === "refused" ? undefined : body,
    signal: jobSignal(),
    headersTimeout: IDLE_MS,
    bodyTimeout: IDLE_MS,
  });
  if (role !== "refused") return answer;
  await answer.body.dump();
  throw new JobError("url_not_allowed", offlineReason(url));
}

async function refusalOf(answer: Answer): Promise<Error> {
  const { statusCode } = answer;
  const { code, message } = await storeReason(answer);
  const status = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ""}`.trim();
  const reason = [code, message].filter(Boolean).join(": ");
  const text = reason ? `${status} (${reason})` : status;
  const passes =
    statusCode >= 500 ? !LASTING_SERVER_ERRORS.includes(statusCode) : PASSING_CLIENT_ERRORS.includes(statusCode);
  return passes || code === "RequestTimeout" ? new PassingFailure(text, requestedPauseMs(answer)) : new Error(text);
}

/** A download asks for no range, so a part of the file will not do. */
async function downloaded(answer: Answer): Promise<Uint8Array> {
  const [, last, size] = /^bytes 0-(\d+)\/(\d+)$/.exec(headerOf(answer, "content-range")) ?? [];
  const isPart = answer.statusCode === PARTIAL_CONTENT && Number(last) + 1 !== Number(size);
  if (isPart || answer.statusCode === NO_CONTENT || answer.statusCode === RESET_CONTENT) throw await refusalOf(answer);
  return receive(answer);
}

/** The status says that an upload was taken, whatever becomes of the body: unless it comes from a page that we were sent to. */
async function receipt(answer: Answer, wasRedirected: boolean): Promise<Uint8Array> {
  const start = await startOfBody(answer);
  if (wasRedirected && isWebPage(answer, start))
    throw new Error("it was redirected to a web page, such as one to sign in on, so the file was not stored");
  return Buffer.from(start);
}

function pause(milliseconds: number): Promise<void> {
  return sleep(Math.min(LONGEST_PAUSE_MS, milliseconds), undefined, { signal: jobSignal() }).catch(checkpoint);
}

async function attempt(first: string, given: Transfer, access: Access): Promise<Uint8Array> {
  let [url, transfer] = [new URL(first), given];
  for (let hops = 0; hops <= REDIRECTS; hops++) {
    const answer = await send(url, transfer, access);
    const { statusCode, body } = answer;
    body.on("error", () => {});
    try {
      if (statusCode < 300) return await (given.method === "GET" ? downloaded(answer) : receipt(answer, hops > 0));
      const target = targetOf(answer, url);
      if (!target) throw await refusalOf(answer);
      url = target;
    } finally {
      if (!body.readableEnded) body.destroy();
    }
    // The store has taken the upload, and points to a receipt.
    if (statusCode === SEE_OTHER) transfer = { method: "GET" };
    await pause(requestedPauseMs(answer));
  }
  throw new Error(`more than ${REDIRECTS} redirects`);
}

function reasonOf(error: unknown): string {
  const { code = "" } = error as NodeJS.ErrnoException;
  if (DROPPED.test(code)) return "the connection was dropped";
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code)) return `no answer for ${IDLE_MS / 1000} seconds`;
  return withoutSecrets(messageOf(error)) || code;
}

/** One download or upload, with redirects, and retries for failures that may pass. Gives the answer's body. */
export async function httpTransfer(url: string, transfer: Transfer, access: Access): Promise<Uint8Array> {
  for (let tries = 1; ; tries++) {
    try {
      return await whileJobLasts(attempt(url, transfer, access));
    } catch (error) {
      checkpoint();
      if (error instanceof JobError) throw error;
      const mayPass = error instanceof PassingFailure || DROPPED.test((error as NodeJS.ErrnoException).code ?? "");
      if (tries === ATTEMPTS || !mayPass) {
        const what = transfer.method === "GET" ? "download" : "upload";
        throw new WordedError(`${what}_error`, `External ${what} failed for ${shownUrl(url)}: ${reasonOf(error)}`);
      }
      await pause(Math.max(FIRST_PAUSE_MS * 2 ** (tries - 1), error instanceof PassingFailure ? error.pauseMs : 0));
    }
  }
}
