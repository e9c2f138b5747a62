import { invalidParameters } from "../../base/errors.js";
import { type ColorModel, type ColorSpace, colorSpace } from "../../color/color-space.js";
import { atDepth } from "../../color/convert.js";
import { profileModel } from "../../color/icc.js";
import { namedProfile } from "../../color/named-profiles.js";
import { SRGB } from "../../color/standard-profiles.js";
import { convertDocument } from "../../edit/canvas/index.js";
import { ResourceId } from "../../psd/resources.js";
import type { Depth } from "../../raster/samples.js";
import { recordAt } from "../../schema/json.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import type { Session } from "../session.js";
import { flatten } from "./merging.js";

const MODELS: [RegExp, ColorModel][] = [
  [/^gray/i, "grayscale"],
  [/^rgb/i, "rgb"],
  [/^cmyk/i, "cmyk"],
  [/^lab/i, "lab"],
];
/** Photoshop's default working spaces. Our own press stands in for its CMYK one. */
const WORKING_PROFILES: Partial<Record<ColorModel, string>> = { rgb: SRGB, grayscale: "Dot Gain 20%" };
const WORKING_PRESS = "U.S. Web Coated (SWOP) v2";

/** The mode that a key names, by a class, an enumeration or a descriptor. */
export function modelAt(step: Fields, key: string): ColorModel | undefined {
  if (!step.has(key)) return undefined;
  const given = step.raw(key);
  const name = String(recordAt(given)._class ?? recordAt(given)._value ?? recordAt(given)._obj ?? given);
  const model = MODELS.find(([pattern]) => pattern.test(name))?.[1];
  if (!model) throw unsupported(`The mode ${name}`);
  return model;
}

export function depthAt(step: Fields, model: ColorModel, usual: Depth): Depth {
  const depth = step.choice<Depth>("depth", { 8: 8, 16: 16, 32: 32 }) ?? usual;
  if (depth === 32 && model !== "rgb" && model !== "grayscale")
    throw invalidParameters(`There is no 32-bit ${model} mode`);
  return depth;
}

export function workingSpace(model: ColorModel, depth: Depth): ColorSpace {
  return colorSpace(model, depth, namedProfile(WORKING_PROFILES[model] ?? ""));
}

export function spaceNamed(name: string, depth: Depth, { context }: Session): ColorSpace {
  if (name === WORKING_PRESS) {
    context.warn("approximated", `A press of our own stands in for ${name}`);
    return colorSpace("cmyk", depth);
  }
  if (name === "Lab Color") return colorSpace("lab", depth);
  const profile = namedProfile(name);
  if (!profile) throw unsupported(`The profile "${name}"`);
  return colorSpace(profileModel(profile) ?? "rgb", depth, profile);
}

function convertTo(space: ColorSpace, flattens: boolean | undefined, session: Session): void {
  const { document, context, open } = session;
  if (flattens) flatten(session);
  convertDocument(document, space, context);
  const { selectedLayers } = open;
  open.selectedLayers = selectedLayers.length > 0 ? selectedLayers : document.layers.slice(-1);
}

const convertMode: Run = (step, session) => {
  const { space } = session.document;
  const model = modelAt(step, "to") ?? space.model;
  const depth = depthAt(step, model, space.depth);
  step.accept("merge", "rasterize");
  const to = model === space.model ? atDepth(space, depth) : workingSpace(model, depth);
  convertTo(to, step.boolean("flatten") || step.boolean("merge"), session);
};

const convertToProfile: Run = (step, session) => {
  const { depth } = session.document.space;
  const model = modelAt(step, "toMode");
  const space = model ? workingSpace(model, depth) : spaceNamed(step.needs("to", step.string("to")), depth, session);
  const intent = step.string("intent") ?? "colorimetric";
  // Between profiles that are matrices, as our RGB and grey ones are, only the absolute intent differs.
  const mattersHere =
    /^(absColorimetric|AClr)$/.test(intent) || [space, session.document.space].some((own) => own.model === "cmyk");
  if (intent !== "colorimetric" && mattersHere)
    session.context.warn("approximated", "The colours are converted by the relative colorimetric intent");
  step.accept("mapBlack", "dither", "rasterizePlaced", "shadowMode");
  convertTo(space, step.boolean("flatten"), session);
};

/** The numbers stay, and mean other colours. */
const assignProfile: Run = (step, session) => {
  const { document } = session;
  const { model, depth } = document.space;
  const [name, isManaged] = [step.string("profile"), step.boolean("manage")];
  const space = name === undefined ? workingSpace(model, depth) : spaceNamed(name, depth, session);
  if (space.model !== model) throw invalidParameters(`The profile "${name}" is not for ${model} mode`);
  const profile = isManaged === false ? undefined : space.profile;
  document.setResource(ResourceId.profile, profile);
  document.setResource(ResourceId.untagged, profile ? undefined : Uint8Array.of(1));
};

export const COLOR_MODE_COMMANDS: Commands = {
  convertMode: { needs: "pixels", run: convertMode },
  convertToProfile: { needs: "pixels", run: convertToProfile },
  assignProfile: { needs: "document", run: assignProfile },
};
