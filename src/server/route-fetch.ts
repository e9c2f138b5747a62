import { ADOBE_HOSTS } from "../base/adobe-hosts.js";
import { STORAGE_TOKEN_HEADER } from "../storage/access.js";
import { RELAYED_URL_HEADER, type Relay, roleOf } from "../storage/stand-ins.js";

/** The header that tells the mock which of Adobe's hosts a call was meant for. */
export const ASKED_HOST_HEADER = "x-psd-composite-host";

type Call = Parameters<typeof fetch>;

function urlOf([input]: Call): URL {
  return new URL(input instanceof Request ? input.url : input);
}

/** The same call to another address, with more headers. */
function redirected([input, init]: Call, target: string, added: Record<string, string>): Call {
  const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : undefined));
  for (const [name, value] of Object.entries(added)) headers.set(name, value);
  return [input instanceof Request ? new Request(target, input) : target, { ...init, headers }];
}

function unreachable({ origin }: URL): TypeError {
  return new TypeError(`fetch failed: ${origin} is neither one of Adobe's hosts nor the mock`);
}

/**
 * A `fetch` that sends calls for Adobe's hosts to the mock at `mockUrl`. Calls for any other address but the mock's
 * go to `fallback`, and without one they fail.
 */
export function routeFetch(mockUrl: string, fallback?: typeof fetch): typeof fetch {
  const mock = new URL(mockUrl);
  // Taken now, so that the result may itself replace the global one.
  const { fetch: plainFetch } = globalThis;
  return async (...call) => {
    const url = urlOf(call);
    if (url.origin === mock.origin) return plainFetch(...call);
    if (ADOBE_HOSTS.includes(url.hostname)) {
      const target = `${mock.origin}${url.pathname}${url.search}`;
      return plainFetch(...redirected(call, target, { [ASKED_HOST_HEADER]: url.hostname }));
    }
    if (fallback) return fallback(...call);
    throw unreachable(url);
  };
}

/** A `fetch` for the stand-in stores and the forwarded hosts. It fails on any other address. */
export function relayFetch(relay: Relay, token: string | undefined): typeof fetch {
  const { fetch: plainFetch } = globalThis;
  return async (...call) => {
    const url = urlOf(call);
    const role = roleOf(url, relay);
    if (!role) throw unreachable(url);
    const headers = { [RELAYED_URL_HEADER]: url.href, ...(token && { [STORAGE_TOKEN_HEADER]: token }) };
    const response = await plainFetch(...redirected(call, relay.url, headers));
    if (role !== "refused") return response;
    await response.body?.cancel();
    throw unreachable(url);
  };
}
