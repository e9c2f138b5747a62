import { checkpoint } from "../../base/limits.js";
import type { Point } from "../../base/matrix.js";
import { compose, invert, mapPoint, mapRect, scaling, translation } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { grow, grownBy, heightOf, isEmpty, middleOf, translate, unionOf, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { EditContext } from "../../edit/context.js";
import { emOf, hiddenWords, typeset } from "../../edit/text/index.js";
import { boxesOnCanvas } from "../../text/draw.js";
import type { TextModel } from "../../text/model.js";
import { scaledText, styleParagraphs } from "../../text/runs.js";
import type { Changes } from "../changes.js";
import { centringOf } from "./centring.js";
import { directionsOf, type Room } from "./room.js";
import { hasOneLine, withUsableLeading, wrappings } from "./wrap.js";

export interface Fitting extends Pick<Changes, "textFit" | "valign"> {
  /** The least that the text may be scaled by, if the row says. */
  floor?: number;
  /** Whether the row has placed the text across itself, or given it a leading. */
  isAligned: boolean;
  hasLeading: boolean;
}

interface Measure {
  /** Around each letter, on the canvas. */
  boxes: Rect[];
  /** Whether its box or path drops some of the words, or cuts one in two. */
  isCut: boolean;
  splitsWord: boolean;
}

/** A text at a scale, and moved by a shift on the canvas. */
interface Trial {
  text: TextModel;
  scale: number;
  shift: Point;
}

/** Smaller text could not be read, so it is better left whole, with a warning. */
const [LEAST_SCALE, LEAST_PIXELS] = [0.1, 3];
const [STEP_DOWN, SEARCH_STEPS] = [0.8, 5];
const MOST_NEW_LINES = 7;
/** Each further line must let the text be this much larger. */
const GAIN_OF_A_LINE = 1.1;
/** In ems: what lines that the designer did not foresee keep free above and below. */
const LINE_CLEARANCE = 0.45;
/** Of the designer's size. */
export const LEAST_READABLE = 0.4;
/** How strictly text is fitted: a share of the usual gap, and how far, in ems, it may be nudged off its line. */
interface Leeway {
  spacing: number;
  nudges: readonly number[];
}

const USUAL: Leeway = { spacing: 1, nudges: [0] };
/** For text that would otherwise not fit, or not be readable. */
const CRAMPED: Leeway = { spacing: 0.4, nudges: [0, 0.1, -0.1, 0.2, -0.2] };

/** In ems: what `valign` keeps free at a room's edge. */
const EDGE_GAP = 0.25;
const SHIFT_STEPS = 8;
const STAY: Point = { x: 0, y: 0 };

export function measure(layer: Layer, text: TextModel, context: EditContext): Promise<Measure> {
  return typeset(layer, text, context, (set) => ({
    boxes: boxesOnCanvas(set.text, set.layout).filter((box) => !isEmpty(box)),
    isCut: hiddenWords(set) !== "" || set.layout.splitsWord === true,
    splitsWord: set.layout.splitsWord === true,
  }));
}

/** The least and the most that the boxes reach in a direction. */
function spanAlong(boxes: readonly Rect[], { x, y }: Point): [number, number] {
  const { left, right } = unionOf(boxes.map((box) => mapRect([x, -y, y, x, 0, 0], box)));
  return [left, right];
}

function isFramed({ box, path }: TextModel): boolean {
  return Boolean(box ?? path);
}

/** Finds the largest size, and the place, at which one text's words fit their room. */
class Fitter {
  private readonly em: number;
  private readonly least: number;
  private free: Rect | undefined;
  /** Whether the designer put the words in the middle of a button, across and down. */
  private readonly isCentred: { x: boolean; y: boolean };

  constructor(
    private readonly layer: Layer,
    private readonly text: TextModel,
    private readonly whole: Measure,
    private readonly room: Room,
    private readonly fitting: Fitting,
    private readonly context: EditContext,
  ) {
    this.em = emOf(text);
    const shrinks = fitting.textFit === "shrink" || fitting.textFit === "wrap";
    this.least = Math.min(1, shrinks ? (fitting.floor ?? Math.max(LEAST_SCALE, LEAST_PIXELS / this.em)) : 1);
    this.isCentred = shrinks && !isFramed(text) ? centringOf(text, room, fitting.isAligned) : { x: false, y: false };
  }

  async best(): Promise<TextModel> {
    const versions = await this.versions();
    let best = await this.bestOf(versions, USUAL);
    if (!best || best.scale < LEAST_READABLE) {
      const cramped = await this.bestOf(versions, CRAMPED);
      if (cramped && (!best || cramped.scale >= LEAST_READABLE)) best = cramped;
    }
    // Text that fits at no size is set at the row's floor. Without one it stays as it is.
    const scale = this.fitting.floor === undefined ? 1 : this.least;
    return this.settled(
      best ?? { text: this.text, scale, shift: this.shiftsFor(this.text, this.scaledBoxes(this.whole, scale))[0] },
    );
  }

  /** The text as it is, and then with ever more lines. */
  private async versions(): Promise<TextModel[]> {
    const { layer, text, fitting, context } = this;
    if (fitting.textFit !== "wrap" || isFramed(text)) return [text];
    const aligned = this.isCentred.x ? styleParagraphs(text, { alignment: "center" }) : text;
    const leaded = hasOneLine(text) && !fitting.hasLeading ? withUsableLeading(aligned) : aligned;
    return [
      text,
      ...(await typeset(layer, leaded, context, ({ chooser }) => wrappings(leaded, chooser, MOST_NEW_LINES))),
    ];
  }

  private async bestOf(versions: readonly TextModel[], leeway: Leeway): Promise<Trial | undefined> {
    let best: Trial | undefined;
    for (const [index, version] of versions.entries()) {
      const least = best ? best.scale * GAIN_OF_A_LINE ** (index - versions.indexOf(best.text)) : this.least;
      if (least > 1) break;
      best = (await this.largest(version, least, leeway)) ?? best;
    }
    return best;
  }

  /** A box may hold larger text where it does not hold smaller, so the search comes down in steps before it closes in. */
  private async largest(text: TextModel, least: number, { spacing, nudges }: Leeway): Promise<Trial | undefined> {
    const full = text === this.text ? this.whole : await measure(this.layer, text, this.context);
    const trial = async (scale: number): Promise<Trial | undefined> => {
      checkpoint();
      const { boxes, isCut } =
        scale !== 1 && isFramed(text)
          ? await measure(this.layer, scaledText(text, scale), this.context)
          : { ...full, boxes: this.scaledBoxes(full, scale) };
      const clearance = text === this.text ? 0 : spacing * LINE_CLEARANCE * scale * this.em;
      const { onward } = directionsOf(text);
      const spaced = boxes.map((box) =>
        grownBy(box, { x: clearance * Math.abs(onward.x), y: clearance * Math.abs(onward.y) }),
      );
      const holds = ({ x, y }: Point): boolean =>
        this.room.holds(
          spaced.map((box) => translate(box, x, y)),
          spacing,
        );
      const shift = isCut ? undefined : this.nudged(this.shiftsFor(text, boxes), nudges).find(holds);
      return shift && { text, scale, shift };
    };
    let [fitting, tooLarge] = [1, 1];
    let best = await trial(1);
    while (!best && fitting > least) {
      [fitting, tooLarge] = [Math.max(least, fitting * STEP_DOWN), fitting];
      best = await trial(fitting);
    }
    for (let step = 0; best && fitting < 1 && step < SEARCH_STEPS; step++) {
      const scale = Math.sqrt(fitting * tooLarge);
      const tried = await trial(scale);
      if (tried) [best, fitting] = [tried, scale];
      else tooLarge = scale;
    }
    return best;
  }

  private nudged(shifts: readonly Point[], nudges: readonly number[]): Point[] {
    const { onward } = directionsOf(this.text);
    const depths = (this.text.path ? [0] : nudges).map((ems) => Math.sign(ems) * Math.ceil(Math.abs(ems) * this.em));
    return depths.flatMap((depth) => shifts.map(({ x, y }) => ({ x: x + onward.x * depth, y: y + onward.y * depth })));
  }

  /** Point text shrinks towards its origin, so it need not be laid out again. */
  private scaledBoxes({ boxes }: Measure, scale: number): Rect[] {
    const [, , , , x, y] = this.text.matrix;
    const matrix = compose(translation(-x, -y), scaling(scale, scale), translation(x, y));
    return scale === 1 ? boxes : boxes.map((box) => mapRect(matrix, box));
  }

  /** Where letters in these boxes may go, the best place first. */
  private shiftsFor(text: TextModel, boxes: readonly Rect[]): Point[] {
    if (text.path || boxes.length === 0) return [STAY];
    const { valign } = this.fitting;
    const { onward } = directionsOf(text);
    const [start, end] = spanAlong(boxes, onward);
    const x = this.isCentred.x ? Math.round(middleOf(this.room.own).x - middleOf(unionOf(boxes)).x) : 0;
    const shiftOf = (depth: number): Point => ({
      x: x + onward.x * Math.round(depth),
      y: onward.y * Math.round(depth),
    });
    const between = (from: number, to: number): Point[] =>
      Array.from({ length: SHIFT_STEPS + 1 }, (_, step) => shiftOf(from + ((to - from) * step) / SHIFT_STEPS));
    const [firstStart, firstEnd] = spanAlong(this.whole.boxes, onward);
    if (text.box) {
      const [top, bottom] = spanAlong([mapRect(text.matrix, text.box)], onward);
      const [inTop, inBottom] = this.boxSpan(text, top, bottom);
      return [
        shiftOf(
          Math.max(
            0,
            { top: 0, center: (inTop + inBottom - start - end) / 2, bottom: Math.floor(inBottom - end) }[
              valign ?? "top"
            ],
          ),
        ),
      ];
    }
    if (valign) {
      const [top, bottom] = spanAlong([grow(this.freeBox(), -EDGE_GAP * this.em)], onward);
      const middle = (top + bottom - start - end) / 2;
      // A round room is narrow at its ends.
      return between({ top: top - start, center: middle, bottom: bottom - end }[valign], middle);
    }
    // A label stays in the middle of its button. Other text keeps its first baseline, as its neighbours do, if it can.
    if (this.isCentred.y) return [shiftOf((firstStart + firstEnd - start - end) / 2)];
    return text === this.text ? [shiftOf(0)] : between(0, Math.min(0, firstEnd - end));
  }

  private freeBox(): Rect {
    this.free ??= this.room.freeAround(true).box;
    return this.free;
  }

  /** The box around a turned box is deeper than that is, by as much at each end. */
  private boxSpan({ box, matrix, vertical }: TextModel, top: number, bottom: number): [number, number] {
    const [xx, xy, yx, yy] = matrix;
    const depth = box ? (vertical ? widthOf(box) * Math.hypot(xx, xy) : heightOf(box) * Math.hypot(yx, yy)) : 0;
    return [(top + bottom - depth) / 2, (top + bottom + depth) / 2];
  }

  private settled({ text, scale, shift }: Trial): TextModel {
    const smaller = scaledText(text, scale);
    if (shift.x === 0 && shift.y === 0) return smaller;
    const { box, matrix, vertical } = smaller;
    if (!box) return { ...smaller, matrix: compose(matrix, translation(shift.x, shift.y)) };
    // Photoshop sets text from the start of its box, so the box starts later and ends where it did.
    const { x, y } = mapPoint(invert([matrix[0], matrix[1], matrix[2], matrix[3], 0, 0]), shift);
    return { ...smaller, box: vertical ? { ...box, right: box.right + x } : { ...box, top: box.top + y } };
  }
}

/** The text at the largest size that fits its room, and never larger than it is, in the place that `valign` asks for. */
export async function fittedText(
  layer: Layer,
  text: TextModel,
  room: Room,
  fitting: Fitting,
  context: EditContext,
): Promise<TextModel> {
  const whole = await measure(layer, text, context);
  return new Fitter(layer, text, whole, room, fitting, context).best();
}
