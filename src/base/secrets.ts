// Signatures and passwords travel in URLs, and no message or log may repeat them.

const REDACTED = "[redacted]";
/** These hosts put the secret in the path. */
const SECRET_PATH = /(\/\/[\w.-]*\bdropbox(?:api|usercontent)\.com\/|\/short-url\/)[^\s"?]+/gi;

/** A path for a message. A URL that is misspelt is taken for a path, so what looks like a query is left out. */
export function withoutQuery(path: string): string {
  return path.replace(/\?.*=.*/s, `?${REDACTED}`);
}

/** A URL for a message, however it is spelt: without its query, its fragment and its credentials. */
export function shownUrl(url: string): string {
  const [address, ...secret] = url.trim().split(/[?#]/);
  // A password may hold any character, so everything up to the last "@" goes.
  const hasCredentials = /^[^/\\]*[/\\]*[^/\\?#]*(@|:(?!\d*([/\\?#]|$))[^\]]*@)/.test(url.trim());
  if (hasCredentials) {
    const scheme = /^[a-z][\w+.-]*:[/\\]+/i.exec(address)?.[0] ?? "";
    const rest = url.slice(url.lastIndexOf("@") + 1);
    const isInQuery = secret.length > 0 && address.includes("@");
    return shownUrl(scheme + (isInQuery ? `${address.slice(address.lastIndexOf("@") + 1)}?` : rest));
  }
  return address.replace(SECRET_PATH, `$1${REDACTED}`) + (secret.length > 0 ? `?${REDACTED}` : "");
}

/** Text that others wrote, without the secrets of the URLs in it and without the contents of its data URLs. */
export function withoutSecrets(text: string): string {
  return text
    .replace(/(\/\/)[^\s/"]*@/g, "$1")
    .replace(/\?(?!\[redacted])[^\s="]*=[^"]*?(?=: |"|$)/g, `?${REDACTED}`)
    .replace(/((?:^\/|https?:\/\/)[^\s?"]*)\?(?!\[redacted])[^\s"]*/gi, `$1?${REDACTED}`)
    .replace(SECRET_PATH, `$1${REDACTED}`)
    .replace(/(data:[^,\s"]{0,100},)[^"]*/gi, "$1...");
}
