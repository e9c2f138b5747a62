import { createHash } from "node:crypto";
import type { Span } from "../base/span.js";
import { piecesOf } from "../storage/files.js";

/** 132 bits of SHA-256, in characters that suit a file's name. */
export function digestOf(data: string | Span): string {
  const hash = createHash("sha256");
  for (const piece of typeof data === "string" ? [data] : piecesOf(data)) hash.update(piece);
  return hash.digest("base64url").slice(0, 22);
}
