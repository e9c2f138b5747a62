import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { rootCertificates } from "node:tls";
import { assetPath } from "../../base/assets.js";
import { isLoopback } from "../../base/loopback.js";
import type { StandIns } from "../../storage/stand-ins.js";
import { standInCredentials } from "./credentials.js";
import { javaTrustStore } from "./java-store.js";
import { answeredDomains, liesInDomain } from "./names.js";

export interface ProxyDetails {
  url: string;
  /** The path of the authority's certificate, in PEM. It is removed when the server closes. */
  certificate: string;
  /** What to add to a program's environment. */
  env: Record<string, string>;
}

/** Each names a file that takes the place of the system's roots: for Python, Ruby, Go and PHP; for requests; for curl; for AWS. */
const BUNDLE_VARIABLES = ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "AWS_CA_BUNDLE"];
const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

function contentsOf(paths: readonly (string | undefined)[]): string[] {
  return [...new Set(paths)].flatMap((path) => (path && existsSync(path) ? readFileSync(path, "utf8") : []));
}

/** The present exceptions, without those that would let a call pass a stand-in by, or leave the machine while offline. */
function exceptions(standIns: StandIns): string {
  const entries = (process.env.no_proxy ?? process.env.NO_PROXY ?? "").split(/[,\s]+/);
  const domains = answeredDomains(standIns);
  const isHarmless = (entry: string): boolean => {
    const ending = entry.toLowerCase().replace(/^\*?\.?|(?<!:):\d+$/g, "");
    if (standIns.offlineBut && !isLoopback(ending)) return false;
    return !domains.some((domain) => domain.endsWith(ending) || liesInDomain(ending, domain));
  };
  return entries.filter(isHarmless).join();
}

function after(variable: string, addition: string): string {
  return `${process.env[variable] ?? ""} ${addition}`.trim();
}

/** Writes each language's trust file into `folder`. They keep what is trusted now, so other hosts go on working. */
export function prepareEnvironment(proxy: URL, authority: string, folder: string, standIns: StandIns): ProxyDetails {
  const write = (name: string, content: string | Uint8Array): string => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const system = contentsOf(SYSTEM_BUNDLES)[0] ?? rootCertificates.join("\n");
  const trusted = [authority, ...contentsOf(BUNDLE_VARIABLES.map((name) => process.env[name])), system].join("\n");
  const bundle = write("bundle.pem", trusted);
  write("psd-composite.ini", `curl.cainfo="${bundle}"\nopenssl.cafile="${bundle}"\n`);
  // Adobe's hosts have no plain HTTP, but the others do.
  const takesPlainHttp = standIns.stores || standIns.forwarded.length > 0 || standIns.offlineBut !== undefined;
  const java = [
    ...(takesPlainHttp ? [`-Dhttp.proxyHost=${proxy.hostname} -Dhttp.proxyPort=${proxy.port}`] : []),
    `-Dhttps.proxyHost=${proxy.hostname} -Dhttps.proxyPort=${proxy.port} -Djavax.net.ssl.trustStoreType=JKS`,
    `"-Djavax.net.ssl.trustStore=${write("trust.jks", javaTrustStore(trusted))}"`,
  ];
  const env = {
    HTTPS_PROXY: proxy.origin,
    https_proxy: proxy.origin,
    // Ruby reads only this one, for HTTPS too.
    http_proxy: proxy.origin,
    ...(takesPlainHttp && { HTTP_PROXY: proxy.origin }),
    NO_PROXY: exceptions(standIns),
    no_proxy: exceptions(standIns),
    ...Object.fromEntries(BUNDLE_VARIABLES.map((name) => [name, bundle])),
    NODE_EXTRA_CA_CERTS: write("node.pem", [authority, ...contentsOf([process.env.NODE_EXTRA_CA_CERTS])].join("\n")),
    NODE_OPTIONS: after("NODE_OPTIONS", `--require ${JSON.stringify(assetPath("dist", "use-proxy.cjs"))}`),
    JAVA_TOOL_OPTIONS: after("JAVA_TOOL_OPTIONS", java.join(" ")),
    // An empty entry stands for PHP's own folder.
    PHP_INI_SCAN_DIR: [process.env.PHP_INI_SCAN_DIR ?? "", folder].join(delimiter),
    ...(standIns.stores && standInCredentials(write)),
  };
  return { url: proxy.origin, certificate: write("authority.pem", authority), env };
}
