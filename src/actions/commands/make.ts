import { invalidParameters } from "../../base/errors.js";
import { colorIn, rgbColor } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { writePixels } from "../../document/pixels.js";
import {
  addEmptyLayer,
  adjustmentLabel,
  backgroundOf,
  blendPlainly,
  drawnAlone,
  numberedName,
  type Place,
  placeLayer,
  setBackground,
  startAdjustment,
} from "../../edit/layers/index.js";
import { setVectorMask } from "../../edit/shapes/index.js";
import { blankText, nameAfterWords } from "../../edit/text/index.js";
import { setMask } from "../../painting/layer-masks.js";
import { selectionField } from "../../painting/selections/selection.js";
import { constantField } from "../../raster/field.js";
import { solidRaster } from "../../raster/raster.js";
import { styleCharacters } from "../../text/runs.js";
import { adjustmentIn } from "../adjustments.js";
import type { Command, Commands } from "../command.js";
import { colorJson, descriptorAt } from "../descriptors.js";
import { Fields, unsupported } from "../fields.js";
import { outlineOf } from "../geometry.js";
import { setLayerFields } from "../layer-fields.js";
import { layersOf, outermost, referenceAt } from "../references.js";
import type { Session } from "../session.js";
import { TEXT_SETTERS } from "../text-commands.js";
import { fillAt, isFillClass, setWholeStyle } from "./styles.js";

type Maker = (using: Fields, session: Session, step: Fields) => Layer | Promise<Layer>;

const FILL_LABELS = { solid: "Color Fill", gradient: "Gradient Fill", pattern: "Pattern Fill" };
const SHAPE_LABELS: Record<string, string> = { rectangle: "Rectangle", ellipse: "Ellipse" };
/** The level that changes nothing in each mode that has one. */
const NEUTRAL_LEVELS: [level: number, modes: string[]][] = [
  [255, ["darken", "multiply", "color_burn", "linear_burn", "darker_color", "divide"]],
  [128, ["overlay", "soft_light", "hard_light", "vivid_light", "linear_light", "pin_light"]],
  [0, ["lighten", "screen", "color_dodge", "linear_dodge", "lighter_color", "difference", "exclusion", "subtract"]],
];

/** A new, empty layer under Photoshop's name for one, such as "Layer 2". */
export function newLayer(
  label: string,
  { document, placeForNew }: Session,
  place: Place = placeForNew,
  kind: "pixel" | "group" = "pixel",
): Layer {
  return addEmptyLayer(document, numberedName(label, document.descendants()), kind, place);
}

/** The selection becomes the mask of a new adjustment or fill layer. Without one, the mask is white. */
function maskBySelection(layer: Layer, { open }: Session): void {
  setMask(layer, open.selection ? selectionField(open.selection) : constantField(1));
  open.selection = undefined;
}

function fillNeutrally(layer: Layer): void {
  const { canvas, space } = layer.document;
  const [level] = NEUTRAL_LEVELS.find(([, modes]) => modes.includes(layer.blendMode)) ?? [];
  if (level === undefined) throw invalidParameters(`No colour is neutral in ${layer.blendMode} mode`);
  writePixels(layer, solidRaster(canvas, colorIn(rgbColor(level, level, level), space), space.depth), false);
}

const makePlain: Maker = (_, session, step) => {
  const [reference] = session.open.selectedLayers;
  const place = step.boolean("below") && reference ? ({ type: "below", reference } as const) : undefined;
  return newLayer("Layer", session, place);
};

const makeText: Maker = async (using, session) => {
  const { document, context } = session;
  const layer = newLayer("Layer", session);
  const blank = styleCharacters(await blankText(document, context), { autoLeading: true });
  const text = await TEXT_SETTERS.textLayer(blank, using, layer, session);
  nameAfterWords(layer, text);
  session.setText(layer, text);
  return layer;
};

const makeAdjustment: Maker = (using, session) => {
  const type = using.needs("type", using.object("type"));
  type.json._obj ??= type.string("_class");
  const settings = adjustmentIn(type);
  if (!settings) throw unsupported(`An adjustment layer of type ${type.className}`);
  const layer = newLayer(adjustmentLabel(settings.type), session);
  startAdjustment(layer, settings);
  if (session.open.selection) maskBySelection(layer, session);
  return layer;
};

const makeFill: Maker = (using, session, step) => {
  const type = using.needs("type", using.object("type"));
  if (!isFillClass(type.className || (type.string("_class") ?? ""))) return makeAdjustment(using, session, step);
  if (type.className === "solidColorLayer" || type.json._class === "solidColorLayer")
    type.json.color ??= colorJson(session.colors.foreground);
  const [fill, shape] = [using.needs("type", fillAt(using, "type")), using.object("shape")];
  const path = shape && outlineOf(shape, session.document, false);
  if (shape && path?.length === 0) throw shape.invalid("right", "right and bottom beyond left and top");
  const layer = newLayer(shape ? (SHAPE_LABELS[shape.className] ?? "Shape") : FILL_LABELS[fill.type], session);
  if (path) setVectorMask(layer, { startsFilled: false, components: [{ operation: "unite", rule: "evenodd", path }] });
  setWholeStyle(layer, { fill, stroke: descriptorAt(using, "strokeStyle") }, session.context);
  if (!shape) maskBySelection(layer, session);
  return layer;
};

const makeGroup: Maker = (_, session, step) => {
  const named = step.has("from") ? outermost(layersOf(referenceAt(step, "from"), session)) : [];
  const members = named.filter(({ isBackground }) => !isBackground || named.length === 1);
  const place: Place = members.length > 0 ? { type: "above", reference: members[0] } : session.placeForNew;
  const group = newLayer("Group", session, place, "group");
  step.accept("layerSectionStart", "layerSectionEnd");
  group.name = step.string("name") ?? group.name;
  for (const member of members.toReversed()) placeLayer(member, { type: "into", reference: group });
  return group;
};

function making(maker: Maker): Command {
  const run = async (step: Fields, session: Session): Promise<object> => {
    const made = step.object("new");
    made?.accept("_class");
    const using = step.object("using") ?? made ?? new Fields({});
    const layer = await maker(using, session, step);
    setLayerFields(layer, using, session);
    if (using.boolean("fillNeutral")) fillNeutrally(layer);
    session.open.selectedLayers = [layer];
    return { layerID: layer.id };
  };
  return { needs: "pixels", run };
}

/** Background From Layer. */
function makeBackground(step: Fields, session: Session): void {
  const { document, context, colors } = session;
  if (backgroundOf(document)) throw invalidParameters("The document has a background already");
  const [layer] = layersOf(referenceAt(step, "using"), session);
  const pixels = drawnAlone(document, [layer], context, blendPlainly);
  document.remove(layer);
  session.open.selectedLayers = [setBackground(document, pixels, colorIn(colors.background, document.space))];
}

export const makeLayer = making(makePlain);

export const MAKE_COMMANDS: Commands = {
  "make textLayer": making(makeText),
  "make adjustmentLayer": making(makeAdjustment),
  "make contentLayer": making(makeFill),
  "make layerSection": making(makeGroup),
  "make backgroundLayer": { needs: "pixels", run: makeBackground },
};
