import { Kept } from "../../base/kept.js";
import type { Point } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import type { PsdFile } from "../../psd/records.js";
import { documentKey, idOf } from "../../render/reuse/parts.js";

/** Rows that show and hide many layers make many states of a template. Only the latest are remembered. */
const MOST_FINDINGS = 256;

interface Finding {
  readonly bytes: number;
}

/** The part of a smart object's contents that shows in the document around it. */
export interface Peephole {
  /** Names it, for a cache. */
  key: string;
  box: Rect;
  shows(point: Point): boolean;
}

const findings = new Kept<PsdFile, Map<string, Finding>>();

/** Showing or hiding a layer gives it a new record, in which the parts are still the same. */
function stateOf({ record, children }: Layer): string {
  const { channels, blocks, maskData, blendRanges, bounds, flags, opacity, clipping, blendKey } = record;
  return [
    ...[channels, blocks, maskData, blendRanges, bounds].map(idOf),
    flags,
    opacity,
    clipping,
    blendKey,
    children.length,
  ].join();
}

/** Text is no part of the scenery, since rows change it, unless other layers show through it. */
export function isLooseText(layer: Layer): boolean {
  const { siblings } = layer;
  return layer.kind === "text" && (layer.clipped || !siblings[siblings.indexOf(layer) + 1]?.clipped);
}

/** A template as a row finds it, before any new content. Windows and rooms are worked out from this, once for all rows. */
export class Design {
  readonly document: PsdDocument;
  private readonly layers: Map<number, Layer>;
  private key: string | undefined;

  /** For the contents of a smart object, `seenThrough` tells what that shows of their canvas. */
  constructor(
    present: PsdDocument,
    readonly seenThrough?: Peephole,
  ) {
    this.document = present.clone();
    this.layers = new Map(this.document.descendants().map((layer) => [layer.id, layer]));
  }

  /** The layer as it was, if it was there. */
  before({ id }: Layer): Layer | undefined {
    return this.layers.get(id);
  }

  /** `find` may look at the scenery, and at `layer`. `name` tells apart what is found out about one layer. */
  remembered<Value extends Finding>(layer: Layer, name: string, find: () => Value): Value {
    const file = this.document.opened?.file;
    if (!file) return find();
    const scenery = (): string[] => [...this.layers.values()].filter((each) => !isLooseText(each)).map(stateOf);
    this.key ??= [documentKey(this.document), this.seenThrough?.key, ...scenery()].join(" ");
    const key = `${name} ${layer.id} ${stateOf(layer)} ${this.key}`;
    const known = findings.get(file) ?? new Map<string, Finding>();
    if (known.has(key)) return known.get(key) as Value;
    const value = find();
    if (known.size === MOST_FINDINGS) known.delete(known.keys().next().value as string);
    known.set(key, value);
    findings.set(
      file,
      known,
      [...known.values()].reduce((sum, { bytes }) => sum + bytes, 0),
    );
    return value;
  }
}
