import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { type Bytes, Refusal } from "./call.js";

export interface Summer {
  update(bytes: Uint8Array): unknown;
  digest(): Buffer;
}

const DROPBOX_BLOCK_BYTES = 4 << 20;

function crcSummer(module: string): Summer {
  const { buf }: typeof import("crc-32") = createRequire(import.meta.url)(module);
  let sum = 0;
  return {
    update(bytes: Uint8Array): void {
      sum = buf(bytes, sum);
    },
    digest: () => Buffer.from((sum >>> 0).toString(16).padStart(8, "0"), "hex"),
  };
}

/** Dropbox's content hash: the SHA-256 of the SHA-256 of each block. */
function dropboxSummer(): Summer {
  const whole = createHash("sha256");
  let [block, filled] = [createHash("sha256"), 0];
  const endBlock = (): void => {
    if (filled > 0) whole.update(block.digest());
    [block, filled] = [createHash("sha256"), 0];
  };
  return {
    update(bytes: Uint8Array): void {
      for (let start = 0; start < bytes.length; ) {
        const piece = bytes.subarray(start, start + DROPBOX_BLOCK_BYTES - filled);
        block.update(piece);
        start += piece.length;
        filled += piece.length;
        if (filled === DROPBOX_BLOCK_BYTES) endBlock();
      }
    },
    digest(): Buffer {
      endBlock();
      return whole.digest();
    },
  };
}

export const SUMMERS = {
  md5: (): Summer => createHash("md5"),
  sha1: (): Summer => createHash("sha1"),
  sha256: (): Summer => createHash("sha256"),
  crc32: (): Summer => crcSummer("crc-32"),
  crc32c: (): Summer => crcSummer("crc-32/crc32c.js"),
  dropbox: dropboxSummer,
};
export type Algorithm = keyof typeof SUMMERS;

/** The same bytes, which end in a refusal unless they have the checksum. That is asked for last, as a trailer has it. */
export async function* checked(bytes: Bytes, algorithm: Algorithm, base64: () => string | undefined): Bytes {
  const summer = SUMMERS[algorithm]();
  for await (const chunk of bytes) {
    summer.update(chunk);
    yield chunk;
  }
  const expected = base64();
  if (expected !== undefined && summer.digest().toString("base64") !== expected)
    throw new Refusal("badDigest", `The ${algorithm} checksum that was sent is not that of the bytes`);
}

/** As `checked`, for a checksum that is known beforehand if there is one. */
export function checkedIfGiven(bytes: Bytes, algorithm: Algorithm, base64: string | undefined): Bytes {
  return base64 ? checked(bytes, algorithm, () => base64) : bytes;
}
