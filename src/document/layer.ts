import { concatBytes, latin1Bytes } from "../../native-free-codecs/bytes.js";
import type { BlendMode } from "../base/blend-modes.js";
import { Derived } from "../base/memo.js";
import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";
import { blendKeyOf, blendModeOf } from "../psd/blend-keys.js";
import { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import type { Descriptor } from "../psd/descriptor.js";
import { readDescriptorBlock, writeDescriptorBlock } from "../psd/descriptor-blocks.js";
import { legacyNameOf } from "../psd/legacy-names.js";
import type { LayerNotes } from "../psd/records.js";
import { ChannelId, findBlock, LayerFlag, type LayerRecord, withBlock } from "../psd/records.js";
import type { PsdDocument } from "./document.js";
import {
  ADJUSTMENT_BLOCKS,
  type AdjustmentType,
  ARTBOARD_BLOCKS,
  FILL_BLOCKS,
  type FillType,
  type LayerKind,
  leafKind,
  SECTION_BLOCKS,
} from "./layer-kinds.js";

/** It is asked for all the time, and takes many lookups. */
const kinds = new Derived<LayerRecord["blocks"], LayerKind>();

/** A node of the layer tree: a typed view of a record, which each edit replaces with a new one. */
export class Layer {
  parent: Layer | undefined;
  /** Bottom first. */
  readonly children: Layer[] = [];

  constructor(
    readonly document: PsdDocument,
    public record: LayerRecord,
    public id: number,
    /** A group's hidden record, which marks its lower end. */
    public divider?: LayerRecord,
  ) {}

  update(changes: Partial<LayerRecord>): void {
    this.record = { ...this.record, ...changes };
  }

  get notes(): LayerNotes {
    return this.record.notes ?? {};
  }

  note(changes: LayerNotes): void {
    this.update({ notes: { ...this.notes, ...changes } });
  }

  block(key: string): Span | undefined {
    return findBlock(this.record.blocks, key)?.data;
  }

  /** The first of `keys` that the layer has a block for. */
  firstKey(keys: readonly string[]): string | undefined {
    return keys.find((key) => this.block(key));
  }

  /** A reader for a block, whose errors name the block and the layer. */
  reader(key: string): ByteReader | undefined {
    const data = this.block(key);
    return data && new ByteReader(data, `"${key}" block of layer "${this.name}"`);
  }

  /** Replaces, adds or, without `data`, removes a block. */
  setBlock(key: string, data: Uint8Array | undefined): void {
    this.update({ blocks: withBlock(this.record.blocks, key, data && Span.of(data)) });
  }

  /** A fresh copy of the descriptor in a block: change it, then hand it to `setDescriptor`. */
  descriptor(key: string): Descriptor | undefined {
    const data = this.block(key);
    return data && readDescriptorBlock(key, data);
  }

  setDescriptor(key: string, descriptor: Descriptor): void {
    this.setBlock(key, writeDescriptorBlock(key, descriptor, this.block(key)));
  }

  /** The value of a one-byte block, such as `iOpa`, `clbl` or `knko`. */
  byteSetting(key: string): number | undefined {
    return this.block(key)?.bytes()[0];
  }

  setByteSetting(key: string, value: number): void {
    this.setBlock(key, Uint8Array.of(value, 0, 0, 0));
  }

  get kind(): LayerKind {
    return this.divider ? "group" : kinds.get(this.record.blocks, () => leafKind(this.record));
  }

  get adjustmentType(): AdjustmentType | undefined {
    return Object.entries(ADJUSTMENT_BLOCKS).find(([key]) => this.block(key))?.[1];
  }

  get fillType(): FillType | undefined {
    const shapeFill = this.reader("vscg")?.key();
    return Object.entries(FILL_BLOCKS).find(([key]) => this.block(key) || key === shapeFill)?.[1];
  }

  get isArtboard(): boolean {
    return this.kind === "group" && this.firstKey(ARTBOARD_BLOCKS) !== undefined;
  }

  /** Photoshop's Background is the bottom layer, and has no transparency channel. */
  get isBackground(): boolean {
    const opaque = !this.record.channels.some(({ id }) => id === ChannelId.transparency);
    return this.document.layers[0] === this && opaque && this.kind === "pixel";
  }

  /** The list that the layer is in, bottom first. */
  get siblings(): Layer[] {
    return this.parent?.children ?? this.document.layers;
  }

  /** The bounds of the stored pixels. */
  get bounds(): Rect {
    return this.record.bounds;
  }

  get name(): string {
    const unicode = this.block("luni");
    return unicode
      ? new ByteReader(unicode, "layer name").unicode()
      : legacyNameOf(this.record, this.document.file.layers);
  }

  set name(name: string) {
    this.update({ legacyName: name.replace(/[^ -~]/gu, "?").slice(0, 31) });
    this.setBlock("luni", new ByteWriter().unicode(name).pad(4).toBytes());
  }

  setFlag(flag: number, on: boolean): void {
    this.update({ flags: on ? this.record.flags | flag : this.record.flags & ~flag });
  }

  /** The layer's own switch, whatever its groups' are. */
  get visible(): boolean {
    return (this.record.flags & LayerFlag.hidden) === 0;
  }

  set visible(visible: boolean) {
    this.setFlag(LayerFlag.hidden, !visible);
  }

  /** Whether the layer and all its groups are visible. */
  get isShown(): boolean {
    return this.visible && (this.parent?.isShown ?? true);
  }

  /** From 0 to 1. */
  get opacity(): number {
    return this.record.opacity / 255;
  }

  set opacity(opacity: number) {
    this.update({ opacity: Math.round(opacity * 255) });
  }

  /** From 0 to 1. */
  get fillOpacity(): number {
    return (this.byteSetting("iOpa") ?? 255) / 255;
  }

  set fillOpacity(opacity: number) {
    this.setByteSetting("iOpa", Math.round(opacity * 255));
  }

  get clipped(): boolean {
    return this.record.clipping !== 0;
  }

  set clipped(clipped: boolean) {
    this.update({ clipping: Number(clipped) });
  }

  /** The layer that a clipped one shows through. */
  get clipBase(): Layer | undefined {
    const { siblings } = this;
    return this.clipped ? siblings.slice(0, siblings.indexOf(this)).findLast(({ clipped }) => !clipped) : undefined;
  }

  /** A group keeps its true mode in its section block. */
  get blendKey(): string {
    const section = this.divider && this.reader(this.firstKey(SECTION_BLOCKS) ?? "");
    if (!section || section.remaining < 12) return this.record.blendKey;
    section.skip(8);
    return section.key();
  }

  /** Normal if the key is unknown. */
  get blendMode(): BlendMode {
    return blendModeOf(this.blendKey) ?? "normal";
  }

  set blendMode(mode: BlendMode) {
    this.update({ blendKey: blendKeyOf(mode) });
    for (const key of this.divider ? SECTION_BLOCKS : []) {
      const section = this.block(key)?.bytes();
      if (section)
        this.setBlock(
          key,
          concatBytes([section.subarray(0, 4), latin1Bytes(`8BIM${blendKeyOf(mode)}`), section.subarray(12)]),
        );
    }
  }

  /** The layer's groups, innermost first. */
  *ancestors(): Generator<Layer> {
    for (let group = this.parent; group; group = group.parent) yield group;
  }
}

/** `layers` and everything in them, top first, each group before its contents. */
export function* walk(layers: readonly Layer[]): Generator<Layer> {
  for (const layer of layers.toReversed()) {
    yield layer;
    yield* walk(layer.children);
  }
}
