import { attempt, invalidParameters, JobError } from "../base/errors.js";
import { DEFAULT_LIMITS } from "../base/limits.js";
import type { PsdDocument } from "../document/document.js";
import { nearestNames } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import { contentsIdOf, openContents } from "../edit/smart-objects/index.js";
import { foldName } from "./names.js";

// How people name a layer: `Name`, `Group/Name`, `#77`, or `Smart object>Inner layer`.

export interface Target {
  layer: Layer;
  /** The smart objects that it lies in, outermost first. */
  holders: readonly Layer[];
}

export type Suits = (layer: Layer) => boolean;

const ANY: Suits = () => true;
/** In names. An id is easier to read than a longer path. */
const LONGEST_PATH = 3;
const ID = /^\s*#(\d+)\s*$/;

/** Ways to compare names, strictest first. */
const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => name.normalize(),
  (name) => name.normalize().trim(),
  foldName,
];

type Spell = (typeof SPELLINGS)[number];

function placesOf(separator: string, text: string): number[] {
  return [...text.matchAll(new RegExp(separator, "g"))].map(({ index }) => index);
}

/** Whether `reference` ends in the layer's name, and the rest names groups around it. Names may hold slashes too. */
function isAtPath(layer: Layer, reference: string, spell: Spell): boolean {
  const starts = [0, ...placesOf("/", reference).map((at) => at + 1)];
  /** Where the name can start, if it is to end at one of `ends`. */
  const startsOf = ({ name }: Layer, ends: Iterable<number>): number[] =>
    [...ends].flatMap((end) =>
      starts.filter((start) => start <= end && spell(reference.slice(start, end)) === spell(name)),
    );
  // From the layer outwards: where the part of the reference that is still to be matched may end. A group may be skipped.
  const ends = new Set(startsOf(layer, [reference.length]).map((start) => start - 1));
  for (const group of layer.ancestors()) {
    if (ends.size === 0 || ends.has(-1)) break;
    for (const start of startsOf(group, ends)) ends.add(start - 1);
  }
  return ends.has(-1);
}

export function idsOf({ holders, layer }: Target): number[] {
  return [...holders, layer].map(({ id }) => id);
}

/** The layers of a template, those inside its smart objects included. It is for looking; edits go to copies. */
export class LayerIndex {
  private readonly layers: Layer[];
  private readonly inner = new Map<string, LayerIndex | undefined>();

  /** `holders` are the smart objects around the document. `open` gives the contents of the last of such a list. */
  constructor(
    readonly document: PsdDocument,
    private readonly holders: readonly Layer[] = [],
    private readonly open: (holders: readonly Layer[]) => PsdDocument | undefined = (list) =>
      openContents(list[list.length - 1]),
  ) {
    this.layers = document.descendants();
  }

  /** Undefined unless the layer is a smart object that embeds layers which can be read. */
  inside(layer: Layer): LayerIndex | undefined {
    const id = contentsIdOf(layer);
    if (id === undefined) return undefined;
    if (!this.inner.has(id)) this.inner.set(id, this.opened(layer));
    return this.inner.get(id);
  }

  /** Every layer, top first. Contents that several smart objects share come once. */
  *all(): Generator<Target> {
    const seen = new Set<LayerIndex>();
    for (const layer of this.layers) {
      yield { layer, holders: [] };
      const inner = this.inside(layer);
      if (!inner || seen.has(inner)) continue;
      seen.add(inner);
      for (const target of inner.all()) yield { ...target, holders: [layer, ...target.holders] };
    }
  }

  /** The layers that have just this name, in the strictest spelling that finds any. */
  named(name: string, suits: Suits = ANY): Target[] {
    return this.inBestSpelling((layer, spell) => suits(layer) && spell(layer.name) === spell(name));
  }

  /** Every layer that suits and that the reference can mean, as templates repeat names from artboard to artboard. */
  find(reference: string, suits: Suits = ANY): Target[] {
    let found = this.findHere(reference, suits);
    for (const at of placesOf(">", reference))
      if (found.length === 0) found = this.within(reference.slice(0, at), reference.slice(at + 1), suits);
    return found;
  }

  /** As `find`, but there must be one. `kind` says what suits, such as "text layer". */
  require(reference: string, suits: Suits = ANY, kind: string = "layer"): Target[] {
    const found = this.find(reference, suits);
    if (found.length > 0) return found;
    const [unsuited] = this.find(reference);
    if (unsuited) throw new JobError("layer_type_invalid", `Layer "${unsuited.layer.name}" is not a ${kind}`);
    throw invalidParameters(`No layer is named ${JSON.stringify(reference)}. ${this.hint(reference, "names")}`);
  }

  /** A sentence about what may have been meant. */
  hint(reference: string, noun: string = "layers"): string {
    const holders = placesOf(">", reference).flatMap((at) => this.find(reference.slice(0, at)));
    const closed = holders.length > 0 && holders.every(({ layer }) => !this.inside(layer));
    if (closed) return `"${holders[0].layer.name}" is no smart object that embeds a PSD or PSB`;
    const paths = [...this.all()].map((target) => [...target.holders, target.layer].map(({ name }) => name));
    const inner = paths.find((names) => names.length > 1 && foldName(names.at(-1) ?? "") === foldName(reference));
    if (inner) return `A layer inside a smart object is named as ${JSON.stringify(inner.join(">"))}`;
    const names = paths.map((names) => names.join(">"));
    return `The nearest ${noun} are ${nearestNames(reference, names)}`;
  }

  /** The shortest reference that means this layer alone. */
  referenceTo({ holders: [holder, ...holders], layer }: Target): string {
    const inner = holder && this.inside(holder);
    if (inner) return `${this.referenceTo({ layer: holder, holders: [] })}>${inner.referenceTo({ layer, holders })}`;
    const names = [layer, ...layer.ancestors()].slice(0, LONGEST_PATH).map(({ name }) => name.trim());
    const paths = names.map((_, count) =>
      names
        .slice(0, count + 1)
        .reverse()
        .join("/"),
    );
    const isOwn = (path: string): boolean =>
      /^[^\p{Cc}=+@-][^\p{Cc}]*$/u.test(path) &&
      this.layers.every((other) => (other === layer) === isAtPath(other, path, foldName));
    return paths.find(isOwn) ?? `#${layer.id}`;
  }

  private opened(layer: Layer): LayerIndex | undefined {
    return attempt(() => {
      const holders = [...this.holders, layer];
      const contents = holders.length <= DEFAULT_LIMITS.smartObjectDepth ? this.open(holders) : undefined;
      return contents && new LayerIndex(contents, holders, this.open);
    });
  }

  private inBestSpelling(matches: (layer: Layer, spell: Spell) => boolean): Target[] {
    for (const spell of SPELLINGS) {
      const layers = this.layers.filter((layer) => matches(layer, spell));
      if (layers.length > 0) return layers.map((layer) => ({ layer, holders: [] }));
    }
    return [];
  }

  /** Without looking into smart objects. */
  private findHere(reference: string, suits: Suits): Target[] {
    const named = this.named(reference, suits);
    if (named.length > 0) return named;
    const id = ID.exec(reference)?.[1];
    if (id) return this.inBestSpelling((layer) => layer.id === Number(id) && suits(layer));
    return reference.includes("/")
      ? this.inBestSpelling((layer, spell) => isAtPath(layer, reference, spell) && suits(layer))
      : [];
  }

  private within(outer: string, rest: string, suits: Suits): Target[] {
    const holders = this.findHere(outer, ({ kind }) => kind === "smartObject");
    return holders.flatMap(({ layer }) =>
      (this.inside(layer)?.find(rest, suits) ?? []).map((found) => ({ ...found, holders: [layer, ...found.holders] })),
    );
  }
}
