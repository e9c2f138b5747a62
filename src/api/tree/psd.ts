/// <reference lib="esnext.disposable" preserve="true" />

import { invalidParameters } from "../../base/errors.js";
import type { Rect } from "../../base/rect.js";
import { isEmpty } from "../../base/rect.js";
import { failOnWarnings, type Warning } from "../../base/warnings.js";
import type { PsdDocument } from "../../document/document.js";
import { findLayer } from "../../document/find.js";
import type { Layer } from "../../document/layer.js";
import { compsOf } from "../../document/layer-comps.js";
import { unmattedPreview } from "../../document/preview.js";
import { applyComp, findComp } from "../../edit/comps/index.js";
import { copyLayer, placeLayer } from "../../edit/layers/index.js";
import { Exporter } from "../../export/exporter.js";
import { mediaTypeFor } from "../../export/media-types.js";
import type { FileMode } from "../../psd/records.js";
import { renderDocument } from "../../render/render.js";
import { applyDocumentEdits } from "../../requests/document-edits.js";
import { addLayer, applyLayerEdits } from "../../requests/layer-edits.js";
import { mainDocument } from "../../requests/main-document.js";
import { withReview } from "../../requests/review.js";
import { MediaType } from "../../schema/outputs.js";
import { localPath } from "../../storage/access.js";
import { writeWhole } from "../../storage/files.js";
import { checkOpenable, givenFile } from "../../storage/sources.js";
import type { FillOptions, Row } from "../../template/changes.js";
import { Columns, dataSetRows } from "../../template/columns.js";
import { fillLayers } from "../../template/fill.js";
import { openTemplate } from "../../template/open-template.js";
import { prepare } from "../../template/prepare.js";
import { LayerIndex } from "../../template/references.js";
import { inJob, type JobContext } from "../job.js";
import type { ManifestOptions } from "../manifest/context.js";
import { buildManifest, manifestFile } from "../manifest/manifest.js";
import type { Manifest } from "../manifest/types.js";
import type { EditsInput, FileSpec, MainImageInput } from "../request-forms.js";
import { type LayerFieldsInput, layerBehind, type Position, type PsdLayer, placeOf, viewOfLayer } from "./psd-layer.js";
import type { Rendering } from "./rendering.js";
import { SharedFiles } from "./shared-files.js";
import { checkParts, type PsdOptions, Workspace } from "./workspace.js";

export interface PsdRenderOptions {
  /** Which layers to draw, in place of their own visibility. A group that is left out takes its contents along. */
  filter?: (layer: PsdLayer) => boolean;
  /** The part of the canvas, or beyond it, to draw. */
  area?: Rect;
}

/** An open document: a layer tree to walk, edit, render and save. */
export class Psd {
  readonly #workspace: Workspace;
  readonly #document: PsdDocument;
  readonly #asOpened: PsdDocument;

  /** @internal */
  constructor(workspace: Workspace, asOpened: PsdDocument = workspace.document.clone()) {
    this.#workspace = workspace;
    this.#document = workspace.document;
    this.#asOpened = asOpened;
  }

  /** An independent copy, without any edit that is still under way. It shares the pixels, so it costs almost nothing. */
  clone(): Psd {
    return new Psd(this.#workspace.clone(), this.#asOpened);
  }

  #view(layer: Layer): PsdLayer {
    return viewOfLayer(layer, this.#workspace);
  }

  get width(): number {
    return this.#document.header.width;
  }

  get height(): number {
    return this.#document.header.height;
  }

  get mode(): FileMode {
    return this.#document.mode;
  }

  /** Bits per channel. */
  get depth(): number {
    return this.#document.header.depth;
  }

  get pixelsPerInch(): number {
    return this.#document.pixelsPerInch;
  }

  /** Everything that edits, renders and saves have warned of so far. */
  get warnings(): Warning[] {
    return [...this.#workspace.warnings];
  }

  /** The top level, top first. */
  get layers(): PsdLayer[] {
    return this.#document.layers.toReversed().map((layer) => this.#view(layer));
  }

  /** Every layer, top first, each group before its contents. */
  descendants(): PsdLayer[] {
    return this.#document.descendants().map((layer) => this.#view(layer));
  }

  /** Every layer of that name, or that passes the test, at any depth. */
  findAll(wanted: string | ((layer: PsdLayer) => boolean)): PsdLayer[] {
    return this.descendants().filter(
      typeof wanted === "string" ? (layer) => layer.name.normalize() === wanted.normalize() : wanted,
    );
  }

  find(wanted: string | ((layer: PsdLayer) => boolean)): PsdLayer | undefined {
    return this.findAll(wanted)[0];
  }

  /**
   * The layer with that id, or the topmost that a reference means: `Name`, `Group/Name`, `#77` or
   * `Smart object>Inner layer`. If there is none, the error names the nearest.
   */
  layer(nameOrId: string | number): PsdLayer {
    if (typeof nameOrId === "number") return this.#view(findLayer(this.#document, { id: nameOrId }));
    let workspace = this.#workspace;
    const openedAs = (holders: readonly Layer[]): PsdDocument =>
      holders.reduce((outer, holder) => outer.inside(holder), this.#workspace).document;
    const [{ holders, layer }] = new LayerIndex(this.#document, [], openedAs).require(nameOrId);
    for (const holder of holders) workspace = workspace.inside(holder);
    return viewOfLayer(layer, workspace);
  }

  /** The names of the layer comps. */
  get comps(): string[] {
    return compsOf(this.#document).map(({ name }) => name);
  }

  /** Gives the layers the visibility, position and appearance that a layer comp has recorded. */
  applyComp(name: string): Promise<void> {
    return this.#workspace.run((context) => applyComp(this.#document, findComp(this.#document, name), context));
  }

  /** Photoshop's data sets, each as a row for `fill`. */
  get dataSets(): { name: string; row: Record<string, string> }[] {
    return dataSetRows(this.#document);
  }

  /** Fills in the template as one row of a batch would: all of it or, if a column fails, none. */
  fill(row: Row, options: FillOptions = {}): Promise<void> {
    const document = this.#document;
    return this.#workspace.run(async (context) => {
      const filling = new Columns(document, options).rowFilling(row);
      await prepare(document, filling, context);
      await fillLayers(document, filling.layers, { context, scale: filling.scale ?? 1, willBeSaved: true });
    });
  }

  /** The bytes of an image resource, such as 1060 for XMP. */
  resource(id: number): Uint8Array | undefined {
    return this.#document.resource(id)?.bytes().slice();
  }

  /** Applies a request's `edits`: all of them or, if one fails, none. */
  async edit(edits: EditsInput): Promise<void> {
    const { layers = [], document = {} } = this.#workspace.check({ edits }).edits ?? {};
    await this.#workspace.run(async (context) => {
      await withReview(this.#document, layers, context, () => applyLayerEdits(this.#document, layers, context));
      await applyDocumentEdits(this.#document, document, context);
    });
  }

  /** Adds a layer from the fields of an entry of `edits.layers`. */
  async addLayer(fields: LayerFieldsInput, position: Position = "top"): Promise<PsdLayer> {
    const entry = { ...fields, operation: { type: "add", placement: { type: "top" } } };
    const [edit] = this.#workspace.check({ edits: { layers: [entry] } }).edits?.layers ?? [];
    const layer = await this.#workspace.run((context) =>
      addLayer(this.#document, edit, context, placeOf(position, this.#workspace)),
    );
    if (!layer) throw invalidParameters("A background_layer needs an image");
    return this.#view(layer);
  }

  /** Puts layers, given top first, into a new group where the first of them was. */
  group(name: string, layers: readonly PsdLayer[] = []): PsdLayer {
    const members = layers.map((layer) => layerBehind(layer, this.#workspace));
    const restore = this.#document.snapshot();
    try {
      const group = placeLayer(
        this.#document.createLayer(name, "group"),
        members[0] ? { type: "above", reference: members[0] } : { type: "top" },
      );
      for (const member of members.toReversed()) placeLayer(member, { type: "into", reference: group });
      return this.#view(group);
    } catch (error) {
      restore();
      throw error;
    }
  }

  /** Copies a layer or group, of this document or another, converting its colours if need be. */
  copyLayer(layer: PsdLayer, position: Position = "top"): Promise<PsdLayer> {
    return this.#workspace.run(async (context) =>
      this.#view(await copyLayer(layerBehind(layer), this.#document, placeOf(position, this.#workspace), context)),
    );
  }

  /** Composites the layers. */
  render({ filter, area }: PsdRenderOptions = {}): Promise<Rendering> {
    return this.#workspace.run((context) => {
      if (area && (isEmpty(area) || ![area.left, area.top, area.right, area.bottom].every(Number.isInteger)))
        throw invalidParameters("area: expected whole pixels, and at least one");
      const shows = filter && ((layer: Layer): boolean => filter(this.#view(layer)));
      return this.#workspace.rendering(renderDocument(this.#document, { ...context, area, shows }));
    });
  }

  /** The picture that the file was saved with, whatever has been edited since. Undefined if it has none. */
  storedPreview(): Promise<Rendering | undefined> {
    return this.#workspace.run(() => {
      const { space, pixelsPerInch, isEdited } = this.#asOpened;
      const raster = isEdited ? undefined : unmattedPreview(this.#asOpened);
      return raster && this.#workspace.rendering({ raster, space, pixelsPerInch });
    });
  }

  manifest(options: ManifestOptions = {}): Promise<Manifest> {
    return this.#workspace.run((context) => buildManifest(this.#document, options, context));
  }

  /** The document as a file: a PSD, or whatever the fields of a request's output ask for. */
  toBytes(output: FileSpec = {}): Promise<Uint8Array> {
    return this.#encode(output);
  }

  async #encode(output: FileSpec, path?: string): Promise<Uint8Array> {
    const spec = this.#workspace.checkOutput({ mediaType: MediaType.psd, ...output });
    const file = await this.#workspace.run((context) =>
      spec.mediaType === MediaType.json
        ? manifestFile(this.#document, {}, context)
        : new Exporter(this.#document, context).encode(spec, path),
    );
    return file.bytes;
  }

  /** Writes the document, whole or not at all, in the format that the path's extension names. */
  async save(path: string, output: FileSpec = {}): Promise<void> {
    const target = localPath(path, this.#workspace.options);
    writeWhole(target, await this.#encode({ ...output, mediaType: output.mediaType ?? mediaTypeFor(path) }, target));
  }

  /** Closes the document's files. It can no longer be edited, rendered or saved. Forgetting this does no harm. */
  close(): Promise<void> {
    return this.#workspace.close();
  }

  /** For `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

async function psdFrom(options: PsdOptions, open: (context: JobContext) => Promise<PsdDocument>): Promise<Psd> {
  const files = new SharedFiles();
  try {
    return await inJob({ ...options, openFiles: files.opened }, async (context, warnings) => {
      const workspace = new Workspace(await open(context), options, files);
      failOnWarnings(warnings, options.failOn);
      workspace.warnings.push(...warnings);
      return new Psd(workspace);
    });
  } catch (error) {
    files.release();
    throw error;
  }
}

/** Opens a PSD, a PSB or a flat image, from a path, a URL or its bytes. No pixels are decoded until they are needed. */
export function openPsd(input: string | URL | Uint8Array, options: PsdOptions = {}): Promise<Psd> {
  return psdFrom(options, async (context) => {
    checkOpenable(input, "openPsd");
    const file = ArrayBuffer.isView(input) ? givenFile(input) : await context.load({ url: String(input) });
    return openTemplate(file, context);
  });
}

/** A blank document, from the fields of a request's `image`. */
export async function createPsd(image: Omit<MainImageInput, "source"> = {}, options: PsdOptions = {}): Promise<Psd> {
  const checked = checkParts({ image }, options).image;
  return psdFrom(options, (context) => mainDocument(checked, context));
}
