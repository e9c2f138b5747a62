import { latin1Text } from "../base/buffers.js";
import { JobError } from "../base/errors.js";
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
  heif: /^....ftyp(avi[fs]|he[iv][cxms]|m[is]f[12])/s,
  pdf: /%PDF-/,
  svg: /<(\w+:)?svg|^\W*(\?xml|!--|!DOCTYPE svg)/,
};

export type FormatName = keyof typeof SIGNATURES | "unknown";

export function formatNameOf(data: Span): FormatName {
  const start = latin1Text(data.slice(0, 1024).bytes());
  const found = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start));
  return (found?.[0] as FormatName | undefined) ?? "unknown";
}

/** `got` is such as "an empty file". */
export function notAPicture(got: string): JobError {
  const expected = "a PSD, PSB, JPEG, PNG, TIFF, WebP, AVIF, HEIC, GIF, BMP or SVG file";
  return new JobError("invalid_file_type", `Not a picture: expected ${expected}, got ${got}`);
}

/** For a sound file. `kind` is such as "A TIFF of signed samples". */
export function notTaken(kind: string, remedy: string): JobError {
  return new JobError("unsupported_file_type", `${kind} is a kind of picture that we do not take: ${remedy}`);
}

/** Also one that is compressed or in UTF-16, which no signature tells. */
export function maybeSvg(data: Span): boolean {
  const start = latin1Text(data.slice(0, 4).bytes());
  const format = formatNameOf(data);
  return (
    format === "svg" ||
    (format === "unknown" && ["\x1f\x8b", "\xff\xfe<", "\xfe\xff\0<"].some((mark) => start.startsWith(mark)))
  );
}
