import type { Point } from "../base/matrix.js";
import type { ColorSpace } from "../color/color-space.js";
import type { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { naturalSpline } from "../raster/spline.js";
import { MAX_CURVE_POINTS } from "../schema/constants.js";
import { type Adjustment, type AdjustmentKind, channelOf, storeBlock, withOtherChannels, writeShorts } from "./kind.js";
import { channelNumber, withChannelNames } from "./requests.js";
import { chain, entriesFor, type ToneCurve, toneAdjustment } from "./tones.js";

export interface ChannelCurve {
  /** 0 for the composite, then the document's channels from 1 on. */
  channel: number;
  /** From input x to output y, both 0 to 255. A curve drawn with the pencil has a point for every input. */
  points: Point[];
}

export interface Curves {
  type: "curves";
  /** A channel that is not listed stays as it is. */
  channels: ChannelCurve[];
}

const EXTENSION = "Crv ";

function pencilPoints(outputs: Iterable<number>): Point[] {
  return [...outputs].map((y, x) => ({ x, y }));
}

function readPoints(reader: ByteReader, isPencil: boolean): Point[] {
  if (isPencil) return pencilPoints(reader.bytes(256));
  return Array.from({ length: reader.u16() }, () => ({ y: reader.u16(), x: reader.u16() }));
}

function writePoints(writer: ByteWriter, points: Point[]): void {
  writeShorts(writer, [points.length, ...points.flatMap(({ x, y }) => [y, x])]);
}

/** Pencil curves cannot be stored beside curves with points, so they become such curves. */
function thinned(points: Point[]): Point[] {
  const step = Math.ceil((points.length - 1) / (MAX_CURVE_POINTS - 1));
  return step > 1 ? points.filter((_, i) => i % step === 0 || i === points.length - 1) : points;
}

function prepare({ channels }: Curves, space: ColorSpace): Adjustment {
  const curveOf = ({ points }: ChannelCurve): ToneCurve => {
    const rising = [...new Map(points.map((point) => [point.x, point])).values()].sort((a, b) => a.x - b.x);
    if (rising.length < 2) return (value) => value;
    const spline = naturalSpline(rising);
    return (value) => (space.depth === 8 ? Math.round(spline(value * 255)) : spline(value * 255)) / 255;
  };
  return toneAdjustment(space, (c) => chain(entriesFor(channels, c, space).map(curveOf)));
}

export const curves: AdjustmentKind<Curves> = {
  classIds: ["Crvs", "curves"],
  fromDescriptor(descriptor, old) {
    const given = descriptor.objects("Adjs").map((entry) => ({
      channel: channelOf(entry),
      points: entry.has("Mpng")
        ? pencilPoints(entry.numbers("Mpng"))
        : entry.objects("Crv ").map((point) => ({ x: point.number("Hrzn") ?? 0, y: point.number("Vrtc") ?? 0 })),
    }));
    return { type: "curves", channels: withOtherChannels(given, old?.channels) };
  },
  read(reader) {
    const [isPencil, version, present] = [reader.u8() !== 0, reader.u16(), reader.u32()];
    const listed = Array.from({ length: 32 }, (_, channel) => channel).filter((channel) =>
      version === 1 ? present & (1 << channel) : channel < present,
    );
    let channels = listed.map((channel) => ({ channel, points: readPoints(reader, isPencil) }));
    if (reader.peekKey() === EXTENSION) {
      reader.skip(6);
      const length = reader.count(4);
      channels = Array.from({ length }, () => ({ channel: reader.u16(), points: readPoints(reader, isPencil) }));
    }
    return { type: "curves", channels };
  },
  write(layer, settings) {
    const latest = new Map(settings.channels.map(({ channel, points }) => [channel, thinned(points)]));
    const channels = [...latest].sort(([a], [b]) => a - b);
    const present = channels.reduce((bits, [channel]) => bits | (1 << channel), 0);
    const writer = new ByteWriter().u8(0).u16(1).u32(present);
    for (const [, points] of channels) writePoints(writer, points);
    writer.key(EXTENSION).u16(4).u32(channels.length);
    for (const [channel, points] of channels) writePoints(writer.u16(channel), points);
    storeBlock(layer, "curv", writer);
  },
  prepare,
  fromRequest(old, { adjustments = [] }, layer) {
    const added = adjustments.map(({ channel, curves }) => ({
      channel: channelNumber(channel, layer),
      points: curves.map(({ horizontal, vertical }) => ({ x: horizontal, y: vertical })).sort((a, b) => a.x - b.x),
    }));
    return { ...old, channels: [...old.channels, ...added] };
  },
  toRequest: ({ channels }, layer) => ({
    adjustments: withChannelNames(channels, layer).map(({ channel, points }) => ({
      channel,
      curves: points.map(({ x, y }) => ({ horizontal: x, vertical: y })),
    })),
  }),
};
