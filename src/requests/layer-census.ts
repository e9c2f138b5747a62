import type { PsdDocument } from "../document/document.js";
import { findLayer, type LayerReference } from "../document/find.js";
import type { Layer } from "../document/layer.js";

/** What adding a layer asks about all the others, worked out once. It holds for as long as layers are only added. */
export class LayerCensus {
  private records: number | undefined;
  private names: Map<string, Layer[]> | undefined;
  /** For each label, the lowest number that may still be free. */
  private readonly numbers = new Map<string, number>();

  constructor(private readonly document: PsdDocument) {}

  get recordCount(): number {
    this.records ??= this.document.records().length;
    return this.records;
  }

  /** Call it once the layer has its final name. */
  add(layer: Layer): void {
    if (this.records !== undefined) this.records += layer.divider ? 2 : 1;
    if (this.names) this.list(layer, this.names);
  }

  unusedName(label: string): string {
    let number = this.numbers.get(label) ?? 1;
    while (this.named(`${label} ${number}`).length > 0) number++;
    this.numbers.set(label, number);
    return `${label} ${number}`;
  }

  readonly find = (reference: LayerReference): Layer => {
    const named = reference.id === undefined ? this.named(reference.name ?? "") : [];
    return named.length === 1 ? named[0] : findLayer(this.document, reference);
  };

  private named(name: string): readonly Layer[] {
    if (!this.names) {
      this.names = new Map();
      for (const layer of this.document.descendants()) this.list(layer, this.names);
    }
    return this.names.get(name.normalize()) ?? [];
  }

  private list(layer: Layer, names: Map<string, Layer[]>): void {
    const name = layer.name.normalize();
    if (!names.get(name)?.push(layer)) names.set(name, [layer]);
  }
}
