import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import type { Easel } from "../painting/paint.js";
import type { PixelSelection } from "../painting/selections/selection.js";
import { ResourceId } from "../psd/resources.js";
import type { Raster } from "../raster/raster.js";
import type { Samples } from "../raster/samples.js";

/** As many as Photoshop keeps by default. */
const HISTORY_STATES = 50;

/** What painting commands and filters act on. A mask is that of the selected layer. */
export type TargetChannel =
  | { kind: "composite" | "filterMask" }
  | { kind: "mask"; isShown?: boolean }
  | { kind: "color" | "alpha"; index: number };

/** A document as it was at one moment. It shares its records with the live one, and is never changed. */
export interface HistoryState {
  document: PsdDocument;
  layerIds: readonly number[];
  selection?: PixelSelection;
  channel: TargetChannel;
}

function storedSelection(document: PsdDocument): Layer[] {
  const reader = document.resourceReader(ResourceId.selectedLayerIds);
  const ids = reader && reader.remaining >= 2 ? Array.from({ length: reader.u16() }, () => reader.u32()) : [];
  const selected = document.descendants().filter(({ id }) => ids.includes(id));
  return selected.length > 0 ? selected : document.layers.slice(-1);
}

/** A document, and the state that Photoshop keeps for its window. */
export class OpenDocument {
  channel: TargetChannel = { kind: "composite" };
  /** What Reselect brings back. */
  lastSelection?: PixelSelection;
  /** In Quick Mask mode, the selection as a channel to paint on. */
  quickMask?: Samples;
  /** The last command's target and its pixels before that, if the command can be faded. */
  fadable?: { easel: Easel; before: Raster };
  /** The layers that were visible before one was shown alone. */
  solo?: { id: number; visibleIds: readonly number[] };
  /** The slice that was made last. */
  sliceId?: number;
  /** Whether steps have added frames to an animation, so that each later one changes the active frame only. */
  recordsFrames = false;
  readonly opened: HistoryState;
  readonly snapshots = new Map<string, HistoryState>();
  history: HistoryState[];
  historyIndex = 0;
  private layers: Layer[];
  private pixels: PixelSelection | undefined;

  constructor(
    public document: PsdDocument,
    readonly id: number,
    /** For a smart object's contents: the layer that saving them updates. */
    readonly owner?: { open: OpenDocument; layerId: number },
  ) {
    this.layers = storedSelection(document);
    this.opened = this.state();
    this.history = [this.opened];
  }

  get title(): string {
    return this.document.title ?? `Untitled-${this.id}`;
  }

  /** Those that are still in the document, top first. */
  get selectedLayers(): Layer[] {
    return this.document.descendants().filter((layer) => this.layers.includes(layer));
  }

  set selectedLayers(layers: Layer[]) {
    this.layers = layers;
    this.channel = { kind: "composite" };
  }

  get selection(): PixelSelection | undefined {
    return this.pixels;
  }

  set selection(selection: PixelSelection | undefined) {
    this.lastSelection = this.pixels ?? this.lastSelection;
    this.pixels = selection;
  }

  /** For when the canvas has changed under them. */
  forgetSelections(): void {
    this.pixels = this.lastSelection = this.quickMask = undefined;
  }

  state(): HistoryState {
    const { selection, channel } = this;
    return { document: this.document.clone(), layerIds: this.layers.map(({ id }) => id), selection, channel };
  }

  restore({ document, layerIds, selection, channel }: HistoryState): void {
    this.document = document.clone();
    this.layers = this.document.descendants().filter(({ id }) => layerIds.includes(id));
    this.forgetSelections();
    [this.pixels, this.channel, this.fadable] = [selection, channel, undefined];
  }

  /** Adds the present state to the history, in place of any that were undone. */
  remember(): void {
    this.history = [...this.history.slice(0, this.historyIndex + 1), this.state()].slice(-HISTORY_STATES);
    this.historyIndex = this.history.length - 1;
  }
}
