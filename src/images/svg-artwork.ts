import { grow, heightOf, isEmpty, type Rect, rectAt, roundOut, translate, widthOf } from "../base/rect.js";
import type { Picture } from "../color/color-space.js";
import { inkBounds } from "../raster/raster.js";
import { decodeImage, describeImage } from "./decode.js";

// An SVG as Photoshop places it. To draw any part of it at any scale, it is wrapped in an outer <svg> element.

export interface SvgArtwork {
  /** In points. */
  width: number;
  height: number;
  /** Drawn to fill `frame`, whose edges may fall between pixels. */
  drawIn(frame: Rect): Promise<Picture>;
}

/** The file cut at its root element's start tag. */
interface Source {
  prolog: string;
  attributes: Map<string, string>;
  body: string;
}

const POINTS_PER_UNIT: Record<string, number> = { px: 1, pt: 1, pc: 12, em: 12, in: 72, cm: 72 / 2.54, mm: 72 / 25.4 };
const COMMENT_OR_ROOT = /<!--.*?-->|<svg((?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*>/gs;
const ATTRIBUTE = /([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;
/** Photoshop scales every stroke with the picture. Unscaled ones would bury a picture that is shown small. */
const UNSCALED_STROKE = /(vector-effect\s*[=:]\s*["']?)non-scaling-stroke/g;
/** The longer side, in pixels, of the drawing in which the artwork's edges are found. */
const PROBE_SIDE = 2048;

/** Undefined for a file that is compressed, in UTF-16, or empty. Latin-1 carries any other encoding through. */
function sourceOf(bytes: Uint8Array): Source | undefined {
  const text = Buffer.from(bytes).toString("latin1").replace(UNSCALED_STROKE, "$1none");
  for (const { 0: tag, 1: list, index } of text.matchAll(COMMENT_OR_ROOT)) {
    if (list === undefined) continue;
    const attributes = new Map([...list.matchAll(ATTRIBUTE)].map(([, name, quoted]) => [name, quoted]));
    return { prolog: text.slice(0, index), attributes, body: text.slice(index + tag.length) };
  }
  return undefined;
}

function lengthOf({ attributes }: Source, name: string): number | undefined {
  const [, number, unit] = /^.\s*([\d.]+(?:e[+-]?\d+)?)([a-z]*)\s*.$/.exec(attributes.get(name) ?? "") ?? [];
  const points = Number(number) * POINTS_PER_UNIT[unit || "px"];
  return points > 0 && points < Infinity ? points : undefined;
}

function viewBoxSize({ attributes }: Source): [number, number] | undefined {
  const numbers = attributes.get("viewBox")?.slice(1, -1).trim() ?? "";
  const [, , width, height] = numbers.split(/[\s,]+/).map(Number);
  return width > 0 && height > 0 && width + height < Infinity ? [width, height] : undefined;
}

/** Draws `shown`, a part of a picture that fills `viewport`, into `frame`. */
async function draw(source: Source, viewport: Rect, shown: Rect, frame: Rect): Promise<Picture> {
  const bounds = roundOut(frame);
  const [across, down] = [widthOf(shown) / widthOf(frame), heightOf(shown) / heightOf(frame)];
  const viewBox = [
    shown.left + (bounds.left - frame.left) * across,
    shown.top + (bounds.top - frame.top) * down,
    widthOf(bounds) * across,
    heightOf(bounds) * down,
  ];
  const outer =
    `<svg xmlns="http://www.w3.org/2000/svg" width="${widthOf(bounds)}" height="${heightOf(bounds)}" ` +
    `viewBox="${viewBox.join(" ")}" preserveAspectRatio="none">`;
  const place = { x: '"0"', y: '"0"', width: `"${viewport.right}"`, height: `"${viewport.bottom}"` };
  const attributes = [...new Map([...source.attributes, ...Object.entries(place)])].map((pair) => pair.join("="));
  const text = `${source.prolog}${outer}<svg ${attributes.join(" ")}>${source.body}</svg>`;
  const { raster, space } = await decodeImage(Buffer.from(text, "latin1"));
  const moved = translate(raster.bounds, bounds.left, bounds.top);
  return { raster: { ...raster, bounds: moved }, space, pixelsPerInch: 72 };
}

/** Photoshop allows half a unit for a stroke that is not there, once for the shapes and once for each group. */
function marginOf({ body }: Source): number {
  let [depth, shallowest] = [0, Infinity];
  for (const [tag] of body.matchAll(/<\/g>|<g\b[^<>]*>|<(?:path|rect|circle|ellipse|poly|line\b|text|image|use)/g)) {
    if (tag === "</g>") depth--;
    else if (!tag.startsWith("<g")) shallowest = Math.min(shallowest, depth);
    else if (!tag.endsWith("/>")) depth++;
  }
  const isStroked = /\bstroke\s*[=:]\s*["']?(?!none)[#\w]/.test(body);
  return ((Number.isFinite(shallowest) ? Math.max(0, shallowest) : 0) + (isStroked ? 0 : 1)) / 2;
}

/** What Photoshop shows of an SVG that states no size: the box around its artwork. */
async function artworkBox(source: Source, viewport: Rect): Promise<Rect> {
  const scale = PROBE_SIDE / Math.max(viewport.right, viewport.bottom);
  const probe = await draw(source, viewport, viewport, rectAt(0, 0, viewport.right * scale, viewport.bottom * scale));
  const ink = inkBounds(probe.raster);
  if (isEmpty(ink)) return viewport;
  const right = Math.min(viewport.right, ink.right / scale);
  const bottom = Math.min(viewport.bottom, ink.bottom / scale);
  return grow({ left: ink.left / scale, top: ink.top / scale, right, bottom }, marginOf(source));
}

/** Undefined for an SVG whose size only its renderer can tell. A damaged one is an error. */
export async function openSvgArtwork(bytes: Uint8Array): Promise<SvgArtwork | undefined> {
  // This also makes sure that the patterns above only meet well-formed XML.
  await describeImage(bytes);
  const source = sourceOf(bytes);
  if (!source) return undefined;
  const [width, height, view] = [lengthOf(source, "width"), lengthOf(source, "height"), viewBoxSize(source)];
  const scale = view && (width ? width / view[0] : height ? height / view[1] : 1);
  const size = width && height ? [width, height] : scale && view.map((side) => side * scale);
  if (!size) return undefined;
  const viewport = rectAt(0, 0, size[0], size[1]);
  const shown = width || height ? viewport : await artworkBox(source, viewport);
  return { width: widthOf(shown), height: heightOf(shown), drawIn: (frame) => draw(source, viewport, shown, frame) };
}
