import { translation } from "../../base/matrix.js";
import { heightOf, isEmpty, type Rect, rectAt, roundOut, sameRect, unionOf, widthOf } from "../../base/rect.js";
import { colorIn } from "../../color/convert.js";
import {
  checkedSide,
  cropDocument,
  guidesOf,
  reframe,
  resizeDocument,
  setGuides,
  trimmedArea,
} from "../../edit/canvas/index.js";
import { transformSelection } from "../../painting/selections/modify.js";
import type { Command, Commands, Run } from "../command.js";
import { colorAt } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { rectOf, rounded } from "../geometry.js";
import { targetOf } from "../references.js";
import type { Session } from "../session.js";
import { namedColors } from "./painting.js";
import { requireSelection } from "./selections.js";
import { resamplerOf } from "./transforms.js";

const EDGES = ["left", "top", "right", "bottom"] as const;
const ANCHORS = { left: 0, top: 0, center: 0.5, right: 1, bottomEnum: 1, bottom: 1 };
const TRIMS = {
  transparency: "clear",
  topLeftPixelColor: "topLeft",
  bottomRightPixelColor: "bottomRight",
} as const;

/** A new resolution alone resamples only if the step names a way to. */
const imageSize: Run = async (step, { document, context }) => {
  const { header: old, pixelsPerInch } = document;
  const resolution = step.number("resolution", 1, 30_000) ?? pixelsPerInch;
  let [width, height] = (["width", "height"] as const).map((side) => step.pixels(side, resolution, old[side]));
  const resamples = step.has("interfaceIconFrameDimmed") || step.has("interpolation");
  const isConstrained = step.boolean("constrainProportions");
  if (width === undefined && height === undefined && resamples)
    [width, height] = [old.width, old.height].map((side) => (side * resolution) / pixelsPerInch);
  else if (isConstrained && width !== undefined) height = (width * old.height) / old.width;
  else if (isConstrained && height !== undefined) width = (height * old.width) / old.height;
  const size = [
    checkedSide(width ?? old.width, old.width, "width"),
    checkedSide(height ?? old.height, old.height, "height"),
  ];
  const resample = resamplerOf(
    step,
    size[0] * size[1] < old.width * old.height ? "bicubic_sharper" : "bicubic_smoother",
  );
  await resizeDocument(
    document,
    size[0],
    size[1],
    { resample, scaleStyles: step.boolean("scaleStyles") ?? false },
    context,
  );
  if (resolution !== pixelsPerInch) document.pixelsPerInch = resolution;
};

/** File > Automate > Fit Image. With `limit` it does not enlarge. */
const fitImage: Run = (step, { document, context }) => {
  const { header, pixelsPerInch } = document;
  const sides = ["width", "height"] as const;
  const scales = sides.map((side) => (step.pixels(side, pixelsPerInch) ?? header[side]) / header[side]);
  const scale = Math.min(...scales, step.boolean("limit") ? 1 : Infinity);
  const [width, height] = sides.map((side) => checkedSide(header[side] * scale, header[side], side));
  return resizeDocument(document, width, height, { resample: "bicubic", scaleStyles: true }, context);
};

const canvasSize: Run = (step, session) => {
  const { document, context, colors } = session;
  const { header: old, pixelsPerInch, space } = document;
  const isRelative = step.boolean("relative");
  const [width, height] = (["width", "height"] as const).map((side) => {
    const given = step.pixels(side, pixelsPerInch, old[side]);
    return checkedSide(isRelative ? old[side] + (given ?? 0) : (given ?? old[side]), old[side], side);
  });
  const [across, down] = ["horizontal", "vertical"].map((key) => step.choice(key, ANCHORS) ?? 0.5);
  const paper =
    step.choice("canvasExtensionColorType", namedColors(session)) ??
    colorAt(step, "canvasExtensionColor") ??
    colors.background;
  const area = rectAt(
    Math.round((old.width - width) * across),
    Math.round((old.height - height) * down),
    width,
    height,
  );
  return reframe(document, area, context, colorIn(paper, space));
};

/** The Crop tool may also be set to a size, which the result is resampled to. */
async function resampleCrop(step: Fields, { document, context }: Session): Promise<void> {
  const { header, pixelsPerInch } = document;
  const resolution = step.number("resolution", 0, 30_000) || pixelsPerInch;
  const [width, height] = ["width", "height"].map((key) => step.pixels(key, resolution) || undefined);
  const scale = width ? width / header.width : (height ?? header.height) / header.height;
  const across = checkedSide(header.width * scale, header.width, "width");
  const down = checkedSide(height ?? header.height * scale, header.height, "height");
  await resizeDocument(document, across, down, { resample: "bicubic", scaleStyles: false }, context);
  if (resolution !== pixelsPerInch) document.pixelsPerInch = resolution;
}

/** Without `to` it is Image > Crop, to the selection, which stays. */
const crop: Run = async (step, session) => {
  const { document, context, open } = session;
  const { header } = document;
  if (step.number("angle")) throw unsupported("Cropping at an angle");
  step.refuse("autoFill");
  step.accept("cropAspectRatioModeKey", "constrainProportions");
  const to = step.object("to");
  const selection = to ? undefined : requireSelection(session);
  const box = selection?.bounds ?? rounded(rectOf(step.needs("to", to), document));
  const [width, height] = [
    checkedSide(widthOf(box), header.width, "width"),
    checkedSide(heightOf(box), header.height, "height"),
  ];
  await cropDocument(document, rectAt(box.left, box.top, width, height), step.boolean("delete") === false, context);
  open.forgetSelections();
  if (selection) open.selection = transformSelection(selection, translation(-box.left, -box.top), document);
  else await resampleCrop(step, session);
};

const trim: Run = async (step, { document, context }) => {
  const content = trimmedArea(document, step.choice("trimBasedOn", TRIMS) ?? TRIMS.transparency, context);
  const [left, top, right, bottom] = EDGES.map(
    (edge) => (step.boolean(edge) === false ? document.canvas : content)[edge],
  );
  const area: Rect = { left, top, right, bottom };
  if (isEmpty(content)) context.warn("field_ignored", "trim would leave nothing, so the canvas stays as it is");
  else await reframe(document, area, context);
};

const revealAll: Run = async (_, session) => {
  const { document, context, colors } = session;
  const area = roundOut(unionOf([document.canvas, ...document.descendants().map(({ bounds }) => bounds)]));
  if (!sameRect(area, document.canvas))
    await reframe(document, area, context, colorIn(colors.background, document.space));
};

const makeGuide: Command = {
  needs: "document",
  run(step, { document }) {
    const guide = step.needs("new", step.object("new"));
    const isHorizontal = guide.choice("orientation", { horizontal: true, vertical: false }) ?? false;
    const side = isHorizontal ? document.header.height : document.header.width;
    const position = guide.pixels("position", document.pixelsPerInch, side) ?? 0;
    // Newer versions also record whom the guide belongs to, and its colour on screen.
    guide.accept("kind", "_target", "null", ...Object.keys(guide.json).filter((key) => /^\$?GdC/.test(key)));
    step.accept("guideTarget", "guideUserValue");
    setGuides(document, [...guidesOf(document), { isHorizontal, position }]);
  },
};

const deleteGuides: Command = {
  needs: "document",
  run(step, { document }) {
    const [{ _index } = {}] = targetOf(step).parts;
    setGuides(
      document,
      guidesOf(document).filter((_, i) => _index !== undefined && i + 1 !== Number(_index)),
    );
  },
};

export const CANVAS_COMMANDS: Commands = {
  imageSize: { needs: "pixels", run: imageSize },
  // Fit Image is a plug-in, which steps name by its id.
  "3caa3434-cb67-11d1-bc43-0060b0a13dc4": { needs: "pixels", run: fitImage },
  canvasSize: { needs: "pixels", run: canvasSize },
  crop: { needs: "pixels", run: crop },
  trim: { needs: "pixels", run: trim },
  revealAll: { needs: "pixels", run: revealAll },
  // A guide's code is also that of the quality "good", whose name ActionJSON therefore gives it.
  "make good": makeGuide,
  "make guide": makeGuide,
  "delete good": deleteGuides,
  "delete guide": deleteGuides,
  clearAllGuides: deleteGuides,
  clearCanvasGuides: deleteGuides,
};
