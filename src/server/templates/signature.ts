import { createHmac } from "node:crypto";

export const SIGNATURE = "--signature";
const ANY_ORIGIN = "http://origin.invalid";

/** It covers the template's name, the format and the query, however they are escaped, and whatever the address is. */
export function signatureOf(url: string, key: string): string {
  const { pathname, searchParams } = new URL(url, ANY_ORIGIN);
  searchParams.delete(SIGNATURE);
  const file = decodeURIComponent(pathname.slice(pathname.lastIndexOf("/") + 1));
  return createHmac("sha256", key)
    .update(JSON.stringify(["templates", file, [...searchParams]]))
    .digest("base64url");
}

/**
 * The URL or path of a template's picture with a signature by one of the server's API keys. Whoever has it can GET that
 * picture without the key, and no other.
 */
export function signTemplateUrl(url: string | URL, key: string): string {
  const parsed = new URL(url, ANY_ORIGIN);
  parsed.searchParams.set(SIGNATURE, signatureOf(parsed.href, key));
  return parsed.origin === ANY_ORIGIN ? parsed.pathname + parsed.search : parsed.href;
}
