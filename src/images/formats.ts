import { latin1Text } from "../base/buffers.js";
import type { Span } from "../base/span.js";

// A file's type is told by its bytes, never by its name.

const SIGNATURES = {
  psd: /^8BPS/,
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  webp: /^RIFF....WEBP/s,
  gif: /^GIF8/,
  bmp: /^BM.{12}[(48l|]\0{3}/s,
  heif: /^....ftyp/s,
  pdf: /%PDF-/,
  svg: /<svg|^\W*(\?xml|!--|!DOCTYPE svg)/,
};

export type FormatName = keyof typeof SIGNATURES | "unknown";

export function formatNameOf(data: Span): FormatName {
  const start = latin1Text(data.slice(0, 1024).bytes());
  const found = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start));
  return (found?.[0] as FormatName | undefined) ?? "unknown";
}
