import { invalidParameters, JobError } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import { isRecord, type Json } from "../schema/json.js";

/** Keys that change no result. */
const NOISE = new Set([
  ...["_obj", "_options", "_isCommand", "ID", "layerID", "documentID", "version", "presetKind", "forceNotify"],
  ...["textOverrideFeatureName", "typeStyleOperationType"],
]);

const INCHES_PER_UNIT: Record<string, number> = { pointsUnit: 1 / 72, distanceUnit: 1 / 72, millimetersUnit: 1 / 25.4 };

/** For a command or a form of one that we do not have. */
export function unsupported(what: string): JobError {
  return new JobError("forbidden_action", `${what} is not supported`);
}

/** After this, any part of a step can be walked, and turned into a string or a number. */
export function checkShape(value: unknown, depth: number = 0): void {
  if (typeof value !== "object" || value === null) return;
  enforceLimit("dataDepth", depth, "The nesting of a descriptor");
  if (Object.hasOwn(value, "toString")) throw invalidParameters("A descriptor cannot have the key toString");
  for (const inner of Object.values(value)) checkShape(inner, depth + 1);
}

/** The key of a place such as `list[2]`. */
function keyOf(place: string): string {
  return place.replace(/\[\d+]$/, "");
}

/** A descriptor in ActionJSON. A getter gives undefined for an absent key, and notes which keys were used. */
export class Fields {
  private readonly used = new Set<string>();
  private readonly inner = new Map<string, Fields>();

  constructor(
    readonly json: Json,
    private readonly path: string = "",
    /** The paths of the values that were out of range, here and in the descriptors inside. */
    readonly clipped: Set<string> = new Set(),
  ) {}

  get className(): string {
    return String(this.json._obj ?? "");
  }

  has(key: string): boolean {
    return Object.hasOwn(this.json, key) && this.json[key] !== undefined && this.json[key] !== null;
  }

  /** The value as it came. */
  raw(key: string): unknown {
    this.used.add(key);
    return this.has(key) ? this.json[key] : undefined;
  }

  /** Lets keys pass without a warning, where they only repeat others. */
  accept(...keys: string[]): void {
    for (const key of keys) this.used.add(key);
  }

  /** Lets a key pass with all that is inside it. */
  acceptWhole(key: string): void {
    this.accept(key);
    for (const place of this.inner.keys()) if (keyOf(place) === key) this.inner.delete(place);
  }

  acceptAll(): void {
    for (const key of Object.keys(this.json)) this.acceptWhole(key);
  }

  /** Fails for keys that would make the step do something else, which must not pass as a warning. */
  refuse(...keys: string[]): void {
    const found = keys.find((key) => this.has(key) && this.json[key] !== false);
    if (found) throw unsupported(`This command with ${this.path}${found}`);
    this.accept(...keys);
  }

  noteClipped(key: string): void {
    this.clipped.add(this.path + key);
  }

  invalid(key: string, expected: string): JobError {
    const found = this.has(key) ? JSON.stringify(this.json[key]).slice(0, 80) : "nothing";
    return invalidParameters(`${this.path}${key}: expected ${expected}, got ${found}`);
  }

  /** Fails for an absent value that the command cannot do without. */
  needs<T>(key: string, value: T | undefined): T {
    if (value === undefined) throw this.invalid(key, "a value");
    return value;
  }

  /** The value, or that of a unit or an enumeration. */
  private plain<T>(key: string, expected: string, isValid: (value: unknown) => boolean): T | undefined {
    const given = this.raw(key);
    const value = isRecord(given) ? given._value : given;
    if (given !== undefined && !isValid(value)) throw this.invalid(key, expected);
    return value as T | undefined;
  }

  number(key: string, min: number = -1e7, max: number = 1e7): number | undefined {
    const isInRange = (value: unknown): boolean => typeof value === "number" && value >= min && value <= max;
    return this.plain(key, `a number from ${min} to ${max}`, isInRange);
  }

  boolean(key: string): boolean | undefined {
    return this.plain(key, "true or false", (value) => typeof value === "boolean");
  }

  string(key: string): string | undefined {
    return this.plain(key, "a string", (value) => typeof value === "string");
  }

  /** What `choices` has under the name of an enumeration's value. */
  choice<T>(key: string, choices: Readonly<Record<string, T>>): T | undefined {
    const expected = `one of ${Object.keys(choices).join(", ")}`;
    const name = this.plain<string>(key, expected, (value) => Object.hasOwn(choices, String(value)));
    return name === undefined ? undefined : choices[name];
  }

  /** A length in pixels. `whole` is what a percentage is of, and `bare` the unit of a number that has none. */
  pixels(key: string, pixelsPerInch: number, whole?: number, bare: string = "pixelsUnit"): number | undefined {
    const [amount, given] = [this.number(key), this.json[key]];
    const unit = String((isRecord(given) && given._unit) || bare);
    if (amount === undefined || unit === "pixelsUnit") return amount;
    if (unit === "percentUnit" && whole !== undefined) return (amount * whole) / 100;
    if (!Object.hasOwn(INCHES_PER_UNIT, unit)) throw this.invalid(key, "a length");
    return amount * INCHES_PER_UNIT[unit] * pixelsPerInch;
  }

  /** The descriptor under a key, or at an index of its list. It is not noted as used. */
  child(place: string, json: Json): Fields {
    const fields = this.inner.get(place) ?? new Fields(json, `${this.path}${place}.`, this.clipped);
    this.inner.set(place, fields);
    return fields;
  }

  object(key: string): Fields | undefined {
    const value = this.raw(key);
    if (value !== undefined && !isRecord(value)) throw this.invalid(key, "a descriptor");
    return value && this.child(key, value);
  }

  objects(key: string): Fields[] {
    const list = this.raw(key) ?? [];
    if (!Array.isArray(list) || !list.every(isRecord)) throw this.invalid(key, "a list of descriptors");
    return list.map((json, i) => this.child(`${key}[${i}]`, json));
  }

  /** The paths of the keys that nothing asked for. */
  unused(): string[] {
    const own = Object.keys(this.json).filter((key) => this.has(key) && !this.used.has(key) && !NOISE.has(key));
    const opened = [...this.inner].filter(([place]) => this.used.has(keyOf(place)));
    return [...own.map((key) => this.path + key), ...opened.flatMap(([, fields]) => fields.unused())];
  }
}
