import type { Runtime } from "./protocol.js";
import type { TextProperties } from "./text-properties.js";

// biome-ignore lint/suspicious/noExplicitAny: a script can pass anything, and the job checks what it is sent
type Loose = any;

/** The `photoshop` module, in terms of descriptors. Runs inside QuickJS, from its source text. */
export function installPhotoshop({ host, promised, provide }: Runtime, textProperties: TextProperties): void {
  const DOCUMENT = { _ref: "document", _enum: "ordinal", _value: "targetEnum" };
  const KINDS = "pixel adjustment text solidColor smartObject - group - gradientFill pattern solidColor".split(" ");
  const MODES: Record<string, string> = {
    RGBColor: "RGBColorMode",
    CMYKColorEnum: "CMYKColorMode",
    labColor: "labColorMode",
    grayScale: "grayscaleMode",
  };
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
  const anchorOf = (name: string = "middle-center"): string[] => ANCHORS[name] ?? [name, name, name];

  const play = (_obj: string, fields: object = {}): Loose =>
    JSON.parse(String(host("play", JSON.stringify({ _obj, ...fields }))));
  const act = (name: string, fields?: object): Promise<void> => promised(() => void play(name, fields));
  const read = (owner: object, property: string): Loose =>
    play("get", { _target: [{ _property: property }, owner] })[property];
  const inPixels = (value: Loose): Loose =>
    typeof value === "number" ? { _unit: "pixelsUnit", _value: value } : value;
  const pixelsOf = (points: Loose): number =>
    Math.round(((points._value * read(DOCUMENT, "resolution")._value) / 72) * 1e4) / 1e4;

  /** Setting a property that we do not have must not pass in silence. */
  function sealed<T extends object>(name: string, members: T): T {
    return new Proxy(members, {
      set(target, key, value) {
        if (!Object.getOwnPropertyDescriptor(target, key)?.set) host("refuse", `Setting ${name}.${String(key)}`);
        return Reflect.set(target, key, value);
      },
    });
  }

  /** Adds properties, each from its getter and setter. */
  function withProperties(
    members: object,
    properties: Record<string, [() => unknown, ((value: Loose) => unknown)?]>,
  ): Loose {
    for (const [key, [get, set]] of Object.entries(properties))
      Object.defineProperty(members, key, { get, set, enumerable: true });
    return members;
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

  function textItemOf(reference: object): object {
    const text = (): Loose => read(reference, "textKey");
    const setter =
      (_obj: string, key: string, wrap = (value: Loose): unknown => value) =>
      (value: Loose) =>
        play("set", { _target: [reference], to: { _obj, [key]: wrap(value) } });
    const styleOf = (kind: string): Loose => text()[`${kind}Range`][0][kind];
    const plain = (kind: string, key: string): [() => unknown, (value: Loose) => unknown] => [
      () => styleOf(kind)[key]?._value ?? styleOf(kind)[key],
      setter(kind, key),
    ];
    const length = (kind: string, key: string): [() => unknown, (value: Loose) => unknown] => [
      () => pixelsOf(styleOf(kind)[key]),
      setter(kind, key, inPixels),
    ];
    const accessorsOf = (kind: keyof TextProperties): Loose =>
      Object.fromEntries(
        textProperties[kind].map(({ name, key, isLength }) => [name, (isLength ? length : plain)(kind, key)]),
      );
    const characterStyle = withProperties(
      {},
      {
        ...accessorsOf("textStyle"),
        color: [
          () => {
            const [{ red, grain, blue }, color] = [styleOf("textStyle").color, new SolidColor()];
            Object.assign(color.rgb, { red, green: grain, blue });
            return color;
          },
          setter("textStyle", "color", ({ rgb: { red, green, blue } }) => ({ _obj: "RGBColor", red, green, blue })),
        ],
      },
    );
    const paragraphStyle = withProperties({}, accessorsOf("paragraphStyle"));
    const shaped = (to: string) => () =>
      act("set", { _target: [{ _ref: "property", _property: "char" }, reference], to });
    const members = {
      characterStyle: sealed("characterStyle", characterStyle),
      paragraphStyle: sealed("paragraphStyle", paragraphStyle),
      convertToParagraphText: shaped("box"),
      convertToPointText: shaped("paint"),
    };
    return sealed(
      "textItem",
      withProperties(members, {
        contents: [() => text().textKey, setter("textLayer", "textKey")],
        orientation: [() => text().orientation._value, setter("textLayer", "orientation")],
        isPointText: [() => !text().textShape[0].bounds],
        isParagraphText: [() => Boolean(text().textShape[0].bounds)],
      }),
    );
  }

  const layers = new Map<number, Loose>();

  function childrenOf(id?: number): Loose[] {
    const children: Loose[] = JSON.parse(String(host("children", String(id ?? "")))).map(layerOf);
    return Object.defineProperty(children, "getByName", {
      value: (name: string) => children.find((layer) => layer.name === name) ?? null,
    });
  }

  function layerOf(id: number): Loose {
    if (layers.has(id)) return layers.get(id);
    const reference = { _ref: "layer", _id: id };
    const _target = [reference];
    const setter = (key: string) => (value: Loose) => play("set", { _target, to: { _obj: "layer", [key]: value } });
    const percent = (key: string): [() => number, (value: Loose) => unknown] => [
      () => Math.round(read(reference, key) / 2.55),
      setter(key),
    ];
    const kind = (): string => KINDS[read(reference, "layerKind") - 1];
    const bounds = (): object =>
      Object.fromEntries(
        Object.entries<Loose>(read(reference, "bounds")).flatMap(([key, edge]) =>
          key === "_obj" ? [] : [[key, edge._value]],
        ),
      );
    const transform = (fields: object, anchor?: string): Promise<void> =>
      act("transform", { _target, ...fields, freeTransformCenterState: anchorOf(anchor)[2] });
    const methods = {
      id,
      typename: "Layer",
      toJSON: () => ({ id, name: read(reference, "name"), kind: kind() }),
      delete: () => act("delete", { _target }),
      duplicate: (_?: unknown, __?: unknown, name?: string) =>
        promised(() => layerOf(play("duplicate", { _target, name }).ID[0])),
      translate: (x: Loose, y: Loose) => act("move", { _target, to: { _obj: "offset", horizontal: x, vertical: y } }),
      scale: (width: Loose, height: Loose, anchor?: string) => transform({ width, height }, anchor),
      rotate: (angle: Loose, anchor?: string) => transform({ angle }, anchor),
      flip: (axis: string) => act("flip", { _target, axis }),
      move: (other: Loose, placement: string) => void host("place", JSON.stringify([id, other.id, placement])),
      bringToFront: () => void play("move", { _target, to: { _ref: "layer", _enum: "ordinal", _value: "front" } }),
      sendToBack: () => void play("move", { _target, to: { _ref: "layer", _enum: "ordinal", _value: "back" } }),
      rasterize: () => act("rasterizeLayer", { _target }),
      applyGaussianBlur: (radius: number) => act("gaussianBlur", { _target, radius: inPixels(radius) }),
    };
    const layer = withProperties(methods, {
      name: [() => read(reference, "name"), setter("name")],
      kind: [kind],
      visible: [() => read(reference, "visible"), (isShown) => play(isShown ? "show" : "hide", { _target })],
      opacity: percent("opacity"),
      fillOpacity: percent("fillOpacity"),
      blendMode: [() => read(reference, "mode")._value, setter("mode")],
      isClippingMask: [() => read(reference, "group"), setter("group")],
      allLocked: [
        () => read(reference, "layerLocking").protectAll,
        (protectAll) => play("applyLocking", { _target, layerLocking: { protectAll } }),
      ],
      isBackgroundLayer: [() => read(reference, "background")],
      bounds: [bounds],
      boundsNoEffects: [bounds],
      document: [() => document],
      parent: [() => [read(reference, "parentLayerID")].map((parent) => (parent < 0 ? null : layerOf(parent)))[0]],
      layers: [() => (kind() === "group" ? childrenOf(id) : undefined)],
      textItem: [() => (kind() === "text" ? textItemOf(reference) : undefined)],
    });
    return layers.set(id, sealed("layer", layer)).get(id);
  }

  function select(chosen: Loose[]): void {
    if (chosen.length === 0) play("selectNoLayers");
    else play("select", { _target: [...chosen].map(({ id }) => ({ _ref: "layer", _id: id })) });
  }

  function make(_ref: string, { blendMode, fromLayers, ...options }: Loose = {}, fields: object = {}): Loose {
    const from = fromLayers && [fromLayers].flat().map(({ id }) => ({ _ref: "layer", _id: id }));
    return layerOf(
      play("make", { _target: [{ _ref }], from, using: { ...options, ...fields, mode: blendMode } }).layerID,
    );
  }

  function createTextLayer({ contents = "", fontName, fontSize, position, textColor, ...options }: Loose = {}): Loose {
    const color = textColor && {
      _obj: "RGBColor",
      red: textColor.rgb.red,
      green: textColor.rgb.green,
      blue: textColor.rgb.blue,
    };
    return make("textLayer", options, {
      textKey: contents,
      textClickPoint: position && { horizontal: position.x, vertical: position.y },
      textStyleRange: [{ textStyle: { fontPostScriptName: fontName, size: inPixels(fontSize), color } }],
    });
  }

  const saver = (_obj: string) => (entry: Loose, options?: Loose) =>
    act("save", { as: { _obj, extendedQuality: options?.quality }, in: { _path: entry.nativePath } });
  const documentMethods = {
    id: 1,
    typename: "Document",
    flatten: () => act("flattenImage"),
    resizeImage: (width?: number, height?: number, resolution?: number, interpolation: string = "bicubicAutomatic") =>
      act("imageSize", { width, height, resolution, interpolation }),
    resizeCanvas: (width: number, height: number, anchor?: string) =>
      act("canvasSize", { width, height, horizontal: anchorOf(anchor)[0], vertical: anchorOf(anchor)[1] }),
    crop: ({ left, top, right, bottom }: Loose, angle?: number) =>
      act("crop", { to: { left, top, right, bottom }, angle }),
    trim: (trimBasedOn: string, top?: boolean, left?: boolean, bottom?: boolean, right?: boolean) =>
      act("trim", { trimBasedOn, top, left, bottom, right }),
    rotate: (angle: number) => act("rotateEventEnum", { angle }),
    changeMode: (mode: string) => act("convertMode", { to: { _class: mode } }),
    createLayer: (options?: object) => promised(() => make("layer", options)),
    createLayerGroup: (options?: object) => promised(() => make("layerSection", options)),
    createTextLayer: (options?: object) => promised(() => createTextLayer(options)),
    saveAs: { jpg: saver("JPEG"), png: saver("PNGFormat"), psd: saver("photoshop35Format") },
  };
  const document = sealed(
    "document",
    withProperties(documentMethods, {
      name: [() => read(DOCUMENT, "title")],
      title: [() => read(DOCUMENT, "title")],
      width: [() => pixelsOf(read(DOCUMENT, "width"))],
      height: [() => pixelsOf(read(DOCUMENT, "height"))],
      resolution: [() => read(DOCUMENT, "resolution")._value],
      mode: [() => [read(DOCUMENT, "mode")._value].map((mode) => MODES[mode] ?? `${mode}Mode`)[0]],
      layers: [() => childrenOf()],
      backgroundLayer: [
        () =>
          childrenOf()
            .slice(-1)
            .find((layer) => layer.isBackgroundLayer) ?? null,
      ],
      activeLayers: [() => read(DOCUMENT, "targetLayersIDs").map(({ _id }: Loose) => layerOf(_id)), select],
    }),
  );

  let modalDepth = 0;

  function batchPlay(descriptors: object[], options?: Loose): unknown {
    const run = (): unknown[] =>
      descriptors.map((step, index) =>
        JSON.parse(String(host("batchPlay", JSON.stringify({ step, index, isModal: modalDepth > 0 })))),
      );
    return options?.synchronousExecution ? run() : promised(run);
  }

  function executeAsModal(work: (control: object, descriptor: unknown) => unknown, options?: Loose): Promise<unknown> {
    const hostControl = { suspendHistory: () => promised(() => 0), resumeHistory: () => promised(() => {}) };
    modalDepth++;
    const done = promised(() => work({ isCancelled: false, reportProgress() {}, hostControl }, options?.descriptor));
    return done.finally(() => modalDepth--);
  }

  /** Names in capitals for values that are parted by spaces, and for more under names of their own. */
  const constantsFor = (values: string, more: object = {}): object => ({
    ...Object.fromEntries(values.split(" ").map((value) => [value.replace("-", "").toUpperCase(), value])),
    ...more,
  });
  const constants = {
    LayerKind: constantsFor("text group smartObject gradientFill", {
      NORMAL: "pixel",
      SOLIDFILL: "solidColor",
      PATTERNFILL: "pattern",
    }),
    BlendMode: constantsFor(
      "normal dissolve darken multiply colorBurn linearBurn darkerColor lighten screen colorDodge linearDodge lighterColor overlay softLight hardLight vividLight linearLight pinLight hardMix difference exclusion hue saturation color luminosity passThrough",
      { SUBTRACT: "blendSubtraction", DIVIDE: "blendDivide" },
    ),
    ElementPlacement: constantsFor("placeBefore placeAfter placeInside"),
    AnchorPosition: constantsFor(Object.keys(ANCHORS).join(" ")),
    Justification: constantsFor("left center right", {
      FULLYJUSTIFIED: "justifyAll",
      LEFTJUSTIFIED: "justifyLeft",
      CENTERJUSTIFIED: "justifyCenter",
      RIGHTJUSTIFIED: "justifyRight",
    }),
    ResampleMethod: constantsFor("nearestNeighbor bilinear bicubic bicubicSharper bicubicSmoother", {
      AUTOMATIC: "bicubicAutomatic",
    }),
    TrimType: { TRANSPARENT: "transparency", TOPLEFT: "topLeftPixelColor", BOTTOMRIGHT: "bottomRightPixelColor" },
    ChangeMode: { RGB: "RGBColorMode", CMYK: "CMYKColorMode", LAB: "labColorMode", GRAYSCALE: "grayscaleMode" },
    FlipAxis: constantsFor("horizontal vertical"),
  };

  const app = withProperties(
    { batchPlay, SolidColor },
    { activeDocument: [() => document, () => {}], documents: [() => [document]] },
  );
  provide({ photoshop: { app: sealed("app", app), action: { batchPlay }, core: { executeAsModal }, constants } });
}
