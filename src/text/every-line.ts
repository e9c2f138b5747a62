import { checkpoint } from "../base/limits.js";

// The every-line composer: of all the ways to break a paragraph, the one whose lines are the most even.

/** A place where a line may end. */
export interface Break {
  readonly isHyphen: boolean;
  /** The end of the paragraph, or a soft break. A line may fall short of it at no cost. */
  readonly isForced: boolean;
}

/** How bad a line is, where 1 is a gap that the eye notices. Undefined if the line is too long. */
export type Badness = (after: number | undefined, end: number) => number | undefined;

interface Way {
  readonly cost: number;
  readonly end: number;
  readonly hyphensInARow: number;
  readonly before?: Way;
}

/** A hyphen is worth a line that is this bad. */
const HYPHEN_COST = 1;
/** Of two ways that are as even, the one with fewer lines wins. */
const LINE_COST = 0.1;

/**
 * The indexes of the breaks to take, or undefined if some word fits no line. `mostHyphens` is how many lines in a row
 * may end in a hyphen.
 */
export function evenestBreaks(breaks: readonly Break[], badness: Badness, mostHyphens: number): number[] | undefined {
  const best: (Way | undefined)[] = [];
  for (const [end, { isHyphen, isForced }] of breaks.entries()) {
    checkpoint();
    for (let after = end - 1; after >= -1; after--) {
      const before = best[after];
      const bad = badness(after < 0 ? undefined : after, end);
      if (bad === undefined) break;
      const hyphensInARow = isHyphen ? (before?.hyphensInARow ?? 0) + 1 : 0;
      const cost = (before?.cost ?? 0) + LINE_COST + (isForced ? 0 : bad ** 2) + HYPHEN_COST * hyphensInARow;
      const isPossible = (after < 0 || before) && hyphensInARow <= mostHyphens;
      if (isPossible && cost < (best[end]?.cost ?? Infinity)) best[end] = { cost, end, hyphensInARow, before };
      if (breaks[after]?.isForced) break;
    }
  }
  const ends: number[] = [];
  for (let way = best[breaks.length - 1]; way; way = way.before) ends.push(way.end);
  return ends.length > 0 ? ends.reverse() : undefined;
}
