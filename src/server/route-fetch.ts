import { ADOBE_HOSTS } from "../base/adobe-hosts.js";

/**
 * A `fetch` that sends calls for Adobe's hosts to the mock at `mockUrl`. Calls for any other address but the mock's
 * go to `fallback`, and without one they fail.
 */
export function routeFetch(mockUrl: string, fallback?: typeof fetch): typeof fetch {
  const mock = new URL(mockUrl);
  // Taken now, so that the result may itself replace the global one.
  const { fetch: plainFetch } = globalThis;
  return async (input, init) => {
    const url = new URL(input instanceof Request ? input.url : input);
    if (url.origin === mock.origin) return plainFetch(input, init);
    if (!ADOBE_HOSTS.includes(url.hostname)) {
      if (fallback) return fallback(input, init);
      throw new TypeError(`fetch failed: ${url.origin} is neither one of Adobe's hosts nor the mock`);
    }
    const target = `${mock.origin}${url.pathname}${url.search}`;
    return plainFetch(input instanceof Request ? new Request(target, input) : target, init);
  };
}
