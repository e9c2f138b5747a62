import type { CallName, Runtime } from "./protocol.js";

// biome-ignore lint/suspicious/noExplicitAny: a script can pass anything, and the job checks what it is sent
export type Loose = any;

type Properties = Record<string, [get: () => unknown, set?: (value: Loose) => unknown]>;

/** Plays steps in one document. */
export interface Player {
  ask(name: CallName, request: object): Loose;
  play(name: string, fields?: object): Loose;
  /** The same, as a promise of nothing. */
  act(name: string, fields?: object): Promise<void>;
  read(owner: object, property: string): Loose;
  /** A property of the document itself. */
  property(name: string): Loose;
  /** For a length in points. */
  pixelsOf(points: Loose): number;
}

/** What the parts of the `photoshop` module share. */
export interface Kit extends Runtime {
  /** Without an id, for whichever document is active. */
  playerFor(documentId?: number): Player;
  /** An object whose properties come from getters and setters. Setting any other fails the job. */
  sealed(name: string, members: object, properties?: Properties): Loose;
  inPixels(value: Loose): Loose;
  /** A rectangle's descriptor as plain numbers. */
  edgesOf(rectangle: Loose): object;
  /** An anchor's horizontal side, its vertical side, and its pivot. */
  anchorOf(name?: string): string[];
  anchorNames: string[];
  SolidColor: new () => Loose;
  colorDescriptor(color: Loose): object;
  solidColorOf(descriptor: Loose): object;
}

/** Runs inside QuickJS, from its source text. */
export function makeKit(runtime: Runtime): Kit {
  const { host, promised, watched } = runtime;
  const DOCUMENT = { _ref: "document", _enum: "ordinal", _value: "targetEnum" };
  const ANCHORS: Record<string, [string, string, string]> = {
    "top-left": ["left", "top", "QCSCorner0"],
    "top-center": ["center", "top", "QCSSide0"],
    "top-right": ["right", "top", "QCSCorner1"],
    "middle-left": ["left", "center", "QCSSide3"],
    "middle-center": ["center", "center", "QCSAverage"],
    "middle-right": ["right", "center", "QCSSide1"],
    "bottom-left": ["left", "bottom", "QCSCorner3"],
    "bottom-center": ["center", "bottom", "QCSSide2"],
    "bottom-right": ["right", "bottom", "QCSCorner2"],
  };

  function playerFor(documentId?: number): Player {
    const ask: Player["ask"] = (name, request) =>
      JSON.parse(String(host(name, JSON.stringify({ documentId, ...request }))) || "null");
    const play: Player["play"] = (_obj, fields) => ask("play", { step: { _obj, ...fields } });
    const read: Player["read"] = (owner, name) => play("get", { _target: [{ _property: name }, owner] })[name];
    const property = (name: string): Loose => read(DOCUMENT, name);
    return {
      ...{ ask, play, read, property },
      act: (name, fields) => promised(() => void play(name, fields)),
      pixelsOf: (points) => Math.round(((points._value * property("resolution")._value) / 72) * 1e4) / 1e4,
    };
  }

  function withProperties(members: object, properties: Properties): Loose {
    for (const [key, [get, set]] of Object.entries(properties))
      Object.defineProperty(members, key, { get, set, enumerable: true });
    return members;
  }

  function sealed(name: string, members: object, properties: Properties = {}): Loose {
    const guarded = new Proxy(withProperties(members, properties), {
      set(target, key, value) {
        if (!Object.getOwnPropertyDescriptor(target, key)?.set) host("refuse", `Setting ${name}.${String(key)}`);
        return Reflect.set(target, key, value);
      },
    });
    return watched(name, guarded);
  }

  class SolidColor {
    rgb: Loose = withProperties(
      { red: 255, green: 255, blue: 255 },
      {
        hexValue: [
          () =>
            ["red", "green", "blue"]
              .map((key) => Math.round(this.rgb[key]).toString(16).padStart(2, "0"))
              .join("")
              .toUpperCase(),
          (hex) => {
            const [red, green, blue] = (String(hex).match(/[\da-f]{2}/gi) ?? []).map((pair) =>
              Number.parseInt(pair, 16),
            );
            Object.assign(this.rgb, { red, green, blue });
          },
        ],
      },
    );
  }

  function solidColorOf({ red, grain, blue }: Loose): object {
    const color = new SolidColor();
    Object.assign(color.rgb, { red, green: grain, blue });
    return color;
  }

  function edgesOf({ _obj, ...edges }: Loose): object {
    return Object.fromEntries(Object.entries<Loose>(edges).map(([key, edge]) => [key, edge._value]));
  }

  return {
    ...runtime,
    ...{ playerFor, sealed, edgesOf, SolidColor, solidColorOf },
    inPixels: (value) => (typeof value === "number" ? { _unit: "pixelsUnit", _value: value } : value),
    anchorOf: (name = "middle-center") => ANCHORS[name] ?? [name, name, name],
    anchorNames: Object.keys(ANCHORS),
    colorDescriptor: ({ rgb: { red, green, blue } }) => ({ _obj: "RGBColor", red, green, blue }),
  };
}
