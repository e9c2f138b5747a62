import { invalidParameters } from "../base/errors.js";
import { colorSpace } from "../color/color-space.js";
import { type Color, colorIn } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { FULL_LOCATION, type Stop, type StopGradient } from "../psd/gradients.js";
import type { ChannelName, ColorStop, TransparencyStop } from "../schema/adjustments.js";
import { CHANNEL_NAMES, FULL_COMPONENT } from "../schema/constants.js";

// What the kinds share on their way from a request and back to a manifest.

export interface ManifestStops {
  /** The smoothness, from 0 to 4096. */
  interpolation: number;
  colorStops: ColorStop[];
  transparencyStops: TransparencyStop[];
}

/** `old`, with those of `changes` that are given. */
export function merged<T extends object>(old: T, changes: Partial<T> | undefined): T {
  return { ...old, ...Object.fromEntries(Object.entries(changes ?? {}).filter(([, value]) => value !== undefined)) };
}

export function channelNumber(name: ChannelName | undefined, { document }: Layer): number {
  const own: readonly string[] = CHANNEL_NAMES[document.space.model];
  // The one channel of a grey document is its composite too.
  if (!name || name === "composite") return Number(own.length === 1);
  if (!own.includes(name)) throw invalidParameters(`A document in ${document.mode} mode has no ${name} channel`);
  return own.indexOf(name) + 1;
}

/** The entries with names in place of their channels' numbers, but for those of channels that the document lacks. */
export function withChannelNames<Entry extends { channel: number }>(
  entries: Entry[],
  { document }: Layer,
): (Omit<Entry, "channel"> & { channel: ChannelName })[] {
  const names: ChannelName[] = ["composite", ...CHANNEL_NAMES[document.space.model]];
  return entries.filter(({ channel }) => names[channel]).map((entry) => ({ ...entry, channel: names[entry.channel] }));
}

/** Red, green and blue from 0 to `full`. */
export function rgbComponents(color: Color, full: number): number[] {
  return colorIn(color, colorSpace("rgb", 16)).map((value) => Math.round(value * full));
}

export function describeStops({ smoothness, colors, opacities }: StopGradient): ManifestStops {
  const place = ({ location, midpoint }: Stop<unknown>): { location: number; midpoint: number } => ({
    location: Math.round(location * FULL_LOCATION),
    midpoint: Math.round(midpoint * 100),
  });
  return {
    interpolation: Math.round(smoothness * FULL_LOCATION),
    colorStops: colors.map((stop) => ({
      type: "user_stop",
      ...place(stop),
      color: { mode: "rgb", depth: 16, components: rgbComponents(stop.value, FULL_COMPONENT) },
    })),
    transparencyStops: opacities.map((stop) => ({ ...place(stop), opacity: Math.round(stop.value * 100) })),
  };
}
