import type { Warn } from "../base/warnings.js";
import type { Layer } from "../document/layer.js";
import { readPlacement } from "../document/placement.js";
import type { LayerEdit } from "../schema/layers.js";

/** Tells when one request gives different pictures to smart objects that share their contents. */
export class Replacements {
  /** By the id of the file that each has put in. */
  private readonly earlier = new Map<string, { layer: Layer; source: string }>();

  constructor(private readonly warn: Warn) {}

  async watch(layer: Layer, edit: LayerEdit, apply: () => Promise<void>): Promise<void> {
    const file = edit.smartObject?.smartObjectFile ?? edit.image;
    if (!file || layer.kind !== "smartObject") return apply();
    const source = JSON.stringify(file.source);
    const other = this.earlier.get(readPlacement(layer).fileId);
    if (other && other.layer !== layer && other.source !== source) {
      const message = `It shares its contents with "${layer.name}", so it shows that layer's new picture and not its own`;
      this.warn("contents_shared", message, other.layer.name);
    }
    await apply();
    this.earlier.set(readPlacement(layer).fileId, { layer, source });
  }
}
