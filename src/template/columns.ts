import { dataUrlOf } from "../base/buffers.js";
import { invalidParameters, JobError, locate } from "../base/errors.js";
import { Memo } from "../base/memo.js";
import type { PsdDocument } from "../document/document.js";
import { compsOf } from "../document/layer-comps.js";
import { findComp } from "../edit/comps/index.js";
import { alignmentIn, cellText, oneOf } from "./cells.js";
import {
  type Changes,
  type Filling,
  type FillOptions,
  FRAME_RULES,
  IMAGE_FITS,
  type LayerChanges,
  type Row,
  TEXT_FITS,
} from "./changes.js";
import { type ColumnKind, PICTURE, PREFIXED_KINDS, SHAPE_PICTURE, VISIBILITY, WORDS } from "./column-kinds.js";
import { foldName } from "./names.js";
import { idsOf, LayerIndex, type Target } from "./references.js";
import { dataSetsOf, type Variable, variablesOf } from "./variables.js";

/** A layer that a column changes, and how. */
export interface Binding extends Target {
  kind: ColumnKind;
  /** What goes along with the cell, unless another column says otherwise. */
  defaults?: Changes;
}

/** A cell, under its column's name or with the layers that it is for. */
export type Cell = readonly [column: string, text: string, bindings?: readonly Binding[]];

const COMP_COLUMN = "comp";
const VARIABLE_PREFIX = "variable";
const PREFIXED = /^\s*([a-z-]+)\s*:\s*(.*)$/is;
const KEPT_COLUMNS = 4096;

/** Photoshop's data sets as rows. Their columns say that they are variables, since a layer may have the same name. */
export function dataSetRows(template: PsdDocument): { name: string; row: Record<string, string> }[] {
  return dataSetsOf(template).map(({ name, values }) => ({
    name,
    row: Object.fromEntries(
      Object.entries(values).map(([variable, value]) => [`${VARIABLE_PREFIX}:${variable}`, value]),
    ),
  }));
}

function bound(targets: readonly Target[], kind: ColumnKind): Binding[] {
  return targets.map((target) => ({ ...target, kind }));
}

function inOption<Value>(name: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw locate(error, name);
  }
}

/** What the columns of a row do to a template. */
export class Columns {
  readonly index: LayerIndex;
  private readonly textDefaults: Changes;
  private readonly pictureDefaults: Changes;
  private readonly known = new Memo<Binding[]>(KEPT_COLUMNS);

  /**
   * `fields` are the folded names of columns that also name files. One named like a shape does no more than that.
   * A template that `isOneOfMany` may lack a layer that the others have.
   */
  constructor(
    private readonly template: PsdDocument,
    private readonly options: FillOptions = {},
    private readonly fields: ReadonlySet<string> = new Set(),
    private readonly isOneOfMany: boolean = false,
  ) {
    const { textFit, imageFit, frame, align, comp, scale } = options;
    this.index = new LayerIndex(template);
    this.textDefaults = textFit ? { textFit: inOption("textFit", () => oneOf(TEXT_FITS, textFit)) } : {};
    this.pictureDefaults = {
      ...(imageFit && { imageFit: inOption("imageFit", () => oneOf(IMAGE_FITS, imageFit)) }),
      ...(frame && { frame: inOption("frame", () => oneOf(FRAME_RULES, frame)) }),
      ...(align && { align: inOption("align", () => alignmentIn(align)) }),
    };
    if (comp !== undefined) findComp(template, comp);
    if (scale !== undefined && !(Number.isFinite(scale) && scale > 0))
      throw invalidParameters(`scale: expected a number above 0, got ${scale}`);
  }

  /** Whether the column changes the picture. */
  setsLayer(column: string): boolean {
    return this.bindingsOf(column).length > 0 || this.isCompColumn(column);
  }

  /** Whether the column's cells name pictures. */
  takesPicture(column: string): boolean {
    return this.bindingsOf(column).some(({ kind }) => kind.changes === PICTURE.changes);
  }

  /** Throws if the column is meant for a layer, but it is not clear which. */
  check(column: string): void {
    const bindings = this.bindingsOf(column);
    const [, prefix = "", reference] = PREFIXED.exec(column) ?? [];
    const isPrefixed = Object.hasOwn(PREFIXED_KINDS, prefix.toLowerCase());
    if (bindings.length === 0 && isPrefixed && !this.fields.has(foldName(column))) {
      const [unsuited] = this.index.find(reference);
      const { noun } = PREFIXED_KINDS[prefix.toLowerCase()];
      if (unsuited) throw new JobError("layer_type_invalid", `Column "${column}": the layer is not a ${noun}`);
      if (!this.isOneOfMany)
        throw invalidParameters(`Column "${column}" names no layer. ${this.index.hint(reference)}`);
    }
    if (bindings.some(({ defaults }) => defaults)) return;
    const spellings = new Set(bindings.map(({ layer }) => JSON.stringify(layer.name.trim().normalize())));
    if (spellings.size > 1)
      throw invalidParameters(
        `Column "${column}" could mean the layers ${[...spellings].join(" or ")}: spell it as one of them`,
      );
    if (new Set(bindings.map(({ kind }) => kind)).size > 1)
      throw invalidParameters(
        `Column "${column}" names both a text layer and a picture, so its cells could be words or files: name one of them as Group/Name or #id`,
      );
  }

  /** A sentence about a column that sets nothing. */
  suggestion(column: string): string {
    if (foldName(column) === COMP_COLUMN) return "The template has no layer comps";
    const [unsuited] = this.index.find(column);
    return unsuited
      ? `"${unsuited.layer.name}" is a ${unsuited.layer.kind} layer, which takes neither words nor a picture`
      : this.index.hint(this.referenceIn(column));
  }

  /** The layers that take a picture under this name. There must be one. */
  pictureLayers(reference: string): Binding[] {
    const { index } = this;
    const shapes = index.find(reference, PICTURE.suits).length > 0 ? [] : index.find(reference, SHAPE_PICTURE.suits);
    return bound(shapes.length > 0 ? shapes : index.require(reference, PICTURE.suits, PICTURE.noun), PICTURE);
  }

  /** The layers of this name that suit a kind of column. There must be one. */
  layersFor(reference: string, kind: ColumnKind): Binding[] {
    return bound(this.index.require(reference, kind.suits, kind.noun), kind);
  }

  /** What a row asks for. Columns that set nothing are left out. */
  filling(cells: Iterable<Cell>): Filling {
    const layers = new Map<string, { defaults: Changes; own: LayerChanges }>();
    let { comp } = this.options;
    for (const [column, text, given] of cells) {
      if (!given && this.isCompColumn(column) && text.trim()) comp = findComp(this.template, text).name;
      if (!given) this.check(column);
      for (const binding of given ?? this.bindingsOf(column)) {
        const { kind, layer } = binding;
        const changes = text ? inOption(`Column "${column}"`, () => kind.changes(text, layer)) : kind.ifEmpty;
        if (!changes) continue;
        const path = idsOf(binding);
        const general = layer.kind === "text" ? this.textDefaults : this.pictureDefaults;
        const { defaults, own } = layers.get(path.join()) ?? { defaults: general, own: { path } };
        layers.set(path.join(), { defaults: { ...defaults, ...binding.defaults }, own: { ...own, ...changes } });
      }
    }
    const changes = [...layers.values()].map(({ defaults, own }) => ({ ...defaults, ...own }));
    return { comp, scale: this.options.scale, layers: changes };
  }

  /** The bytes of a picture become a URL that holds them. */
  cellOf(column: string, value: unknown): Cell {
    if (!ArrayBuffer.isView(value)) return [column, cellText(column, value)];
    if (this.setsLayer(column) && !this.takesPicture(column))
      throw invalidParameters(`Column "${column}" takes no picture, so its cell cannot be bytes`);
    return [column, dataUrlOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))];
  }

  /** As `strictFilling`, for a row that a program gives. */
  rowFilling(row: Row): Filling {
    if (typeof row !== "object" || row === null || Array.isArray(row))
      throw invalidParameters("row: expected an object with a cell for each column");
    const given = Object.entries(row).filter(([, value]) => value !== undefined);
    return this.strictFilling(given.map(([column, value]) => this.cellOf(column, value)));
  }

  /** As `filling`, but a column that sets nothing is an error. */
  strictFilling(cells: readonly Cell[]): Filling {
    const filling = this.filling(cells);
    const [unused] = cells.find(([column, , bindings]) => !bindings && !this.setsLayer(column)) ?? [];
    if (unused !== undefined) throw invalidParameters(`Column "${unused}" sets no layer. ${this.suggestion(unused)}`);
    return filling;
  }

  /** The column without its prefix, if it has one of ours. */
  private referenceIn(column: string): string {
    const [, prefix = "", reference] = PREFIXED.exec(column) ?? [];
    return Object.hasOwn(PREFIXED_KINDS, prefix.toLowerCase()) ? reference : column;
  }

  private isCompColumn(column: string): boolean {
    return (
      foldName(column) === COMP_COLUMN && this.bindingsOf(column).length === 0 && compsOf(this.template).length > 0
    );
  }

  /** A layer that has exactly the column's name comes before every other reading of it. */
  private bindingsOf(column: string): Binding[] {
    const { index } = this;
    const isContent = (layer: Target["layer"]): boolean => WORDS.suits(layer) || PICTURE.suits(layer);
    const among = (targets: Target[]): Binding[] =>
      [WORDS, PICTURE].flatMap((kind) =>
        bound(
          targets.filter(({ layer }) => kind.suits(layer)),
          kind,
        ),
      );
    const readings = [
      () => among(index.named(column.trim(), isContent)),
      () => this.prefixed(column),
      () => this.variables(column),
      () => among(index.find(column, isContent)),
      () => (this.fields.has(foldName(column)) ? [] : bound(index.find(column, SHAPE_PICTURE.suits), PICTURE)),
    ];
    return this.known.get(column, () => readings.reduce<Binding[]>((found, read) => (found[0] ? found : read()), []));
  }

  private prefixed(column: string): Binding[] {
    const [, prefix = "", reference] = PREFIXED.exec(column) ?? [];
    const key = prefix.toLowerCase();
    if (key === VARIABLE_PREFIX) return this.variables(reference);
    if (!Object.hasOwn(PREFIXED_KINDS, key)) return [];
    return bound(this.index.find(reference, PREFIXED_KINDS[key].suits), PREFIXED_KINDS[key]);
  }

  private variables(name: string): Binding[] {
    const variables = variablesOf(this.template).filter((variable) => foldName(variable.name) === foldName(name));
    return variables.flatMap((variable) => this.boundTo(variable));
  }

  private boundTo({ trait, layerIds, placing }: Variable): Binding[] {
    const kind = { textcontent: WORDS, visibility: VISIBILITY, fileref: PICTURE }[trait];
    const suits = (layer: Target["layer"]): boolean =>
      layerIds.includes(layer.id) && Boolean(kind?.suits(layer) || (kind === PICTURE && SHAPE_PICTURE.suits(layer)));
    const defaults = kind === PICTURE ? placing : {};
    const layers = this.template.descendants().filter(suits);
    return kind ? layers.map((layer) => ({ layer, holders: [], kind, defaults })) : [];
  }
}
