import type { AdjustmentType } from "../../document/layer-kinds.js";

// The names that Photoshop gives to new things. Recorded actions find them by these.

const IRREGULAR_LABELS: Partial<Record<AdjustmentType, string>> = {
  brightness_contrast: "Brightness/Contrast",
  hue_saturation: "Hue/Saturation",
  black_and_white: "Black & White",
};

export function adjustmentLabel(type: AdjustmentType): string {
  const words = type.split("_").map((word) => word[0].toUpperCase() + word.slice(1));
  return IRREGULAR_LABELS[type] ?? words.join(" ");
}

function highestNumber(label: string, taken: readonly { name: string }[]): number {
  const endings = taken
    .filter(({ name }) => name.startsWith(`${label} `))
    .map(({ name }) => name.slice(label.length + 1));
  return endings.reduce(
    (highest, ending) => (/^\d{1,9}$/.test(ending) ? Math.max(highest, Number(ending)) : highest),
    0,
  );
}

/** Such as "Curves 2": one more than the highest number that goes with the label. */
export function numberedName(label: string, taken: readonly { name: string }[]): string {
  return `${label} ${highestNumber(label, taken) + 1}`;
}

/** "Sky copy", and then "Sky copy 2", also for a copy of a copy. */
export function copyName(original: string, taken: readonly { name: string }[]): string {
  const label = `${original.replace(/ copy( \d+)?$/, "")} copy`;
  const highest = Math.max(highestNumber(label, taken), Number(taken.some(({ name }) => name === label)));
  return highest === 0 ? label : `${label} ${highest + 1}`;
}
