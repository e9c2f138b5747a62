import { grow, heightOf, isEmpty, type Rect, rectAt, roundOut, translate, widthOf } from "../../base/rect.js";
import type { Picture } from "../../color/color-space.js";
import { decodeImage, describeImage } from "../../images/decode.js";
import { inkBounds } from "../../raster/raster.js";
import type { ArtworkContext } from "../context.js";
import { prepareTree, readSvg } from "./prepare.js";
import { settleTransform } from "./transforms.js";
import { childrenOf, element, everyNode, labelOf, markupOf, ownValue, SVG_NAMESPACE, type SvgNode } from "./tree.js";
import { DEFAULT_FONT_SIZE, fontSizeOf, lengthIn, viewBoxOf, viewportAround } from "./values.js";

// An SVG as a picture of a size. To draw any part of it at any scale, it is wrapped in an outer <svg> element.

export interface SvgArtwork {
  /** In points, of which a file that is measured in pixels has one to each. */
  width: number;
  height: number;
  /** Drawn to fill `frame`, whose edges may fall between pixels. */
  drawIn(frame: Rect): Promise<Picture>;
}

const POINTS_PER_PIXEL = 72 / 96;
const SHAPE = /^(path|rect|circle|ellipse|poly\w+|line|text|image|use)$/;
/** The longer side, in pixels, of the drawing in which the artwork's edges are found. */
const PROBE_SIDE = 2048;

/** The root's width or height, if it states one that does not depend on a page. CSS goes before the attribute. */
function statedSide(root: SvgNode, name: string): number | undefined {
  const lengths = [root.style.get(name), root.attributes.get(name)].map((value) =>
    lengthIn(value, Number.NaN, fontSizeOf(root)),
  );
  return lengths.find((length) => length !== undefined && length > 0);
}

/** In CSS pixels. */
async function viewportOf(root: SvgNode): Promise<Rect> {
  const [width, height, view] = [statedSide(root, "width"), statedSide(root, "height"), viewBoxOf(root)];
  if (width && height) return rectAt(0, 0, width, height);
  if (view) {
    const scale = width ? width / view[2] : height ? height / view[3] : 1;
    return rectAt(0, 0, view[2] * scale, view[3] * scale);
  }
  // The renderer measures the ink, so a speck at the origin makes it tell how far that reaches.
  const speck = element("rect", { width: 1, height: 1, style: "fill:black;visibility:visible" });
  const attributes = new Map([...root.attributes, ["xmlns", SVG_NAMESPACE]]);
  for (const name of ["width", "height"]) attributes.delete(name);
  const ink = await describeImage(Buffer.from(markupOf({ ...root, attributes, content: [...root.content, speck] })));
  // What is sized in percentages alone has no ink yet.
  const [across, down] = ink.width > 1 || ink.height > 1 ? [ink.width, ink.height] : viewportAround(root);
  return rectAt(0, 0, width ?? across, height ?? down);
}

/** The root as an element of a page of its own size, with its background and its transform. */
function pageOf(root: SvgNode, viewport: Rect, context: ArtworkContext): string {
  const { attributes, style } = root;
  const size = { width: viewport.right, height: viewport.bottom };
  settleTransform(root, context, viewport);
  const moved = element("g", { transform: attributes.get("transform") ?? "translate(0)" }, [root]);
  const background = style.get("background-color") ?? style.get("background");
  const paper = background ? [element("rect", { ...size, fill: "none" })] : [];
  paper[0]?.style.set("fill", background as string);
  for (const name of ["x", "y", "width", "height", "transform", "overflow"]) {
    attributes.delete(name);
    style.delete(name);
  }
  for (const [name, side] of Object.entries(size)) attributes.set(name, String(side));
  const page = element("g", { "font-size": DEFAULT_FONT_SIZE }, [...paper, moved]);
  return markupOf(page);
}

/** Draws `shown`, a part of the page, into `frame`. */
async function draw(page: string, shown: Rect, frame: Rect): Promise<Picture> {
  const bounds = roundOut(frame);
  const [across, down] = [widthOf(shown) / widthOf(frame), heightOf(shown) / heightOf(frame)];
  const viewBox = [
    shown.left + (bounds.left - frame.left) * across,
    shown.top + (bounds.top - frame.top) * down,
    widthOf(bounds) * across,
    heightOf(bounds) * down,
  ];
  const outer =
    `<svg xmlns="${SVG_NAMESPACE}" width="${widthOf(bounds)}" height="${heightOf(bounds)}" ` +
    `viewBox="${viewBox.join(" ")}" preserveAspectRatio="none">`;
  const { raster, space } = await decodeImage(Buffer.from(`${outer}${page}</svg>`));
  const moved = translate(raster.bounds, bounds.left, bounds.top);
  return { raster: { ...raster, bounds: moved }, space, pixelsPerInch: 72 };
}

/** The fewest groups that any shape lies in. */
function groupsAround(node: SvgNode): number {
  if (SHAPE.test(node.name)) return 0;
  return (
    Number(node.name === "g") +
    childrenOf(node).reduce((least, child) => Math.min(least, groupsAround(child)), Infinity)
  );
}

/** Photoshop allows half a unit for a stroke that is not there, once for the shapes and once for each group. */
function marginOf(root: SvgNode): number {
  const isStroked = everyNode(root).some((node) => node !== root && (ownValue(node, "stroke") ?? "none") !== "none");
  const groups = groupsAround(root);
  return ((Number.isFinite(groups) ? groups : 0) + (isStroked ? 0 : 1)) / 2;
}

/** What Photoshop shows of an SVG that states no size: the box around its artwork. */
async function artworkBox(page: string, viewport: Rect, margin: number): Promise<Rect> {
  const scale = PROBE_SIDE / Math.max(viewport.right, viewport.bottom);
  const probe = await draw(page, viewport, rectAt(0, 0, viewport.right * scale, viewport.bottom * scale));
  const ink = inkBounds(probe.raster);
  if (isEmpty(ink)) return viewport;
  const right = Math.min(viewport.right, ink.right / scale);
  const bottom = Math.min(viewport.bottom, ink.bottom / scale);
  return grow({ left: ink.left / scale, top: ink.top / scale, right, bottom }, margin);
}

/** Photoshop scales every stroke with the picture. Unscaled ones would bury a picture that is shown small. */
function scaleEveryStroke(root: SvgNode, { warn }: ArtworkContext): void {
  const unscaled = everyNode(root).filter((node) => ownValue(node, "vector-effect") === "non-scaling-stroke");
  for (const { style } of unscaled) style.set("vector-effect", "none");
  if (unscaled.length > 0)
    warn("approximated", `The non-scaling-stroke of ${labelOf(unscaled[0])} scales with the picture, as in Photoshop`);
}

/** `isPlaced` asks for it as Photoshop shows it in a smart object. A damaged file is an error. */
export async function openSvg(bytes: Uint8Array, isPlaced: boolean, context: ArtworkContext): Promise<SvgArtwork> {
  const styled = await readSvg(bytes, context);
  const { root } = styled;
  const isInPixels = !/\d(in|cm|mm|q|pt|pc|em)$/i.test(ownValue(root, "width") ?? ownValue(root, "height") ?? "");
  const margin = marginOf(root);
  await prepareTree(styled, context);
  if (isPlaced) scaleEveryStroke(root, context);
  const showsArtwork = isPlaced && viewBoxOf(root) && !statedSide(root, "width") && !statedSide(root, "height");
  const viewport = await viewportOf(root);
  const page = pageOf(root, viewport, context);
  const shown = showsArtwork ? await artworkBox(page, viewport, margin) : viewport;
  const scale = isInPixels ? 1 : POINTS_PER_PIXEL;
  return {
    width: widthOf(shown) * scale,
    height: heightOf(shown) * scale,
    drawIn: (frame) => draw(page, shown, frame),
  };
}
