import { generateKeyPair, randomBytes } from "node:crypto";
import { promisify } from "node:util";
import forge from "node-forge";
import { ADOBE_HOSTS } from "../../base/adobe-hosts.js";

const { asn1, pki } = forge;

const DAY_MS = 24 * 3600 * 1000;
const VALID_DAYS = 365;
const NAME_CONSTRAINTS = "2.5.29.30";
const GeneralName = { dns: 2, address: 7 };

/** In PEM. The authority's own key is dropped once it has signed, so nothing else can ever be signed with it. */
export interface Credentials {
  authority: string;
  certificate: string;
  key: string;
}

async function newKey(): Promise<{ pem: string; own: forge.pki.rsa.PrivateKey; shared: forge.pki.rsa.PublicKey }> {
  const { privateKey } = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
  const own = pki.privateKeyFromPem(pem);
  return { pem, own, shared: pki.setRsaPublicKey(own.n, own.e) };
}

/** Permits Adobe's names, and excludes every IPv4 and IPv6 address. */
function nameConstraints(): forge.asn1.Asn1 {
  const sequence = (items: forge.asn1.Asn1[]): forge.asn1.Asn1 =>
    asn1.create(asn1.Class.UNIVERSAL, asn1.Type.SEQUENCE, true, items);
  const subtrees = (tag: number, kind: number, names: readonly string[]): forge.asn1.Asn1 => {
    const items = names.map((name) => sequence([asn1.create(asn1.Class.CONTEXT_SPECIFIC, kind, false, name)]));
    return asn1.create(asn1.Class.CONTEXT_SPECIFIC, tag, true, items);
  };
  const everyAddress = ["\0".repeat(8), "\0".repeat(32)];
  return sequence([subtrees(0, GeneralName.dns, ADOBE_HOSTS), subtrees(1, GeneralName.address, everyAddress)]);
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

/** A new authority that is good for Adobe's hosts alone, and its certificate for them. */
export async function makeCredentials(): Promise<Credentials> {
  const [authorityKey, hostKey] = await Promise.all([newKey(), newKey()]);
  const authority = unsigned(`psd-composite mock ${randomBytes(4).toString("hex")}`, authorityKey.shared);
  authority.setExtensions([
    { name: "basicConstraints", critical: true, cA: true, pathLenConstraint: 0 },
    { name: "keyUsage", critical: true, keyCertSign: true },
    { name: "subjectKeyIdentifier" },
    { id: NAME_CONSTRAINTS, critical: true, value: nameConstraints() },
  ]);
  const host = unsigned(ADOBE_HOSTS[0], hostKey.shared);
  host.setExtensions([
    { name: "keyUsage", critical: true, digitalSignature: true, keyEncipherment: true },
    { name: "extKeyUsage", serverAuth: true },
    { name: "subjectAltName", altNames: ADOBE_HOSTS.map((value) => ({ type: GeneralName.dns, value })) },
    { name: "authorityKeyIdentifier", keyIdentifier: authority.generateSubjectKeyIdentifier().getBytes() },
  ]);
  for (const certificate of [authority, host]) {
    certificate.setIssuer(authority.subject.attributes);
    certificate.sign(authorityKey.own, forge.md.sha256.create());
  }
  return { authority: pki.certificateToPem(authority), certificate: pki.certificateToPem(host), key: hostKey.pem };
}
