import { generateKeyPair, randomBytes } from "node:crypto";
import { createSecureContext, type SecureContext } from "node:tls";
import { promisify } from "node:util";
import { LRUCache } from "lru-cache";
import forge from "node-forge";
import { liesInDomain } from "./names.js";

const { asn1, pki } = forge;

const DAY_MS = 24 * 3600 * 1000;
const VALID_DAYS = 365;
const NAME_CONSTRAINTS = "2.5.29.30";
const GeneralName = { dns: 2, address: 7 };

/** Its key stays in this process's memory. */
export interface Authority {
  /** In PEM. */
  certificate: string;
  /** What the proxy shows as a host. Throws for one outside the authority's domains. */
  contextFor(host: string): SecureContext;
}

async function newKey(): Promise<{ pem: string; own: forge.pki.rsa.PrivateKey; shared: forge.pki.rsa.PublicKey }> {
  const { privateKey } = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
  const own = pki.privateKeyFromPem(pem);
  return { pem, own, shared: pki.setRsaPublicKey(own.n, own.e) };
}

/** Permits the domains, and excludes every IPv4 and IPv6 address. */
function nameConstraints(domains: readonly string[]): forge.asn1.Asn1 {
  const sequence = (items: forge.asn1.Asn1[]): forge.asn1.Asn1 =>
    asn1.create(asn1.Class.UNIVERSAL, asn1.Type.SEQUENCE, true, items);
  const subtrees = (tag: number, kind: number, names: readonly string[]): forge.asn1.Asn1 => {
    const items = names.map((name) => sequence([asn1.create(asn1.Class.CONTEXT_SPECIFIC, kind, false, name)]));
    return asn1.create(asn1.Class.CONTEXT_SPECIFIC, tag, true, items);
  };
  const everyAddress = ["\0".repeat(8), "\0".repeat(32)];
  return sequence([subtrees(0, GeneralName.dns, domains), subtrees(1, GeneralName.address, everyAddress)]);
}

function unsigned(name: string, key: forge.pki.rsa.PublicKey): forge.pki.Certificate {
  const certificate = pki.createCertificate();
  certificate.publicKey = key;
  certificate.serialNumber = `01${randomBytes(15).toString("hex")}`;
  certificate.validity.notBefore = new Date(Date.now() - DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + VALID_DAYS * DAY_MS);
  certificate.setSubject([{ name: "commonName", value: name }]);
  return certificate;
}

/** A new authority that is good for those domains alone. */
export async function makeAuthority(domains: readonly string[]): Promise<Authority> {
  const [authorityKey, hostKey] = await Promise.all([newKey(), newKey()]);
  const authority = unsigned(`psd-composite mock ${randomBytes(4).toString("hex")}`, authorityKey.shared);
  authority.setExtensions([
    { name: "basicConstraints", critical: true, cA: true, pathLenConstraint: 0 },
    { name: "keyUsage", critical: true, keyCertSign: true },
    { name: "subjectKeyIdentifier" },
    { id: NAME_CONSTRAINTS, critical: true, value: nameConstraints(domains) },
  ]);
  const signed = (certificate: forge.pki.Certificate): string => {
    certificate.setIssuer(authority.subject.attributes);
    certificate.sign(authorityKey.own, forge.md.sha256.create());
    return pki.certificateToPem(certificate);
  };
  // A bucket's name is a part of its host's, so certificates are made as they are asked for.
  const newContext = (name: string): SecureContext => {
    if (!domains.some((domain) => liesInDomain(name, domain)))
      throw new Error(`The mock has no certificate for ${name}. If that is in a new region of S3, set AWS_REGION`);
    const host = unsigned("psd-composite stand-in", hostKey.shared);
    host.setExtensions([
      { name: "keyUsage", critical: true, digitalSignature: true, keyEncipherment: true },
      { name: "extKeyUsage", serverAuth: true },
      { name: "subjectAltName", altNames: [{ type: GeneralName.dns, value: name }] },
      { name: "authorityKeyIdentifier", keyIdentifier: authority.generateSubjectKeyIdentifier().getBytes() },
    ]);
    return createSecureContext({ cert: signed(host), key: hostKey.pem });
  };
  const contexts = new LRUCache<string, SecureContext>({ max: 1000, memoMethod: newContext });
  return { certificate: signed(authority), contextFor: (host) => contexts.memo(host) };
}
