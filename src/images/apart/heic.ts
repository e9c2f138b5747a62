import { createRequire } from "node:module";
import { NEEDS_PACKAGE, type RgbaPixels } from "./protocol.js";

interface HeifImage {
  is_primary(): boolean;
  get_width(): number;
  get_height(): number;
  display(room: RgbaPixels, done: (filled: RgbaPixels | null) => void): void;
  free(): void;
}

interface Decoder {
  /** It frees the file that it had before. */
  decode(bytes: Uint8Array): HeifImage[];
}

let decoder: Decoder | undefined;

function loadDecoder(): Decoder {
  const require = createRequire(import.meta.url);
  try {
    return new (require("libheif-js/wasm-bundle").HeifDecoder)();
  } catch {
    throw new Error(NEEDS_PACKAGE.heic);
  }
}

export async function decodeHeic(bytes: Uint8Array): Promise<RgbaPixels> {
  decoder ??= loadDecoder();
  const images = decoder.decode(bytes);
  try {
    const image = images.find((each) => each.is_primary()) ?? images[0];
    if (!image) throw new Error("it holds no picture");
    const [width, height] = [image.get_width(), image.get_height()];
    const room = { data: new Uint8Array(4 * width * height), width, height };
    if (!(await new Promise((resolve) => image.display(room, resolve))))
      throw new Error("its pixels cannot be decoded");
    return room;
  } finally {
    for (const image of images) image.free();
  }
}
