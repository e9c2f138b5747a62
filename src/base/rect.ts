/** A rectangle in pixels; `right` and `bottom` lie just outside it. */
export interface Rect {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export const EMPTY_RECT: Rect = { left: 0, top: 0, right: 0, bottom: 0 };

export function rectAt(left: number, top: number, width: number, height: number): Rect {
  return { left, top, right: left + width, bottom: top + height };
}

export function widthOf(rect: Rect): number {
  return Math.max(0, rect.right - rect.left);
}

export function heightOf(rect: Rect): number {
  return Math.max(0, rect.bottom - rect.top);
}

export function areaOf(rect: Rect): number {
  return widthOf(rect) * heightOf(rect);
}

export function isEmpty(rect: Rect): boolean {
  return !(rect.right > rect.left && rect.bottom > rect.top);
}

export function sameRect(a: Rect, b: Rect): boolean {
  return a.left === b.left && a.top === b.top && a.right === b.right && a.bottom === b.bottom;
}

export function contains(outer: Rect, inner: Rect): boolean {
  return (
    outer.left <= inner.left && outer.top <= inner.top && outer.right >= inner.right && outer.bottom >= inner.bottom
  );
}

export function intersect(a: Rect, b: Rect): Rect {
  const common = {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
  return isEmpty(common) ? EMPTY_RECT : common;
}

export function union(a: Rect, b: Rect): Rect {
  if (isEmpty(a)) return b;
  if (isEmpty(b)) return a;
  return {
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  };
}

export function unionOf(rects: readonly Rect[]): Rect {
  return rects.reduce(union, EMPTY_RECT);
}

export function translate(rect: Rect, dx: number, dy: number): Rect {
  return { left: rect.left + dx, top: rect.top + dy, right: rect.right + dx, bottom: rect.bottom + dy };
}

export function grow(rect: Rect, margin: number): Rect {
  return { left: rect.left - margin, top: rect.top - margin, right: rect.right + margin, bottom: rect.bottom + margin };
}

/** The whole pixels that `rect` touches, ignoring floating-point dust. */
export function roundOut(rect: Rect): Rect {
  const dust = 1e-6;
  return {
    left: Math.floor(rect.left + dust) + 0,
    top: Math.floor(rect.top + dust) + 0,
    right: Math.ceil(rect.right - dust) + 0,
    bottom: Math.ceil(rect.bottom - dust) + 0,
  };
}

/** What `outer` has beyond `inner`, which lies within it: up to four rectangles, from the top down. */
export function frameAround(inner: Rect, outer: Rect): Rect[] {
  const { top, bottom } = inner;
  return [
    { left: outer.left, top: outer.top, right: outer.right, bottom: top },
    { left: outer.left, top, right: inner.left, bottom },
    { left: inner.right, top, right: outer.right, bottom },
    { left: outer.left, top: bottom, right: outer.right, bottom: outer.bottom },
  ].filter((part) => !isEmpty(part));
}

/** As `grow`, by one margin across and another down. */
export function grownBy({ left, top, right, bottom }: Rect, { x, y }: { x: number; y: number }): Rect {
  return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
}

export function middleOf({ left, top, right, bottom }: Rect): { x: number; y: number } {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}
