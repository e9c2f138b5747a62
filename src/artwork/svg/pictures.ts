import { bufferOf } from "../../base/buffers.js";
import { Span } from "../../base/span.js";
import { colorSpace } from "../../color/color-space.js";
import { convertPicture } from "../../color/convert.js";
import { decodeImage, isPlainPicture } from "../../images/decode.js";
import { formatNameOf } from "../../images/formats.js";
import { writePng } from "../../images/png.js";
import type { ArtworkContext } from "../context.js";
import { throughLink } from "./links.js";
import type { SvgNode } from "./tree.js";

// The renderer reads only PNG, JPEG and SVG, from the file itself, and neither turns them upright nor heeds a profile.

/** Gives an SVG inside another as one that stands alone. */
export type Nester = (bytes: Uint8Array) => Promise<string>;

function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:image/${type};base64,${bufferOf(bytes).toString("base64")}`;
}

async function readableUrl(bytes: Uint8Array, nest: Nester): Promise<string> {
  const format = formatNameOf(Span.of(bytes));
  if (format === "svg") return dataUrl("svg+xml", Buffer.from(await nest(bytes)));
  if ((format === "png" || format === "jpeg") && (await isPlainPicture(bytes))) return dataUrl(format, bytes);
  return dataUrl("png", await writePng(convertPicture(await decodeImage(bytes), colorSpace("rgb", 8)), 1));
}

/** Puts the picture of each `image` and `feImage` into its link. */
export async function embedPictures(nodes: readonly SvgNode[], context: ArtworkContext, nest: Nester): Promise<void> {
  const urls = new Map<string, string | undefined>();
  for (const { attributes } of nodes.filter(({ name }) => name === "image" || name === "feImage")) {
    const link = attributes.get("href") ?? "";
    if (/^\s*(#|$)/.test(link)) continue;
    if (!urls.has(link))
      urls.set(link, await throughLink(link, "picture", context, (bytes) => readableUrl(bytes, nest)));
    const url = urls.get(link);
    if (url) attributes.set("href", url);
    else attributes.delete("href");
  }
}
