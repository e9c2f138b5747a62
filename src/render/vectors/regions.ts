import type { Matrix } from "../../base/matrix.js";
import { type Rect, roundOut } from "../../base/rect.js";
import type { ShapeStroke, VectorMask } from "../../document/vectors.js";
import { VectorMaskFlag } from "../../document/vectors.js";
import type { PathComponent } from "../../psd/paths.js";
import type { Field } from "../../raster/field.js";
import { flattenPath, polygonBounds, type Subpath } from "../../raster/path.js";
import { type InsideTest, obeys, type Polygon } from "../../raster/polygon-fill.js";
import { sampledField, shapePolygons } from "../../raster/sampled-fill.js";
import { strokePolygons } from "../../raster/stroke.js";

/** A vector mask as it is drawn. */
export interface AlignedMask extends VectorMask {
  /** How Align Edges has stretched the outline. The stroke stretches with it. */
  stretch?: Matrix;
}

/** Coverage that is `outside` (0 or 1) everywhere beyond `bounds`. */
export interface Region {
  field: Field;
  bounds: Rect;
  outside: number;
  /** `bounds` before they were rounded to pixels. */
  box: Rect;
}

/** Whether a point is in a shape together with its stroke, and whether it is in the part that the stroke leaves. */
interface Membership {
  outer: boolean;
  inner: boolean;
}

function regionOf(outlines: Polygon[][], isInside: InsideTest): Region {
  const box = polygonBounds(outlines.flat());
  const outside = Number(isInside(new Int32Array(outlines.length)));
  return { field: sampledField(outlines, isInside), bounds: roundOut(box), outside, box };
}

function combine(operation: PathComponent["operation"], a: Membership, b: Membership): Membership {
  if (operation === "unite") return { outer: a.outer || b.outer, inner: a.inner || b.inner };
  if (operation === "intersect") return { outer: a.outer && b.outer, inner: a.inner && b.inner };
  if (operation === "subtract") return { outer: a.outer && !b.inner, inner: a.inner && !b.outer };
  return combine("unite", combine("subtract", a, b), combine("subtract", b, a));
}

/** Joins the components in order. A first one that takes away does so from the whole canvas. */
function combineAll(
  { components, startsFilled, flags }: VectorMask,
  memberOf: (index: number) => Membership,
): Membership {
  const first = components[0]?.operation;
  const filled = first ? first === "subtract" || first === "intersect" : startsFilled;
  let result = { outer: filled, inner: filled };
  for (let i = 0; i < components.length; i++) result = combine(components[i].operation, result, memberOf(i));
  return flags & VectorMaskFlag.inverted ? { outer: !result.inner, inner: !result.outer } : result;
}

export function maskRegion(mask: VectorMask): Region {
  const outlines = mask.components.map(({ path }) => shapePolygons(path));
  return regionOf(outlines, (windings) => {
    const memberOf = (i: number): Membership => {
      const inside = obeys(mask.components[i].rule, windings[i]);
      return { outer: inside, inner: inside };
    };
    return combineAll(mask, memberOf).outer;
  });
}

/** 1 if the subpath has what it encloses on its right, else -1. */
function handedness(subpath: Subpath): number {
  const [points] = flattenPath([subpath]);
  const area = points.reduce((sum, a, i) => {
    const b = points[(i + 1) % points.length];
    return sum + a.x * b.y - b.x * a.y;
  }, 0);
  return area < 0 ? -1 : 1;
}

/** A solid stroke on one side of a closed path is half of one twice as wide. Any other is moved to its side. */
function bandOf({ path, operation }: PathComponent, stroke: ShapeStroke): Polygon[] {
  const { alignment, width, dashes } = stroke;
  return path.flatMap((subpath) => {
    if (alignment === "center") return strokePolygons(subpath, stroke);
    if (subpath.closed && dashes.length === 0) return strokePolygons(subpath, { ...stroke, width: 2 * width });
    const inwards = (alignment === "inside") === (operation !== "subtract") ? 1 : -1;
    return strokePolygons(subpath, stroke, (inwards * handedness(subpath) * width) / 2);
  });
}

/** All that a stroked shape covers, and the part of it that shows the fill. */
export function strokedRegions(
  mask: AlignedMask,
  stroke: ShapeStroke,
  isFilled: boolean,
): { all: Region; fill?: Region } {
  const { components } = mask;
  // Photoshop builds the stroke's outline up from nothing, so paths that only take away leave nothing to stroke.
  if (
    components.length > 0 &&
    components.every(({ operation }) => operation === "subtract" || operation === "intersect")
  ) {
    const region = isFilled ? maskRegion(mask) : regionOf([], () => false);
    return { all: region, fill: isFilled ? region : undefined };
  }
  const bands = components.map((component) => bandOf(component, { ...stroke, pen: mask.stretch }));
  const outlines = [...components.map(({ path }) => shapePolygons(path)), ...bands];
  const isCut = stroke.alignment !== "center" && components.every(({ path }) => path.every(({ closed }) => closed));
  const membershipAt = (windings: Int32Array): Membership => {
    const within = (usesBands: boolean): Membership =>
      combineAll(mask, (i) => {
        const inside = obeys(components[i].rule, windings[i]);
        const onBand = usesBands && windings[components.length + i] !== 0;
        return { outer: inside || onBand, inner: inside && !onBand };
      });
    const stroked = within(true);
    if (!isCut) return stroked;
    const { outer: plain } = within(false);
    return stroke.alignment === "inside" ? { ...stroked, outer: plain } : { ...stroked, inner: plain };
  };
  const all = regionOf(outlines, (windings) => {
    const { outer, inner } = membershipAt(windings);
    return outer && (isFilled || !inner);
  });
  return { all, fill: isFilled ? regionOf(outlines, (windings) => membershipAt(windings).inner) : undefined };
}
