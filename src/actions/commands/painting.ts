import { invalidParameters } from "../../base/errors.js";
import { union } from "../../base/rect.js";
import { type Color, colorIn, rgbColor } from "../../color/convert.js";
import { gradientOnLine } from "../../effects/paints/gradient.js";
import { GRADIENT_FILL } from "../../effects/paints/gradient-settings.js";
import { faded } from "../../filters/parts/steps.js";
import { type Brushwork, blendOnto, clear, type Easel, repaint } from "../../painting/paint.js";
import { combineSelections, selectionFrom } from "../../painting/selections/selection.js";
import { strokeEdge } from "../../painting/stroke.js";
import { blendModeOf } from "../../psd/blend-keys.js";
import { type Paint, rasterPaint, solidPaint } from "../../raster/field.js";
import type { Json } from "../../schema/json.js";
import { applyCalculation } from "../calculations.js";
import { easelOf } from "../channels.js";
import type { Command, Commands } from "../command.js";
import { colorAt, FieldsDescriptor, resolveToolColors } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { targetOf } from "../references.js";
import { DEFAULT_COLORS, type Session } from "../session.js";
import { pointOf } from "../text-commands.js";
import { requireSelection, wandField } from "./selections.js";

const GRADIENT_END = 4096;
const STROKE_SHARES_OUTSIDE = { inside: 0, center: 0.5, outside: 1 };

/** The colours that Fill, Canvas Size and New Document offer by name. Undefined stands for one that the step gives. */
export function namedColors({ colors }: Session): Record<string, Color | undefined> {
  return {
    foregroundColor: colors.foreground,
    backgroundColor: colors.background,
    white: rgbColor(255, 255, 255),
    black: rgbColor(0, 0, 0),
    gray: rgbColor(128, 128, 128),
    color: undefined,
  };
}

/** Runs `paint` on the target channel, so that Fade can take it back in part. */
export async function paintFadably(easel: Easel, { open }: Session, paint: () => unknown): Promise<void> {
  const before = easel.target.read();
  await paint();
  open.fadable = { easel, before };
}

function painting(paint: (step: Fields, easel: Easel, session: Session) => unknown): Command {
  return {
    needs: "pixels",
    run(step, session) {
      const easel = easelOf(session);
      return paintFadably(easel, session, () => paint(step, easel, session));
    },
  };
}

function opacityIn(step: Fields): number {
  return (step.number("opacity", 0, 100) ?? 100) / 100;
}

function brushworkIn(step: Fields): Brushwork {
  const name = step.string("mode") ?? "normal";
  const mode = blendModeOf(name);
  if (!mode) throw unsupported(`Painting in the mode ${name}`);
  return { mode, opacity: opacityIn(step), keepsTransparency: step.boolean("preserveTransparency") };
}

/** With `from`, it is the Paint Bucket. */
function fill(step: Fields, given: Easel, session: Session): void {
  const { document } = session;
  const { space, canvas } = given.target.layer.document;
  const [contents, colors] = [
    step.string("using") ?? (step.has("color") ? "color" : "foregroundColor"),
    namedColors(session),
  ];
  if (!Object.hasOwn(colors, contents)) throw unsupported(`Filling with ${contents}`);
  const color = colors[contents] ?? colorAt(step, "color") ?? session.colors.foreground;
  const click = step.object("from");
  const reached = click && selectionFrom(wandField(step, click, session, false), document);
  const selection = click
    ? combineSelections(given.selection, reached, given.selection ? "intersect" : "replace", document)
    : given.selection;
  if (click && !selection) return;
  const easel = { ...given, selection };
  if (step.string("mode") === "clearEnum") clear(easel, opacityIn(step));
  else blendOnto(easel, solidPaint(colorIn(color, space)), canvas, brushworkIn(step));
}

function stroke(step: Fields, easel: Easel, { colors, document }: Session): void {
  const width = Math.round(step.pixels("width", document.pixelsPerInch) ?? 1);
  if (width < 1 || width > 250) throw step.invalid("width", "1 to 250 pixels");
  const outside = step.choice("location", STROKE_SHARES_OUTSIDE) ?? STROKE_SHARES_OUTSIDE.center;
  strokeEdge(easel, colorAt(step, "color") ?? colors.foreground, width, outside, brushworkIn(step));
}

/** The tool's own gradient until another is chosen. */
function foregroundToBackground({ colors }: Session): Json {
  const stops = ["foregroundColor", "backgroundColor"].map((_value, i) => ({
    _obj: "colorStop",
    type: { _enum: "colorStopType", _value },
    location: i * GRADIENT_END,
  }));
  resolveToolColors(stops, colors);
  return { _obj: "gradientClassEvent", colors: stops };
}

/** The Gradient tool. */
function gradient(step: Fields, easel: Easel, session: Session): void {
  const { document } = easel.target.layer;
  const line = ["from", "to"].map((key) => pointOf(step.needs(key, step.object(key)), session));
  if (!step.object("gradient")) step.json.gradient = foregroundToBackground(session);
  const settings = GRADIENT_FILL.read(new FieldsDescriptor(step));
  step.acceptWhole("gradient");
  const [colors, hasTransparency] = [gradientOnLine(settings, () => line, document), step.boolean("useMask") ?? true];
  const paint: Paint = (surface) => {
    colors(surface);
    if (!hasTransparency) surface.alpha.fill(1);
  };
  blendOnto(easel, paint, document.canvas, brushworkIn(step));
}

function fade(step: Fields, { open }: Session): void {
  if (!open.fadable) throw invalidParameters("The step before this one cannot be faded");
  const { easel, before } = open.fadable;
  const [after, { mode, opacity }] = [easel.target.read(), brushworkIn(step)];
  const paint = faded(rasterPaint(before), rasterPaint(after), mode, opacity, easel.target.layer.document.space);
  repaint(easel, after, paint, union(before.bounds, after.bounds));
}

export function clearSelected(_: Fields, session: Session): void {
  requireSelection(session);
  clear(easelOf(session));
}

function setColor(step: Fields, session: Session): void {
  const { property } = targetOf(step);
  if (property !== "foregroundColor" && property !== "backgroundColor")
    throw unsupported(`Setting the colour ${property}`);
  step.accept("source");
  const which = property === "foregroundColor" ? "foreground" : "background";
  session.colors = { ...session.colors, [which]: step.needs("to", colorAt(step, "to")) };
}

export const PAINTING_COMMANDS: Commands = {
  fill: painting(fill),
  stroke: painting(stroke),
  gradientClassEvent: painting(gradient),
  applyImageEvent: painting((step, easel, session) =>
    applyCalculation(step.needs("with", step.object("with")), easel, session),
  ),
  fade: { needs: "pixels", run: fade },
  "clearEvent nothing": { needs: "pixels", run: clearSelected },
  "set color": { needs: "nothing", run: setColor },
  "reset color": {
    needs: "nothing",
    run(_, session) {
      session.colors = DEFAULT_COLORS;
    },
  },
  "exchange color": {
    needs: "nothing",
    run(_, session) {
      session.colors = { foreground: session.colors.background, background: session.colors.foreground };
    },
  },
};
