// Two readers of PSDs that share no code with us or with each other. Each throws if it cannot open a file.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { ImageMagick, initializeImageMagick, MagickFormat } from "@imagemagick/magick-wasm";
import { initializeCanvas, readPsd } from "ag-psd";

initializeCanvas(undefined, (width, height) => ({ width, height, data: new Uint8ClampedArray(4 * width * height) }));
await initializeImageMagick(
  readFileSync(createRequire(import.meta.url).resolve("@imagemagick/magick-wasm/magick.wasm")),
);

export const READERS = {
  "ag-psd": (bytes) => void readPsd(bytes, { useImageData: true, skipThumbnail: true }),
  ImageMagick: (bytes) =>
    ImageMagick.readCollection(bytes, bytes[5] === 2 ? MagickFormat.Psb : MagickFormat.Psd, () => {}),
};

/** Why a reader cannot open a file; undefined if it can. */
export function refusalOf(reader, bytes) {
  try {
    return READERS[reader](bytes);
  } catch (error) {
    return error.message;
  }
}
