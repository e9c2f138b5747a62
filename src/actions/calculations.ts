import type { ColorSpace } from "../color/color-space.js";
import { applyImage, type Calculation } from "../painting/calculate.js";
import type { Easel } from "../painting/paint.js";
import { greyChannel } from "../painting/paintable.js";
import { blendModeOf } from "../psd/blend-keys.js";
import { type Field, type Paint, planeOf, sampleField, samplesField } from "../raster/field.js";
import { invert } from "../raster/matte.js";
import { combine } from "../raster/plane-math.js";
import { paintIn, valuesIn } from "./channels.js";
import type { Fields } from "./fields.js";
import { documentOf, referenceAt } from "./references.js";
import type { Session } from "./session.js";

// Apply Image and Calculations share one descriptor.

function calculationIn(fields: Fields): Calculation {
  const name = fields.string("calculation") ?? "normal";
  const [scale, offset] = [fields.number("scale", 1, 2) ?? 1, fields.number("offset", -255, 255) ?? 0];
  const mode =
    name === "add" || name === "subtract"
      ? ({ sign: name === "add" ? 1 : -1, scale, offset } as const)
      : blendModeOf(name);
  if (!mode) throw fields.invalid("calculation", "a blend mode, add or subtract");
  const opacity = (fields.number("opacity", 0, 100) ?? 100) / 100;
  return { mode, opacity, keepsTransparency: fields.boolean("preserveTransparency") };
}

/** One channel that a key refers to, which may be in another open document. */
async function channelAt(fields: Fields, key: string, invertKey: string, session: Session): Promise<Field> {
  const reference = referenceAt(fields, key);
  const values = await session.within(documentOf(reference, session), () =>
    valuesIn(reference, session, "selected layer"),
  );
  return fields.boolean(invertKey) ? combine([values], invert) : values;
}

async function sourceIn(fields: Fields, session: Session, space: ColorSpace): Promise<Paint> {
  const reference = referenceAt(fields, "to");
  const paint = await session.within(documentOf(reference, session), () => paintIn(reference, session, space));
  const [isInverted, masking] = [fields.boolean("invert"), fields.object("useMask")];
  const mask = masking && (await channelAt(masking, "to", "invert", session));
  return (surface) => {
    paint(surface);
    for (const plane of isInverted ? surface.colors : []) invert(plane);
    if (mask) surface.alpha.multiply(planeOf(mask, surface.area));
  };
}

export async function applyCalculation(fields: Fields, easel: Easel, session: Session): Promise<void> {
  fields.needs("to", fields.raw("to"));
  applyImage(easel, await sourceIn(fields, session, easel.target.layer.document.space), calculationIn(fields));
}

/** Image > Calculations: the first source applied to the second. */
export async function calculatedChannel(fields: Fields, session: Session): Promise<Field> {
  const { document, colors } = session;
  const { canvas: bounds, space } = document;
  fields.needs("source2", fields.raw("source2"));
  let samples = sampleField(await channelAt(fields, "source2", "invertSource2", session), bounds, space.depth);
  const target = greyChannel(
    document,
    "Calculation",
    () => ({ bounds, samples }),
    (result) => {
      samples = result;
    },
  );
  await applyCalculation(fields, { target, colors }, session);
  return samplesField(samples, bounds);
}
