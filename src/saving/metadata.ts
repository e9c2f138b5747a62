import { heightOf, rectAt, widthOf } from "../base/rect.js";
import { colorSpace, type Picture, whiteOf } from "../color/color-space.js";
import { convertPicture } from "../color/convert.js";
import { profileName } from "../color/icc.js";
import type { PsdDocument } from "../document/document.js";
import { writeJpeg } from "../images/encode.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { withExifFacts } from "../psd/exif.js";
import { FILE_MODES } from "../psd/records.js";
import { ResourceId } from "../psd/resources.js";
import { escapedXml, textLayersXml, withXmpProperty } from "../psd/xmp.js";
import { flatten } from "../raster/field.js";
import { resizeRaster } from "../raster/resample.js";
import { hasSoundText, readText } from "../text/stored-text.js";

// XMP, EXIF and the thumbnail repeat things about the picture. After an edit they must not tell of the old one.

/** What a picture is as it is written, which for a flat file may be other than its document. */
export type PictureFacts = Pick<Picture, "space" | "pixelsPerInch"> & { width: number; height: number; mode: number };

const THUMBNAIL_SIDE = 160;
const THUMBNAIL_QUALITY = 80;

function textLayersOf(document: PsdDocument): { name: string; words: string }[] {
  const layers = document.descendants().filter(hasSoundText).reverse();
  return layers.map((layer) => ({ name: layer.name, words: readText(layer).content }));
}

/** Undefined while the document has the profile that it was opened with. */
function newProfileName(document: PsdDocument, { space }: PictureFacts): string | undefined {
  const old = document.opened?.file.resources.find(({ id }) => id === ResourceId.profile)?.data.bytes();
  if (Buffer.compare(old ?? new Uint8Array(0), space.profile ?? new Uint8Array(0)) === 0) return undefined;
  return (space.profile && profileName(space.profile)) ?? "";
}

export function freshXmp(document: PsdDocument, facts: PictureFacts): Uint8Array | undefined {
  const old = document.resource(ResourceId.xmp)?.bytes();
  if (!old) return undefined;
  const [texts, profile] = [textLayersOf(document), newProfileName(document, facts)];
  const resolution = `${Math.round(facts.pixelsPerInch * 10_000)}/10000`;
  const properties = {
    "photoshop:TextLayers": texts.length > 0 ? textLayersXml(texts) : undefined,
    "photoshop:ColorMode": String(facts.mode),
    "exif:PixelXDimension": String(facts.width),
    "exif:PixelYDimension": String(facts.height),
    "tiff:ImageWidth": String(facts.width),
    "tiff:ImageLength": String(facts.height),
    "tiff:XResolution": resolution,
    "tiff:YResolution": resolution,
    "tiff:ResolutionUnit": "2",
    "xmp:Thumbnails": undefined,
    ...(profile !== undefined && {
      "photoshop:ICCProfile": profile ? escapedXml(profile) : undefined,
      "exif:ColorSpace": profile.startsWith("sRGB") ? "1" : "65535",
    }),
  };
  // Latin-1 carries every byte through unchanged, whatever the packet's own encoding.
  const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
  const packet = Object.entries(properties).reduce(
    (xmp, [name, contents]) => withXmpProperty(xmp, name, contents && asBytes(contents)),
    Buffer.from(old).toString("latin1"),
  );
  return Buffer.from(packet, "latin1");
}

export function freshExif(document: PsdDocument, facts: PictureFacts): Uint8Array | undefined {
  const old = document.resource(ResourceId.exif)?.bytes();
  return old && withExifFacts(old, { ...facts, isSrgb: newProfileName(document, facts)?.startsWith("sRGB") });
}

export function factsOf(
  { raster, space, pixelsPerInch }: Picture,
  mode: keyof typeof FILE_MODES = space.model,
): PictureFacts {
  return {
    width: widthOf(raster.bounds),
    height: heightOf(raster.bounds),
    space,
    pixelsPerInch,
    mode: FILE_MODES[mode],
  };
}

/** The thumbnail resource: a header, then a JPEG. */
export async function thumbnailOf(picture: Picture): Promise<Uint8Array> {
  const { bounds } = picture.raster;
  const scale = Math.min(1, THUMBNAIL_SIDE / Math.max(widthOf(bounds), heightOf(bounds)));
  const [width, height] = [widthOf(bounds), heightOf(bounds)].map((side) => Math.max(1, Math.round(side * scale)));
  const small = resizeRaster(picture.raster, rectAt(0, 0, width, height), "bilinear");
  const raster = flatten(small, whiteOf(picture.space), picture.space.depth);
  const jpeg = await writeJpeg(convertPicture({ ...picture, raster }, colorSpace("rgb", 8)), {
    quality: THUMBNAIL_QUALITY,
  });
  const rowBytes = (3 * width + 3) & ~3;
  const header = new ByteWriter()
    .u32(1)
    .u32(width)
    .u32(height)
    .u32(rowBytes)
    .u32(rowBytes * height)
    .u32(jpeg.length);
  return header.u16(24).u16(1).bytes(jpeg).toBytes();
}
