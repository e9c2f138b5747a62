import { extname } from "node:path";
import { validationError } from "../base/errors.js";
import { shownUrl } from "../base/secrets.js";
import { MediaType } from "../schema/outputs.js";

const BY_EXTENSION = { jpg: MediaType.jpeg, ...MediaType, tif: MediaType.tiff, psb: MediaType.psd };

/** The format that a file's name, or the last part of a URL, asks for. A URL without an extension gets the cloud's default. */
export function mediaTypeFor(path: string): (typeof MediaType)[keyof typeof MediaType] {
  const urlPath = /^\s*https?:\/*[^/?#]*([^?#]*)/i.exec(path)?.[1];
  const extension = extname(urlPath ?? path)
    .slice(1)
    .toLowerCase();
  if (urlPath !== undefined && extension === "") return MediaType.jpeg;
  if (Object.hasOwn(BY_EXTENSION, extension)) return BY_EXTENSION[extension as keyof typeof BY_EXTENSION];
  throw validationError(
    `Cannot tell the format of ${urlPath === undefined ? path : shownUrl(path)}: expected one of the extensions ${Object.keys(BY_EXTENSION).join(", ")}`,
  );
}
