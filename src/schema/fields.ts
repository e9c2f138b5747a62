import * as z from "zod";

// The building blocks of the request schemas. One schema serves every mode: a rule that holds in only one marks its
// refusal with `only`, and `validate` keeps the refusals of the mode that it is given.

export interface ValidationMode {
  /** Accept only what the cloud accepts today. */
  strict?: boolean;
  /** Also apply the cloud's rules for URLs, which bar files and local servers. */
  cloudUrls?: boolean;
}

export type Condition = "strict" | "default" | "cloudUrls";

export function holds(condition: Condition | undefined, { strict, cloudUrls }: ValidationMode): boolean {
  return condition === undefined || Boolean({ strict, default: !strict, cloudUrls }[condition]);
}

export type Issues = Pick<z.RefinementCtx, "addIssue">;

/** What is refused through these `issues` is refused only under the condition. */
export function only(condition: Condition, issues: Issues): Issues {
  return { addIssue: (issue) => issues.addIssue(Object.assign(issue, { condition })) };
}

/** Refuses with `<path>: <message>`. `path` is relative to the value being checked. */
export function refuse(issues: Issues, message: string, ...path: PropertyKey[]): void {
  issues.addIssue({ code: "custom", message, path });
}

/** Refuses in the cloud's exact words. `{path}` in them stands for the field's path, and `{where}` for a prefix with it that only the default mode has. */
export function refuseVerbatim(issues: Issues, message: string, ...path: PropertyKey[]): void {
  issues.addIssue({ code: "custom", message, path, params: { verbatim: true } });
}

export function refuseMissing(issues: Issues, ...path: PropertyKey[]): void {
  refuse(issues, "must not be null", ...path);
}

export function refuseAsUnknown(issues: Issues, ...keys: string[]): void {
  if (keys.length > 0) issues.addIssue({ code: "unrecognized_keys", keys });
}

export function refuseValue(issues: Issues, accepted: readonly string[], ...path: PropertyKey[]): void {
  issues.addIssue({ code: "invalid_value", values: [...accepted], path });
}

/** An object that has no other fields. */
export const object = z.strictObject;

/** The fields that the cloud does not have. */
export const EXTENSIONS = new WeakSet<object>();
/** For an enumeration that we have extended, the cloud's own values. */
export const CLOUD_VALUES = new WeakMap<object, readonly string[]>();

/** An optional field that the cloud does not have. */
export function extension<T extends z.ZodType>(schema: T): z.ZodOptional<T> {
  const field = schema.optional().superRefine((value, issues) => {
    if (value !== undefined) only("strict", issues).addIssue({ code: "custom", params: { extension: true } });
  });
  EXTENSIONS.add(field);
  return field;
}

/** The cloud's values, and `extra` ones for the default mode. */
export function enumOf<const Cloud extends string, const Extra extends string = never>(
  cloud: readonly Cloud[],
  extra: readonly Extra[] = [],
): z.ZodType<Cloud | Extra, Cloud | Extra> {
  const all = z.enum([...cloud, ...extra]);
  if (extra.length === 0) return all as z.ZodType<Cloud | Extra, Cloud | Extra>;
  const checked = all.superRefine((value, issues) => {
    if (extra.includes(value as Extra)) refuseValue(only("strict", issues), cloud);
  });
  CLOUD_VALUES.set(checked, cloud);
  return checked as z.ZodType<Cloud | Extra, Cloud | Extra>;
}

export function integer(min: number = -(2 ** 31), max: number = 2 ** 31 - 1): z.ZodInt {
  return z.int().min(min).max(max);
}

export function number(min: number, max: number): z.ZodNumber {
  return z.number().min(min).max(max);
}

export const notBlank = z.string().regex(/\S/, "must not be blank");

/** The keys of `value`, out of `keys`, that are present. */
export function presentKeys<T extends object, K extends keyof T>(value: T, keys: readonly K[]): K[] {
  return keys.filter((key) => value[key] !== undefined);
}
