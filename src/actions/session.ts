import { invalidParameters, JobError } from "../base/errors.js";
import type { Rect } from "../base/rect.js";
import type { Picture } from "../color/color-space.js";
import { rgbColor } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import type { Place } from "../edit/layers/index.js";
import type { ToolColors } from "../edit/smart-objects/index.js";
import { setText, textOf } from "../edit/text/index.js";
import type { RequestContext } from "../requests/context.js";
import { hasNewSizes, SIZES_ARE_FITTED } from "../text/block-fit.js";
import type { TextModel } from "../text/model.js";
import type { JobFiles } from "./files.js";
import { OpenDocument } from "./open-document.js";

export const DEFAULT_COLORS: ToolColors = { foreground: rgbColor(0, 0, 0), background: rgbColor(255, 255, 255) };
/** Each document may be as large as the limits allow, so their number is limited too. */
const MOST_OPEN_DOCUMENTS = 32;

/** What has been copied. Layers are those of a copy of their document, which later edits do not reach. */
export interface Clipboard {
  /** `frame` is the box around the selection that they were copied with. */
  pixels?: Picture & { frame: Rect };
  layers?: readonly Layer[];
  styleSource?: Layer;
  shapeSource?: Layer;
}

/** The open documents, and the state that Photoshop keeps between commands. */
export class Session {
  /** In the order of their opening. */
  readonly documents: OpenDocument[] = [];
  readonly clipboard: Clipboard = {};
  colors: ToolColors = DEFAULT_COLORS;
  /** A history holds on to old pixels, so it is kept only for a job that speaks of one. */
  keepsHistory = false;
  /** Plays a recorded action. Whoever has the job's action sets provides it. */
  playAction: (name: string, setName: string | undefined) => Promise<void> = async (name) => {
    throw invalidParameters(`No action is named "${name}"`);
  };
  /** The active document is last. */
  private byUse: OpenDocument[] = [];
  private lastClosed: OpenDocument | undefined;
  private openedCount = 0;
  /** Texts are drawn only when their pixels are needed, so that no warning tells of a state between two steps. */
  private readonly undrawn = new Map<Layer, TextModel>();

  constructor(
    document: PsdDocument,
    readonly files: JobFiles,
    readonly context: RequestContext,
  ) {
    this.add(document);
  }

  /** The active document's window. */
  get open(): OpenDocument {
    const open = this.byUse.at(-1);
    if (!open) throw invalidParameters("No document is open");
    return open;
  }

  get document(): PsdDocument {
    return this.open.document;
  }

  /** What the job exports: the active document or, if all have been closed, the last one. */
  get result(): PsdDocument {
    return (this.byUse.at(-1) ?? this.lastClosed ?? this.open).document;
  }

  get hasOpenedOneOnly(): boolean {
    return this.openedCount === 1;
  }

  /** Opens a document, and makes it the active one. */
  add(document: PsdDocument, owner?: OpenDocument["owner"]): OpenDocument {
    if (this.documents.length === MOST_OPEN_DOCUMENTS)
      throw new JobError("limit_exceeded", `No more than ${MOST_OPEN_DOCUMENTS} documents can be open at once`);
    const open = new OpenDocument(document, ++this.openedCount, owner);
    this.documents.push(open);
    this.byUse.push(open);
    return open;
  }

  activate(open: OpenDocument): void {
    if (this.documents.includes(open)) this.byUse = [...this.byUse.filter((other) => other !== open), open];
  }

  close(open: OpenDocument): void {
    this.documents.splice(this.documents.indexOf(open), 1);
    this.byUse = this.byUse.filter((other) => other !== open);
    this.lastClosed = open;
  }

  /** Runs `work` with another document as the active one. It may open a new one, which then stays active. */
  async within<T>(open: OpenDocument | undefined, work: () => T | Promise<T>): Promise<T> {
    const [before, openedCount] = [this.byUse.at(-1), this.openedCount];
    if (!open || open === before) return work();
    this.activate(open);
    try {
      return await work();
    } finally {
      if (before && openedCount === this.openedCount) this.activate(before);
    }
  }

  /** The selected layers, top first. There is at least one. */
  get targets(): Layer[] {
    const { selectedLayers } = this.open;
    if (selectedLayers.length === 0) throw invalidParameters("No layer is selected");
    return selectedLayers;
  }

  /** Where a new layer goes: over the selected one, or at the top of the selected group. */
  get placeForNew(): Place {
    const [reference] = this.open.selectedLayers;
    return reference ? { type: reference.kind === "group" ? "into" : "above", reference } : { type: "top" };
  }

  /** A new text layer is an empty pixel layer until it is drawn. */
  isText(layer: Layer): boolean {
    return layer.kind === "text" || this.undrawn.has(layer);
  }

  textOf(layer: Layer): TextModel {
    if (!this.isText(layer)) throw new JobError("layer_type_invalid", `Layer "${layer.name}" is not a text layer`);
    return this.undrawn.get(layer) ?? textOf(layer);
  }

  setText(layer: Layer, text: TextModel): void {
    const earlier = text.blockFit && this.isText(layer) ? this.textOf(layer) : undefined;
    if (earlier && hasNewSizes(text, earlier)) this.context.warn("field_ignored", SIZES_ARE_FITTED, layer.name);
    this.undrawn.set(layer, text);
  }

  async drawTexts(): Promise<void> {
    for (const [layer, text] of this.undrawn) {
      this.undrawn.delete(layer);
      await setText(layer, text, this.context);
    }
  }
}
