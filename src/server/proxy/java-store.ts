import { createHash } from "node:crypto";
import { ByteWriter } from "../../psd/byte-writer.js";

const MAGIC = 0xfeedfeed;
const VERSION = 2;
const TRUSTED_CERTIFICATE = 2;
/** Java's usual one. It only guards the file's checksum, and reading needs none. */
const PASSWORD = "changeit";
/** The format puts these words into the checksum. */
const SALT = "Mighty Aphrodite";

/** The certificates of a PEM bundle as a JKS trust store, since Java reads no PEM. */
export function javaTrustStore(bundle: string): Uint8Array {
  const found = [...bundle.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)/g)];
  const writer = new ByteWriter().u32(MAGIC).u32(VERSION).u32(found.length);
  const text = (value: string): ByteWriter => writer.u16(value.length).bytes(Buffer.from(value));
  for (const [index, [, base64]] of found.entries()) {
    const certificate = Buffer.from(base64, "base64");
    writer.u32(TRUSTED_CERTIFICATE);
    // Its alias, and then its date.
    text(`certificate-${index}`).zeros(8);
    text("X.509").u32(certificate.length).bytes(certificate);
  }
  const body = writer.toBytes();
  const checksum = createHash("sha1").update(Buffer.from(PASSWORD, "utf16le").swap16()).update(SALT).update(body);
  return Buffer.concat([body, checksum.digest()]);
}
