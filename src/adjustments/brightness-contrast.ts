import type { ColorSpace } from "../color/color-space.js";
import { hermite } from "../effects/paints/ramps.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { type Adjustment, type AdjustmentKind, readShorts, storeBlock, writeShorts } from "./kind.js";
import { merged } from "./requests.js";
import { type ToneCurve, uniformAdjustment } from "./tones.js";

export interface BrightnessContrast {
  type: "brightness_contrast";
  brightness: number;
  contrast: number;
  /** The straight-line method from before Photoshop CS3. */
  useLegacy: boolean;
}

/** What the Auto button measured; it changes no pixel. */
const MEAN = 127;

function fromDescriptor(descriptor: Descriptor, old?: BrightnessContrast): BrightnessContrast {
  return {
    type: "brightness_contrast",
    brightness: descriptor.number("Brgh") ?? old?.brightness ?? 0,
    contrast: descriptor.number("Cntr") ?? old?.contrast ?? 0,
    useLegacy: descriptor.bool("useLegacy") ?? old?.useLegacy ?? false,
  };
}

function legacyCurve(brightness: number, contrast: number): ToneCurve {
  const shift = brightness / 255;
  if (contrast < 0) return (value) => (value - 0.5) * (1 + contrast / 100) + 0.5 + shift;
  if (contrast >= 100) return (value) => Number(value + shift > 126.5 / 255);
  return (value) => (value + shift - 0.5) / (1 - contrast / 100) + 0.5;
}

function inverse(curve: ToneCurve): ToneCurve {
  return (wanted) => {
    let value = 0.5;
    for (let step = 0.25; step > 1e-7; step /= 2) value += curve(value) < wanted ? step : -step;
    return wanted < 1 ? value : 1;
  };
}

/** A plain gain up to middle grey, then a shoulder into white. */
function brightnessCurve(brightness: number): ToneCurve {
  if (brightness < 0) return inverse(brightnessCurve(-brightness));
  if (brightness > 100) {
    const [first, rest] = [100, Math.min(100, brightness - 100)].map(brightnessCurve);
    return (value) => rest(first(value));
  }
  const gain = 2 ** (brightness / 110);
  const [knee, endSlope] = [0.5 / gain, Math.max(0.1, 1 / (1 + 12 * (gain - 1)))];
  const span = 1 - knee;
  return (value) =>
    value <= knee ? value * gain : Math.min(1, hermite(0.5, 1, gain * span, endSlope * span, (value - knee) / span));
}

/** Two parabolas that meet at middle grey. */
function contrastCurve(contrast: number): ToneCurve {
  const bend = 0.0076 * contrast;
  const lowerHalf = (value: number): number => value * (1 - bend + 2 * bend * value);
  return (value) => (value < 0.5 ? lowerHalf(value) : 1 - lowerHalf(1 - value));
}

function prepare(settings: BrightnessContrast, space: ColorSpace): Adjustment {
  const { brightness, contrast, useLegacy } = settings;
  const [brighten, steepen] = [brightnessCurve(brightness), contrastCurve(contrast)];
  return uniformAdjustment(space, useLegacy ? legacyCurve(brightness, contrast) : (value) => steepen(brighten(value)));
}

export const brightnessContrast: AdjustmentKind<BrightnessContrast> = {
  classIds: ["BrgC", "brightnessEvent"],
  fromDescriptor,
  read(reader, layer) {
    const modern = layer.descriptor("CgEd");
    if (modern?.has("Brgh")) return fromDescriptor(modern);
    const [brightness, contrast] = readShorts(reader, 2);
    return { type: "brightness_contrast", brightness, contrast, useLegacy: true };
  },
  write(layer, { brightness, contrast, useLegacy }) {
    storeBlock(
      layer,
      "brit",
      writeShorts(new ByteWriter(), useLegacy ? [brightness, contrast, MEAN, 0] : [0, 0, 0, 0]),
    );
    if (useLegacy) return;
    const items = {
      Vrsn: values.integer(1),
      Brgh: values.integer(brightness),
      Cntr: values.integer(contrast),
      means: values.integer(MEAN),
      "Lab ": values.bool(false),
      useLegacy: values.bool(false),
      Auto: values.bool(false),
    };
    layer.setDescriptor("CgEd", new Descriptor("null", items));
  },
  prepare,
  fromRequest: (old, request) => merged(old, request.brightnessContrast),
  toRequest: ({ brightness, contrast, useLegacy }) => ({
    brightnessContrast: { brightness, contrast, ...(useLegacy && { useLegacy }) },
  }),
};
