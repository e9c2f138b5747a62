import type { Rect } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import type { Descriptor } from "../../psd/descriptor.js";
import type { Field, Paint } from "../../raster/field.js";
import type { Quad } from "../../raster/perspective.js";
import type { Raster } from "../../raster/raster.js";
import type { FileReference, Parameter } from "./parameters.js";

/** The reach of a filter that works on the whole frame, however little of it the pixels cover. */
export const WHOLE_FRAME = Infinity;

/** Where a filter is applied. */
export interface FilterPlace {
  space: ColorSpace;
  /** What a distortion is centred on and stretched to: the canvas with all that overhangs it, or a selection's box. */
  frame: Rect;
  canvas: Rect;
  selection?: Field;
  /** A smart object's corners. */
  quad?: Quad;
  /** The frame in which Photoshop last filtered this smart object. */
  storedFrame?: Rect;
}

/** What comes with one use of a filter, besides its settings. */
export interface FilterInputs {
  /** The tool colours, in the document's space. */
  foreground: readonly number[];
  background: readonly number[];
  /** The picture in the file that the filter names. */
  file?: Raster;
}

/** The pixels to filter. Colours are not premultiplied, and the fields repeat the raster's edges beyond it. */
export interface FilterSource extends FilterPlace, FilterInputs {
  raster: Raster;
  colors: readonly Field[];
  alpha: Field;
}

export type Parameters = Readonly<Record<string, Parameter<unknown>>>;
export type SettingsOf<P extends Parameters> = { [Name in keyof P]: ReturnType<P[Name]["read"]> };

/** What can be told of a filter without its settings. */
export interface FilterFacts<P extends Parameters = Parameters> {
  /** As in Photoshop's menu. */
  title: string;
  /** The class of its options in a file. */
  code: string;
  /** Its `_obj` in ActionJSON. */
  name: string;
  /** The number that a smart filter is stored under, if that is not its four-letter code. */
  id?: number;
  /** By their keys in ActionJSON, in the order that Photoshop stores them. */
  parameters: P;
  /** The ActionJSON keys that its reference picture is drawn with. */
  example?: { [Name in keyof P]?: unknown };
  /** How it differs from Photoshop's, if that can be seen. */
  approximation?: string;
  /** Whether it belongs to a place on the canvas, so that a moved layer would look different through it. */
  staysOnCanvas?: boolean;
}

export interface FilterDeclaration<P extends Parameters> extends FilterFacts<P> {
  /** Whether these settings are free of the `approximation`. */
  isExact?(settings: SettingsOf<P>): boolean;
  file?(settings: SettingsOf<P>): FileReference;
  /** How far it looks from a pixel. */
  reach(settings: SettingsOf<P>, place: FilterPlace): number;
  /** The result. It may hold kernel memory, which lasts until it is drawn. */
  apply(source: FilterSource, settings: SettingsOf<P>): Paint;
}

/** A filter with its settings. */
export interface ReadyFilter {
  approximation?: string;
  staysOnCanvas?: boolean;
  file?: FileReference;
  reach(place: FilterPlace): number;
  apply(source: FilterSource): Paint;
}

export interface Filter extends FilterFacts {
  withOptions(options: Descriptor): ReadyFilter;
}

export function defineFilter<P extends Parameters>(declaration: FilterDeclaration<P>): Filter {
  const { isExact, file, reach, apply, ...facts } = declaration;
  const withOptions = (options: Descriptor): ReadyFilter => {
    const entries = Object.entries(facts.parameters).map(([name, { read }]) => [name, read(options)]);
    const settings = Object.fromEntries(entries) as SettingsOf<P>;
    return {
      approximation: isExact?.(settings) ? undefined : facts.approximation,
      staysOnCanvas: facts.staysOnCanvas,
      file: file?.(settings),
      reach: (place) => Math.ceil(reach(settings, place)),
      apply: (source) => apply(source, settings),
    };
  };
  return { ...facts, withOptions };
}
