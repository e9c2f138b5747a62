import { corruptFile } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import { type Rect, rectAt } from "../base/rect.js";
import { Span } from "../base/span.js";
import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { profileModel } from "../color/icc.js";
import { ByteReader } from "../psd/byte-reader.js";
import type { ChannelFormat } from "../psd/channels.js";
import { readPsdFile } from "../psd/file.js";
import { hasReadableMergedImage, mergedPlanes } from "../psd/merged-image.js";
import {
  type Channel,
  type FileMode,
  findBlock,
  type Header,
  type LayerRecord,
  MAX_PSD_SIDE,
  type PsdFile,
  withBlock,
} from "../psd/records.js";
import { ResourceId, resolutionResource, withResource } from "../psd/resources.js";
import type { Depth } from "../raster/samples.js";
import { colorPlaneCount, flatRecord, PALETTE_SIZE } from "./flat-files.js";
import { Layer, walk } from "./layer.js";
import { SECTION_BLOCKS } from "./layer-kinds.js";
import { dividerRecord, emptyRecord, groupRecord, Section, withLayerId } from "./new-records.js";

const WORKING_MODELS = { bitmap: "grayscale", duotone: "grayscale", indexed: "rgb" } as const;
export const MAX_CHANNELS = 56;

function integerBlock(record: LayerRecord, keys: readonly string[]): number | undefined {
  const block = keys.map((key) => findBlock(record.blocks, key)).find(Boolean);
  return block && new ByteReader(block.data, `"${block.key}" block`).u32();
}

export function storedLayerId(record: LayerRecord): number | undefined {
  return integerBlock(record, ["lyid"]);
}

/** What makes a file's pixels unreadable. Such a file can still be listed, and saved unchanged. */
function headerProblem({ header, colorModeData }: PsdFile, mayGrow: boolean = false): string | undefined {
  const { mode, depth, channels, width, height } = header;
  const depths = mode === "bitmap" ? [1] : mode === "indexed" ? [8] : [8, 16, 32];
  if (!depths.includes(depth)) return `expected a depth of ${depths.join(", ")} bits in ${mode} mode, got ${depth}`;
  const needed = Math.max(1, colorPlaneCount(header));
  if (channels < needed || channels > MAX_CHANNELS)
    return `expected ${needed} to ${MAX_CHANNELS} channels, got ${channels}`;
  if (mode === "indexed" && colorModeData.length < PALETTE_SIZE * 3) return "expected a palette of 256 colours";
  const longest = header.large || mayGrow ? 300_000 : MAX_PSD_SIDE;
  const fits = (side: number): boolean => side >= 1 && side <= longest;
  return fits(width) && fits(height) ? undefined : `expected 1 to ${longest} pixels a side, got ${width} x ${height}`;
}

function levelsIn({ divider, children }: Layer): number {
  return divider ? 1 + children.reduce((most, child) => Math.max(most, levelsIn(child)), 0) : 0;
}

/** An open document: the layer tree, over the records of its file. */
export class PsdDocument {
  /** Bottom first. */
  readonly layers: Layer[] = [];
  /** Alpha and spot channels, each the size of the canvas. */
  extraChannels: readonly Channel["data"][] = [];
  /** The file name, when known. */
  title: string | undefined;
  /** What was opened, to tell whether anything has been edited since. */
  opened: { file: PsdFile; records: readonly LayerRecord[] } | undefined;
  /** What was wrong with the header when the file was opened. */
  damage: string | undefined;
  private highestId = 0;
  private cachedSpace: { file: PsdFile; space: ColorSpace } | undefined;

  /** The layers and the merged image in `file` are those that it was opened with; the rest is current. */
  constructor(public file: PsdFile) {}

  static open(data: Span): PsdDocument {
    const file = readPsdFile(data);
    const document = new PsdDocument(file);
    document.damage = headerProblem(file);
    const readable = !document.damage;
    if (readable && hasReadableMergedImage(file))
      document.extraChannels = mergedPlanes(file).slice(colorPlaneCount(file.header) + Number(file.mergedHasAlpha));
    document.buildTree(file.layers);
    if (readable && file.layers.length === 0) document.layers.push(new Layer(document, flatRecord(file), 0));
    document.opened = { file, records: document.records() };
    return document;
  }

  /** A document of just these layers, with no thought of the merged image. */
  static ofRecords(file: PsdFile): PsdDocument {
    const document = new PsdDocument(file);
    document.buildTree(file.layers);
    return document;
  }

  private buildTree(records: readonly LayerRecord[]): void {
    this.highestId = records.reduce((highest, record) => Math.max(highest, storedLayerId(record) ?? 0), 0);
    const open: { divider: LayerRecord; children: Layer[] }[] = [];
    const add = (record: LayerRecord, group?: (typeof open)[number]): void => {
      const layer = new Layer(this, record, storedLayerId(record) ?? this.nextId(), group?.divider);
      for (const child of group?.children ?? []) this.insert(child, layer);
      (open.at(-1)?.children ?? this.layers).push(layer);
    };
    for (const record of records) {
      const section = integerBlock(record, SECTION_BLOCKS);
      if (section === Section.divider)
        enforceLimit("groupDepth", open.push({ divider: record, children: [] }), "The nesting of groups");
      else if (section !== Section.openGroup && section !== Section.closedGroup) add(record);
      else add(record, open.pop() ?? { divider: dividerRecord(colorPlaneCount(this.header)), children: [] });
    }
    if (open.length > 0) throw corruptFile(`Damaged layer list: ${open.length} of its groups begin but never end`);
  }

  /** An independent copy. It shares the records, so it costs next to nothing. */
  clone(): PsdDocument {
    const copy = Object.assign(new PsdDocument(this.file), this, { layers: [] });
    const cloneInto = (layers: readonly Layer[], parent?: Layer): void => {
      for (const { record, id, divider, children } of layers)
        cloneInto(children, copy.insert(new Layer(copy, record, id, divider), parent));
    };
    cloneInto(this.layers);
    return copy;
  }

  /** A function that puts the document back as it is now, with the same `Layer` objects. */
  snapshot(): () => void {
    const { file, extraChannels } = this;
    const top = [...this.layers];
    const states = this.descendants().map((layer) => ({ layer, fields: { ...layer, children: [...layer.children] } }));
    return () => {
      Object.assign(this, { file, extraChannels, layers: top });
      for (const { layer, fields } of states) Object.assign(layer, fields);
    };
  }

  /** The tree as the file lists it. */
  records(layers: readonly Layer[] = this.layers): LayerRecord[] {
    return layers.flatMap(({ record, divider, children }) =>
      divider ? [divider, ...this.records(children), record] : [record],
    );
  }

  get isEdited(): boolean {
    const records = this.records();
    const { file, records: before } = this.opened ?? {};
    return this.file !== file || records.length !== before?.length || records.some((record, i) => record !== before[i]);
  }

  update(changes: Partial<PsdFile>): void {
    this.file = { ...this.file, ...changes };
  }

  get header(): Header {
    return this.file.header;
  }

  get mode(): FileMode {
    return this.header.mode;
  }

  get canvas(): Rect {
    return rectAt(0, 0, this.header.width, this.header.height);
  }

  /** The space that the layers' samples are in, and that they are composited in. */
  get space(): ColorSpace {
    if (this.cachedSpace?.file === this.file) return this.cachedSpace.space;
    // An edited PSD may outgrow its format, and is then saved as a PSB.
    const problem = this.damage ?? headerProblem(this.file, true);
    if (problem) throw corruptFile(`Damaged PSD header: ${problem}`);
    const { mode, depth, channels } = this.header;
    const model = mode === "bitmap" || mode === "duotone" || mode === "indexed" ? WORKING_MODELS[mode] : mode;
    const profile = this.resource(ResourceId.profile)?.bytes();
    const space = colorSpace(
      model,
      Math.max(8, depth) as Depth,
      profile && profileModel(profile) === model ? profile : undefined,
    );
    this.cachedSpace = { file: this.file, space: model === "multichannel" ? { ...space, channels } : space };
    return this.cachedSpace.space;
  }

  get channelFormat(): ChannelFormat {
    return { depth: this.space.depth, large: this.header.large };
  }

  resource(id: number): Span | undefined {
    return this.file.resources.find((resource) => resource.id === id)?.data;
  }

  resourceReader(id: number): ByteReader | undefined {
    const data = this.resource(id);
    return data && new ByteReader(data, `image resource ${id}`);
  }

  /** Replaces, adds or, without `data`, removes an image resource. */
  setResource(id: number, data: Uint8Array | undefined): void {
    this.update({ resources: withResource(this.file.resources, id, data) });
  }

  block(key: string): Span | undefined {
    return findBlock(this.file.blocks, key)?.data;
  }

  /** Replaces, adds or, without `data`, removes a document-wide block. */
  setBlock(key: string, data: Uint8Array | undefined): void {
    this.update({ blocks: withBlock(this.file.blocks, key, data && Span.of(data)) });
  }

  get pixelsPerInch(): number {
    return (this.resourceReader(ResourceId.resolution)?.u32() ?? 0) / 65536 || 72;
  }

  set pixelsPerInch(value: number) {
    this.setResource(ResourceId.resolution, resolutionResource(value));
  }

  /** Every layer, top first, each group before its contents. */
  descendants(): Layer[] {
    return [...walk(this.layers)];
  }

  nextId(): number {
    return ++this.highestId;
  }

  /** A new empty pixel layer or group with the next id. It is in no list until it is inserted. */
  createLayer(name: string, kind: "pixel" | "group" = "pixel"): Layer {
    const { channels } = this.space;
    const id = this.nextId();
    const record = withLayerId(kind === "group" ? groupRecord(channels) : emptyRecord(channels), id);
    const layer = new Layer(this, record, id, kind === "group" ? dividerRecord(channels) : undefined);
    layer.name = name;
    return layer;
  }

  /** Puts a layer that is in no list into a group or the top level, by default at its top. */
  insert(layer: Layer, parent?: Layer, index?: number): Layer {
    layer.parent = parent;
    layer.siblings.splice(index ?? layer.siblings.length, 0, layer);
    if (layer.divider)
      enforceLimit("groupDepth", [...layer.ancestors()].length + levelsIn(layer), "The nesting of groups");
    return layer;
  }

  remove(layer: Layer): void {
    const index = layer.siblings.indexOf(layer);
    if (index >= 0) layer.siblings.splice(index, 1);
    layer.parent = undefined;
  }
}
