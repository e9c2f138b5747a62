import type { Point } from "../base/matrix.js";
import { flattenPath, mapPath, type Path, samePoint } from "../raster/path.js";
import { windingOf } from "./embolden.js";
import type { Outline } from "./fonts/face.js";

// In Photoshop's Sharp and None modes, hints put tops, bottoms and bars on whole pixels. For a font without TrueType
// instructions, this does the like from the outline alone.

/** A place where the outline runs level. Heights are in pixels above the baseline. */
interface Edge {
  height: number;
  left: number;
  right: number;
  /** Whether the ink lies below it. */
  isTop: boolean;
  fitted?: number;
}

/** In ems: how far a round letter may pass the line that it stands on or reaches. */
const OVERSHOOT = 0.022;
/** In ems: edges further apart than this are not the two sides of one bar. */
const THICKEST_BAR = 0.22;
const LEVEL_SLOPE = 0.04;
/** In pixels. Hints round bars and small letters up rather than down, which keeps small text legible. */
const [BAR_BIAS, X_HEIGHT_BIAS] = [0.45, 0.33];

function edgesOf(path: Path, size: number): Edge[] {
  const winding = windingOf(flattenPath(path, 0.01));
  const edges: Edge[] = [];
  const add = (on: Point, from: Point, to: Point): void => {
    if (samePoint(from, to) || Math.abs(to.y - from.y) > LEVEL_SLOPE * Math.abs(to.x - from.x)) return;
    const [height, isTop] = [-on.y * size, (to.x - from.x) * winding > 0];
    const [left, right] = [Math.min(from.x, to.x), Math.max(from.x, to.x)];
    const same = edges.find((edge) => edge.isTop === isTop && Math.abs(edge.height - height) < 0.004 * size);
    if (same) Object.assign(same, { left: Math.min(same.left, left), right: Math.max(same.right, right) });
    else edges.push({ height, left, right, isTop });
  };
  for (const { points } of path) {
    for (let i = 0; i + 3 < points.length; i += 3) {
      const [a, b, c, d] = points.slice(i, i + 4);
      add(a, a, samePoint(a, b) ? d : b);
      if (!samePoint(c, d)) add(d, c, d);
    }
    const [first, last] = [points[0], points[points.length - 1]];
    add(last, last, first);
  }
  return edges.sort((a, b) => a.height - b.height);
}

/** The other side of the bar that an edge belongs to. */
function partnerOf(edge: Edge, edges: readonly Edge[], size: number): Edge | undefined {
  const inward = edge.isTop ? edges.toReversed() : edges;
  return inward.find((other) => {
    const thickness = (edge.height - other.height) * (edge.isTop ? 1 : -1);
    const overlaps = other.left < edge.right && other.right > edge.left;
    return other.isTop !== edge.isTop && overlaps && thickness > 0 && thickness < THICKEST_BAR * size;
  });
}

function fitZones(edges: readonly Edge[], { xHeight, capHeight }: Outline["heights"], size: number): void {
  for (const edge of edges) {
    const zone = (edge.isTop ? [xHeight, capHeight] : [0]).find((line) => {
      const past = (edge.height / size - line) * (edge.isTop ? 1 : -1);
      return past > -0.005 && past < OVERSHOOT;
    });
    if (zone === undefined) continue;
    const line = Math.round(zone * size + (zone === xHeight ? X_HEIGHT_BIAS : 0));
    edge.fitted = line + Math.round(edge.height - zone * size);
  }
}

/** Bars grow from an edge that is already placed; the rest are centred on the grid. */
function fitBars(edges: readonly Edge[], size: number, bias: number): void {
  for (const edge of edges.toSorted((a, b) => Number(a.fitted === undefined) - Number(b.fitted === undefined))) {
    const partner = partnerOf(edge, edges, size);
    const span = partner ? partner.height - edge.height : 0;
    const fittedSpan = Math.sign(span) * Math.max(1, Math.round(Math.abs(span) + bias));
    edge.fitted ??=
      partner?.fitted === undefined ? Math.round(edge.height + (span - fittedSpan) / 2) : partner.fitted - fittedSpan;
    if (partner) partner.fitted ??= edge.fitted + fittedSpan;
  }
}

/** The dot of an "i" is lifted clear of a stem that has been rounded up to it. */
function liftDot(edges: readonly Edge[], { xHeight }: Outline["heights"], size: number): void {
  const [stem, bottom, top] = edges.slice(-3);
  const isDot = top?.isTop && stem.isTop && !bottom.isTop && Math.abs(stem.height / size - xHeight) < OVERSHOOT;
  const lift = isDot ? Math.max(0, Number(stem.fitted) + 1 - Number(bottom.fitted)) : 0;
  for (const edge of isDot ? [bottom, top] : []) edge.fitted = Number(edge.fitted) + lift;
}

function stretched(path: Path, edges: readonly Edge[], size: number): Path {
  // An edge that would fold the outline over itself is left to follow its neighbours.
  const stops: [from: number, to: number][] = [];
  for (const { height, fitted = height } of edges) {
    const [from, to] = stops.at(-1) ?? [-Infinity, -Infinity];
    if (height > from && fitted >= to) stops.push([height, fitted]);
  }
  if (stops.length === 0) return path;
  const fittedAt = (height: number): number => {
    const below = stops.findLast(([from]) => from <= height);
    const above = stops.find(([from]) => from > height);
    const [from, to] = below ?? stops[0];
    const stretch = below && above ? (above[1] - to) / (above[0] - from) : 1;
    return to + (height - from) * stretch;
  };
  return path.map(({ points, closed }) => ({
    points: points.map(({ x, y }) => ({ x, y: -fittedAt(-y * size) / size })),
    closed,
  }));
}

/**
 * The outline with its level edges on the pixel grid, at `height` pixels to the em. Text without anti-aliasing also
 * gives its `width`, since its stems would else be one pixel wide here and two there.
 */
export function gridFit({ path, heights }: Outline, height: number, width?: number): Path {
  const edges = edgesOf(path, height);
  fitZones(edges, heights, height);
  fitBars(edges, height, width ? 0 : BAR_BIAS);
  liftDot(edges, heights, height);
  const levelled = stretched(path, edges, height);
  if (!width) return levelled;
  const turned = mapPath([0, -1, 1, 0, 0, 0], levelled);
  const stems = edgesOf(turned, width);
  fitBars(stems, width, 0);
  return mapPath([0, 1, -1, 0, 0, 0], stretched(turned, stems, width));
}
