import type { Kit, Loose, Player } from "./guest-kit.js";
import type { LayerOwner, makeLayer } from "./guest-layer.js";
import type { makeSelection } from "./guest-selection.js";

/** The guest can import nothing, so a document is handed these. */
export interface DocumentParts {
  makeLayer: typeof makeLayer;
  makeSelection: typeof makeSelection;
  makeTextItem(player: Player, reference: object): object;
  documentOf(id: number): Loose;
  layerIn: LayerOwner["layerIn"];
}

export interface GuestDocument {
  document: Loose;
  layerOf(id: number): Loose;
}

/** Runs inside QuickJS, from its source text. */
export function makeDocument(kit: Kit, id: number, parts: DocumentParts): GuestDocument {
  const { promised, sealed, inPixels, anchorOf } = kit;
  const player = kit.playerFor(id);
  const { ask, play, act, property, pixelsOf } = player;
  const MODES: Record<string, string> = {
    RGBColor: "RGBColorMode",
    CMYKColorEnum: "CMYKColorMode",
    labColor: "labColorMode",
    grayScale: "grayscaleMode",
  };
  const layers = new Map<number, Loose>();
  const owner: LayerOwner = {
    ...{ layerOf, childrenOf, layerIn: parts.layerIn },
    document: () => document,
    textItemOf: (reference) => parts.makeTextItem(player, reference),
  };

  function layerOf(layerId: number): Loose {
    if (!layers.has(layerId)) layers.set(layerId, parts.makeLayer(kit, player, layerId, owner));
    return layers.get(layerId);
  }

  function childrenOf(groupId?: number): Loose[] {
    const children: Loose[] = ask("children", { id: groupId }).map(layerOf);
    return Object.defineProperty(children, "getByName", {
      value: (name: string) => children.find((layer) => layer.name === name) ?? null,
    });
  }

  function selectedLayers(): Loose[] {
    return property("targetLayersIDs").map(({ _id }: Loose) => layerOf(_id));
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
    const color = textColor && kit.colorDescriptor(textColor);
    return make("textLayer", options, {
      textKey: contents,
      textClickPoint: position && { horizontal: position.x, vertical: position.y },
      textStyleRange: [{ textStyle: { fontPostScriptName: fontName, size: inPixels(fontSize), color } }],
    });
  }

  const saver = (_obj: string) => (entry: Loose, options?: Loose) =>
    act("save", { as: { _obj, extendedQuality: options?.quality }, in: { _path: entry.nativePath } });
  const documentMethods = {
    id,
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
    revealAll: () => act("revealAll"),
    mergeVisibleLayers: () => act("mergeVisible"),
    rasterizeAllLayers: () => act("rasterizeAll"),
    duplicate: (name?: string, merged?: boolean) =>
      promised(() => parts.documentOf(play("duplicate", { _target: [{ _ref: "document" }], name, merged }).documentID)),
    duplicateLayers: (chosen: Loose[], home?: Loose) => Promise.all([...chosen].map((layer) => layer.duplicate(home))),
    groupLayers: (fromLayers: Loose[]) => promised(() => make("layerSection", { fromLayers })),
    paste: (intoSelection?: boolean) =>
      act(intoSelection ? "pasteInto" : "paste").then(() => selectedLayers()[0] ?? null),
    save: () => act("save"),
    close: (saving?: string) => act("close", { saving }),
    closeWithoutSaving: () => void play("close"),
    createPixelLayer: (options?: object) => promised(() => make("layer", options)),
    createLayer: (options?: object) => promised(() => make("layer", options)),
    createLayerGroup: (options?: object) => promised(() => make("layerSection", options)),
    createTextLayer: (options?: object) => promised(() => createTextLayer(options)),
    saveAs: { jpg: saver("JPEG"), png: saver("PNGFormat"), psd: saver("photoshop35Format") },
  };
  const selection = parts.makeSelection(kit, player);
  const document = sealed("document", documentMethods, {
    selection: [() => selection],
    name: [() => property("title")],
    title: [() => property("title")],
    width: [() => pixelsOf(property("width"))],
    height: [() => pixelsOf(property("height"))],
    resolution: [() => property("resolution")._value],
    mode: [() => [property("mode")._value].map((mode) => MODES[mode] ?? `${mode}Mode`)[0]],
    layers: [() => childrenOf()],
    backgroundLayer: [
      () =>
        childrenOf()
          .slice(-1)
          .find((layer) => layer.isBackgroundLayer) ?? null,
    ],
    activeLayers: [selectedLayers, select],
  });
  return { document, layerOf };
}
