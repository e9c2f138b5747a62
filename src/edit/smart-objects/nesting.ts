import type { Point } from "../../base/matrix.js";
import { cornersOf, mapPoint } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { areaOf, grow, heightOf, rectAt, widthOf } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import type { Picture } from "../../color/color-space.js";
import { emptyDocument } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import { writePixels } from "../../document/pixels.js";
import { saveDocument } from "../../document/save.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { polygonPath } from "../../raster/path.js";
import { cropRaster } from "../../raster/raster.js";
import type { Spot } from "../pictures/spot.js";
import { drawSpot, isUprightSpot, pictureFor, spotOn, WHOLE } from "../pictures/spot.js";
import { setVectorMask } from "../shapes/shapes.js";
import type { Content } from "./content.js";
import { pictureContent, rememberContent } from "./content.js";
import { idFrom, placeEntry } from "./files.js";

// A file that cannot simply take a frame's place goes, whole and movable, into a PSB of that frame's shape.

export interface Nesting {
  /** The frame's longer side on the canvas, in pixels. */
  placedSide: number;
  /** Whether the PSB has only the pixels that the canvas shows of it. Else it has as many as the picture. */
  isCompact: boolean;
}

export interface Nest {
  entry: LinkedFile;
  /** To draw the layer from. A compact PSB is sharper here than in its file, so that it is resampled only once. */
  content: Content;
}

/** A PSB gets at least this many pixels along its longer side, if the frame on the canvas has them. */
const LEAST_SIDE = 512;
/** A frame may be so many times its picture's area before the picture is reduced, to twice the size that is seen. */
const [MOST_PADDING, OVERSAMPLING] = [4, 2];

function canvasOf({ frame }: Spot, side: number): Rect {
  const scale = side / Math.max(widthOf(frame), heightOf(frame));
  const [width, height] = [widthOf(frame), heightOf(frame)].map((length) => Math.max(1, Math.round(length * scale)));
  return rectAt(0, 0, width, height);
}

/** The frame in the picture's own pixels. */
function ownCanvasOf({ width, height }: Content, { frame, matrix: [xx, xy, yx, yy] }: Spot): Rect {
  const sides = [(widthOf(frame) * width) / Math.hypot(xx, xy), (heightOf(frame) * height) / Math.hypot(yx, yy)];
  const [across, down] = sides.map((side) => Math.max(1, Math.round(side)));
  return rectAt(0, 0, across, down);
}

/** The picture keeps its own pixels, unless it has none, too few to be placed exactly, or far more than are of use. */
function drawnCanvasOf(content: Content, spot: Spot, { placedSide, isCompact }: Nesting): Rect {
  const own = ownCanvasOf(content, spot);
  const side = Math.max(own.right, own.bottom);
  const least = content.isVector ? placedSide : Math.min(placedSide, LEAST_SIDE);
  if (content.isVector || side < least) return canvasOf(spot, least);
  const isCostly = !isUprightSpot(spot) || areaOf(own) > MOST_PADDING * content.width * content.height;
  return isCompact && isCostly && side > OVERSAMPLING * placedSide ? canvasOf(spot, OVERSAMPLING * placedSide) : own;
}

function nestingDocument(
  entry: LinkedFile,
  content: Content,
  source: Picture,
  spot: Spot,
  canvas: Rect,
  pixelsPerInch: number,
): PsdDocument {
  const document = emptyDocument(canvas, source.space, pixelsPerInch);
  document.update({ header: { ...document.header, large: true } });
  const layer = document.insert(document.createLayer(entry.name));
  const matrix = spotOn(spot, canvas);
  const onCanvas = (box: Rect): Point[] => cornersOf(box).map((corner) => mapPoint(matrix, corner));
  addLinkedFile(document, entry);
  placeEntry(layer, entry, content, onCanvas(WHOLE));
  // A designer who moves the picture finds pixels there, as far as a move would bring any into the frame.
  const reach = grow(canvas, 2 * Math.max(canvas.right, canvas.bottom));
  writePixels(layer, drawSpot(source.raster, matrix, reach), false);
  if (spot.part) {
    const path = polygonPath(onCanvas(spot.part));
    setVectorMask(layer, { startsFilled: false, components: [{ operation: "unite", rule: "evenodd", path }] });
  }
  return document;
}

export async function nested(entry: LinkedFile, content: Content, spot: Spot, nesting: Nesting): Promise<Nest> {
  const drawn = drawnCanvasOf(content, spot, nesting);
  const compactSide = Math.max(LEAST_SIDE, nesting.placedSide);
  const isReduced = nesting.isCompact && Math.max(drawn.right, drawn.bottom) > compactSide;
  const saved = isReduced ? canvasOf(spot, compactSide) : drawn;
  const source = await pictureFor(content, spotOn(spot, drawn));
  const [xx, xy] = spotOn(spot, saved);
  const pixelsPerInch = (content.pixelsPerInch * Math.hypot(xx, xy)) / content.width;
  const pictureOn = (canvas: Rect): Picture => {
    const raster = cropRaster(drawSpot(source.raster, spotOn(spot, canvas), canvas, spot.part), canvas);
    return { raster, space: source.space, pixelsPerInch };
  };
  const sharp = pictureOn(drawn);
  const asSaved = (): Picture => (isReduced ? pictureOn(saved) : sharp);
  const data = Span.deferred(() => {
    const document = nestingDocument(entry, content, source, spot, saved, pixelsPerInch);
    return saveDocument(document, asSaved().raster, () => {}).toBytes();
  });
  const shown = { ...pictureContent(sharp, content.warnings), width: saved.right, height: saved.bottom };
  rememberContent(data, { ...shown, picture: async () => asSaved() });
  const name = `${entry.name.replace(/\.[^.]*$/, "")}.psb`;
  return { entry: { id: idFrom(entry.id), name, fileType: "8BPB", data }, content: shown };
}
