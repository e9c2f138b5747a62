import { type Descriptor, type Value, values } from "../../psd/descriptor.js";
import { filePathValue, readFilePath } from "../../psd/file-paths.js";
import { codeOf } from "../../psd/terms.js";

/** One setting of a filter. */
export interface Parameter<T> {
  /** Its key in a file. */
  code: string;
  /** What it takes, in the words of the manual and of errors. */
  takes: string;
  /** Whether it is stored as it is given, and so has no default to store. */
  isStructure?: boolean;
  /** Whether it counts pixels, and so goes with the picture's size. */
  isDistance?: boolean;
  /** Whatever is absent or out of range comes to the nearest thing that is allowed. */
  read(options: Descriptor): T;
  /** A value from ActionJSON in the type that Photoshop stores. Undefined if it is of the wrong kind. */
  stored(given: Value): Value | undefined;
}

/** A file that a filter reads, and its bytes if the filter holds a copy. */
export interface FileReference {
  path: string;
  data?: Uint8Array;
}

function numeric(code: string, least: number, most: number, typed: (value: number) => Value): Parameter<number> {
  const limited = (value: number): number => Math.max(least, Math.min(most, value || 0));
  return {
    code,
    takes: `${least} to ${most}`,
    read: (options) => limited(options.number(code) ?? 0),
    stored: ({ value }) => (typeof value === "number" ? typed(limited(value)) : undefined),
  };
}

export function integer(code: string, least: number, most: number): Parameter<number> {
  const parameter = numeric(code, least, most, (value) => values.integer(Math.round(value)));
  return { ...parameter, read: (options) => Math.round(parameter.read(options)) };
}

export function pixels(code: string, least: number, most: number): Parameter<number> {
  return { ...numeric(code, least, most, values.pixels), takes: `${least} to ${most} pixels`, isDistance: true };
}

/** A distance that is stored as a whole number, without its unit. */
export function wholeDistance(code: string, least: number, most: number): Parameter<number> {
  return { ...integer(code, least, most), isDistance: true };
}

export function percent(code: string, least: number, most: number): Parameter<number> {
  return { ...numeric(code, least, most, values.percent), takes: `${least} to ${most} percent` };
}

/** A percentage that is stored without its unit. */
export function share(code: string, least: number, most: number): Parameter<number> {
  return { ...numeric(code, least, most, values.double), takes: `${least} to ${most} percent` };
}

export function seed(code: string): Parameter<number> {
  return { ...integer(code, -(2 ** 31), 2 ** 31 - 1), takes: "a random seed" };
}

export function flag(code: string): Parameter<boolean> {
  return {
    code,
    takes: "true or false",
    read: (options) => options.bool(code) ?? false,
    stored: (given) => (given.type === "bool" ? given : undefined),
  };
}

/** `choices` has each value's code under its name in ActionJSON. The first is the default. */
export function choice<Name extends string>(
  code: string,
  enumType: string,
  choices: Record<Name, string>,
): Parameter<Name> {
  const names = Object.keys(choices) as Name[];
  const find = (spelling: unknown): Name | undefined =>
    names.find((name) => [name, codeOf(name), choices[name]].includes(spelling as string));
  return {
    code,
    takes: names.map((name) => `\`${name}\``).join(", "),
    read: (options) => find(options.enum(code)) ?? names[0],
    stored({ value }) {
      const name = find(value);
      return name && values.enum(enumType, choices[name]);
    },
  };
}

/** A value that is stored as it is given, in one of `types`. */
export function structure<T>(
  code: string,
  takes: string,
  types: readonly Value["type"][],
  read: (options: Descriptor) => T,
): Parameter<T> {
  return { code, takes, isStructure: true, read, stored: (given) => (types.includes(given.type) ? given : undefined) };
}

/** A copy is any raw data among the options. */
export function file(code: string): Parameter<FileReference> {
  return {
    code,
    takes: "a file, as `_path`",
    read(options) {
      const copies = [...options.items.values()].flatMap((item) => (item.type === "tdta" ? [item.value] : []));
      return { path: readFilePath(options.get(code)) ?? "", data: copies.find(({ length }) => length > 0) };
    },
    stored(given) {
      const path = readFilePath(given);
      return path === undefined ? undefined : filePathValue(path);
    },
  };
}
