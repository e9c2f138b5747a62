import type { Descriptor } from "../psd/descriptor.js";
import type { Codec } from "./codecs.js";

// A setting is declared once, and that serves the file, the drawing, requests and manifests.

/** An effect as a request gives it and a manifest lists it. */
export type EffectRequest = Record<string, unknown>;

/** One value, or a group of them, of an effect's typed settings. `name` is its name there and in a request. */
export interface Setting<Value> {
  read(effect: Descriptor): Value;
  write(effect: Descriptor, value: Value): void;
  fromRequest(request: EffectRequest, name: string): Value;
  toRequest(value: Value, name: string, siblings: Record<string, unknown>): EffectRequest;
  /** Follows a resize, in the descriptor itself, so that whatever else that holds stays as it is. */
  scale?(effect: Descriptor, factor: number): void;
}

export type ValueOf<Declared> = Declared extends Setting<infer Value> ? Value : never;

/** The value under one key. `fallback` is for a request that leaves it out, and `absent` for a file that does. */
export function setting<Value, Json>(
  key: string,
  codec: Codec<Value, Json>,
  fallback: NoInfer<Value>,
  absent: NoInfer<Value> = fallback,
): Setting<Value> {
  return {
    read: (effect) => codec.read(effect, key) ?? absent,
    write: (effect, value) => void effect.set(key, codec.write(value)),
    fromRequest: (request, name) => (request[name] === undefined ? fallback : codec.fromJson(request[name] as Json)),
    toRequest(value, name) {
      const json = codec.toJson(value);
      return json === undefined ? {} : { [name]: json };
    },
    scale: (effect, factor) => codec.scale?.(effect, key, factor),
  };
}

/** A setting that Photoshop stores, and that requests and manifests do not have. */
export function unlisted<Value>(inner: Setting<Value>): Setting<Value> {
  return { ...inner, fromRequest: (_, name) => inner.fromRequest({}, name), toRequest: () => ({}) };
}

/** A setting that requests and manifests know by another name than our own. */
export function listedAs<Value>(name: string, inner: Setting<Value>): Setting<Value> {
  return {
    ...inner,
    fromRequest: (request) => inner.fromRequest(request, name),
    toRequest: (value, _, siblings) => inner.toRequest(value, name, siblings),
  };
}

/** Settings in the order that Photoshop writes them. In a descriptor and in a request, groups lie flat. */
export function group<Members extends Record<string, Setting<unknown>>>(
  members: Members,
): Setting<{ [Name in keyof Members]: ValueOf<Members[Name]> }> {
  type Values = { [Name in keyof Members]: ValueOf<Members[Name]> };
  const entries = Object.entries(members);
  const collect = (get: (member: Setting<unknown>, name: string) => unknown): Values =>
    Object.fromEntries(entries.map(([name, member]) => [name, get(member, name)])) as Values;
  return {
    read: (effect) => collect((member) => member.read(effect)),
    write(effect, values) {
      for (const [name, member] of entries) member.write(effect, values[name]);
    },
    fromRequest: (request) => collect((member, name) => member.fromRequest(request, name)),
    toRequest: (values) =>
      Object.assign({}, ...entries.map(([name, member]) => member.toRequest(values[name], name, values))),
    scale(effect, factor) {
      for (const [, member] of entries) member.scale?.(effect, factor);
    },
  };
}

/** How to tell whether an effect has one of its optional parts. */
export interface Presence {
  inFile(effect: Descriptor): boolean;
  inRequest(request: EffectRequest): boolean;
  /** Records it, in an effect that has a switch for the part. */
  mark?(effect: Descriptor, isPresent: boolean): void;
}

/** A setting that is undefined when the effect does without it. */
export function optional<Value>(inner: Setting<Value>, presence: Presence): Setting<Value | undefined> {
  return {
    read: (effect) => (presence.inFile(effect) ? inner.read(effect) : undefined),
    write(effect, value) {
      presence.mark?.(effect, value !== undefined);
      if (value !== undefined) inner.write(effect, value);
    },
    fromRequest: (request, name) => (presence.inRequest(request) ? inner.fromRequest(request, name) : undefined),
    toRequest: (value, name, siblings) => (value === undefined ? {} : inner.toRequest(value, name, siblings)),
    scale(effect, factor) {
      if (presence.inFile(effect)) inner.scale?.(effect, factor);
    },
  };
}
