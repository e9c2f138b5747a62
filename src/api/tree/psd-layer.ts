import { BLEND_MODES, type BlendMode } from "../../base/blend-modes.js";
import { invalidParameters } from "../../base/errors.js";
import { Derived } from "../../base/memo.js";
import { isEmpty, type Rect, roundOut } from "../../base/rect.js";
import { colorSpace } from "../../color/color-space.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf, readChannel, readPixels } from "../../document/pixels.js";
import { readPlacement } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import { deleteLayer, type Place, placeLayer, setBlending } from "../../edit/layers/index.js";
import { frameOf } from "../../edit/transform/index.js";
import { renderSelection, select } from "../../export/selection.js";
import { editLayer } from "../../requests/layer-edits.js";
import { typeNameOf } from "../../requests/layer-types.js";
import { withReview } from "../../requests/review.js";
import { describeOneLayer, manifestTypeOf } from "../manifest/manifest.js";
import type { ManifestLayer, ManifestLayerType } from "../manifest/types.js";
import type { LayerEdit, LayerEditInput } from "../request-forms.js";
import type { Rendering } from "./rendering.js";
import type { Workspace } from "./workspace.js";

/** Where to put a layer. `top` and `bottom` are those of the document. */
export type Position = "top" | "bottom" | { above: PsdLayer } | { below: PsdLayer } | { into: PsdLayer };

/** The fields of an entry of `edits.layers`, without its operation and target. */
export type LayerFields = Omit<LayerEdit, "operation" | "id">;
export type LayerFieldsInput = Omit<LayerEditInput, "operation" | "id">;

const views = new Derived<Layer, PsdLayer>();
/** Reads a view's private field, which only its class can. */
let viewed: (view: PsdLayer) => Layer | undefined;

export function viewOfLayer(layer: Layer, workspace: Workspace): PsdLayer {
  return views.get(layer, () => new PsdLayer(layer, workspace));
}

export function layerBehind(view: PsdLayer, workspace?: Workspace): Layer {
  const layer = viewed(view);
  if (!layer || (workspace && layer.document !== workspace.document))
    throw invalidParameters("Expected a layer of this document");
  if (![layer, ...layer.ancestors()].every((member) => member.siblings.includes(member)))
    throw invalidParameters(`Layer "${layer.name}" has been removed`);
  return layer;
}

export function placeOf(position: Position, workspace: Workspace): Place {
  if (position === "top" || position === "bottom") return { type: position };
  const [type, view] = Object.entries(position)[0] ?? [];
  if (type !== "above" && type !== "below" && type !== "into")
    throw invalidParameters('Expected "top", "bottom", { above }, { below } or { into }');
  return { type, reference: layerBehind(view, workspace) };
}

function percent(value: number, name: string): number {
  if (typeof value !== "number" || !(value >= 0 && value <= 100))
    throw invalidParameters(`${name}: expected 0 to 100, got ${value}`);
  return value / 100;
}

/** A layer of an open document. */
export class PsdLayer {
  readonly #layer: Layer;
  readonly #workspace: Workspace;

  static {
    viewed = (view) => (view instanceof PsdLayer ? view.#layer : undefined);
  }

  /** @internal */
  constructor(layer: Layer, workspace: Workspace) {
    this.#layer = layer;
    this.#workspace = workspace;
  }

  get id(): number {
    return this.#layer.id;
  }

  /** As in a manifest. */
  get type(): ManifestLayerType {
    return manifestTypeOf(this.#layer);
  }

  get name(): string {
    return this.#layer.name;
  }

  set name(name: string) {
    this.#layer.name = name;
  }

  /** The layer's own switch. */
  get visible(): boolean {
    return this.#layer.visible;
  }

  set visible(visible: boolean) {
    setBlending(this.#layer, { visible: Boolean(visible) });
  }

  /** Whether the layer and all its groups are visible. */
  get shown(): boolean {
    return this.#layer.isShown;
  }

  /** In percent. */
  get opacity(): number {
    return Math.round(this.#layer.opacity * 100);
  }

  set opacity(opacity: number) {
    setBlending(this.#layer, { opacity: percent(opacity, "opacity") });
  }

  /** In percent. */
  get fillOpacity(): number {
    return Math.round(this.#layer.fillOpacity * 100);
  }

  set fillOpacity(opacity: number) {
    setBlending(this.#layer, { fillOpacity: percent(opacity, "fillOpacity") });
  }

  get blendMode(): BlendMode {
    return this.#layer.blendMode;
  }

  set blendMode(mode: BlendMode) {
    const modes = BLEND_MODES.filter((name) => name !== "pass_through" || this.#layer.kind === "group");
    if (!modes.includes(mode)) throw invalidParameters(`blendMode: expected one of ${modes.join(", ")}, got ${mode}`);
    setBlending(this.#layer, { blendMode: mode });
  }

  get clipped(): boolean {
    return this.#layer.clipped;
  }

  set clipped(clipped: boolean) {
    if (clipped && this.#layer.siblings[0] === this.#layer)
      throw invalidParameters(`There is no layer below "${this.name}" to clip to`);
    this.#layer.clipped = clipped;
  }

  /** On the canvas, without effects. */
  get bounds(): Rect {
    return roundOut(frameOf(this.#layer));
  }

  get parent(): PsdLayer | undefined {
    return this.#layer.parent && viewOfLayer(this.#layer.parent, this.#workspace);
  }

  /** A group's contents, top first. */
  get children(): PsdLayer[] {
    return this.#layer.children.toReversed().map((child) => viewOfLayer(child, this.#workspace));
  }

  /** Everything inside a group, top first, each group before its contents. */
  descendants(): PsdLayer[] {
    return this.children.flatMap((child) => [child, ...child.descendants()]);
  }

  /** The bytes of one of the layer's tagged blocks, such as `lfx2`. */
  block(key: string): Uint8Array | undefined {
    return this.#layer.block(key)?.bytes().slice();
  }

  /** The file that a smart object embeds. Undefined for a linked one, and for any other layer. */
  contents(): { name: string; bytes: Uint8Array } | undefined {
    const layer = this.#layer;
    const file = layer.kind === "smartObject" ? findLinkedFile(layer.document, readPlacement(layer).fileId) : undefined;
    return file?.data && !file.link ? { name: file.name, bytes: file.data.bytes().slice() } : undefined;
  }

  /** The layer's entry in a manifest: its text and styles, smart object, fill, adjustment, masks and effects. */
  describe(): Promise<ManifestLayer> {
    return this.#workspace.run((context) => describeOneLayer(layerBehind(this), context));
  }

  /** Applies the fields of an entry of `edits.layers`, such as `text`, `smartObject` or `transform`. */
  async edit(fields: LayerFieldsInput): Promise<void> {
    const entry = {
      type: this.#layer.isBackground ? undefined : typeNameOf(this.#layer),
      ...fields,
      id: this.id,
      operation: { type: "edit" },
    };
    const [edit] = this.#workspace.check({ edits: { layers: [entry] } }).edits?.layers ?? [];
    await this.#workspace.run((context) =>
      withReview(this.#layer.document, [edit], context, () => editLayer(layerBehind(this), edit, context)),
    );
  }

  move(position: Position): void {
    placeLayer(layerBehind(this), placeOf(position, this.#workspace));
  }

  remove(): void {
    deleteLayer(layerBehind(this));
  }

  /** The layer by itself with its masks and effects, cut to its pixels. Undefined if it has none. */
  render(): Promise<Rendering | undefined> {
    return this.#workspace.run(async (context) => {
      const picture = await renderSelection(
        select(this.#layer.document, { layers: [{ id: layerBehind(this).id }] }),
        context,
      );
      return picture && this.#workspace.rendering(picture);
    });
  }

  /** The pixels as they are stored, without masks, opacity or effects. */
  pixels(): Promise<Rendering | undefined> {
    const { space, pixelsPerInch } = this.#layer.document;
    return this.#workspace.run(() =>
      isEmpty(this.#layer.bounds)
        ? undefined
        : this.#workspace.rendering({ raster: readPixels(this.#layer), space, pixelsPerInch }),
    );
  }

  /** The pixel mask, as a grey picture. */
  maskPixels(): Promise<Rendering | undefined> {
    const { space, pixelsPerInch } = this.#layer.document;
    return this.#workspace.run(() => {
      const mask = pixelMaskOf(this.#layer);
      const samples = mask && !isEmpty(mask.bounds) && readChannel(this.#layer, mask.channelId);
      return samples
        ? this.#workspace.rendering({
            raster: { bounds: mask.bounds, colors: [samples] },
            space: colorSpace("grayscale", space.depth),
            pixelsPerInch,
          })
        : undefined;
    });
  }
}
