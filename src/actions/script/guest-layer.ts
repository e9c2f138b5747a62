import type { Kit, Loose, Player } from "./guest-kit.js";

/** What a layer asks of its document. */
export interface LayerOwner {
  document(): Loose;
  layerOf(id: number): Loose;
  layerIn(documentId: number, id: number): Loose;
  childrenOf(id?: number): Loose[];
  textItemOf(reference: object): object;
}

/** Runs inside QuickJS, from its source text. */
export function makeLayer(kit: Kit, { ask, play, act, read }: Player, id: number, owner: LayerOwner): object {
  const { promised, sealed, edgesOf, anchorOf } = kit;
  const { layerOf } = owner;
  const KINDS = "pixel adjustment text solidColor smartObject - group - gradientFill pattern solidColor".split(" ");
  const reference = { _ref: "layer", _id: id };
  const _target = [reference];

  function selectAndPlay(name: string): void {
    play("select", { _target });
    play(name);
  }

  /** Into a document, or to a place beside a layer. */
  function duplicate(relative?: Loose, placement: string = "placeBefore", name?: string): Loose {
    const isBesideLayer = relative?.typename === "Layer";
    const home = isBesideLayer ? relative.document : (relative ?? owner.document());
    const to = home === owner.document() ? undefined : { _ref: "document", _id: home.id };
    const copy = owner.layerIn(home.id, play("duplicate", { _target, to, name }).ID[0]);
    if (isBesideLayer) copy.move(relative, placement);
    return copy;
  }

  /** Merges the selected layers if this is one of them, and else this one down. */
  function merge(): Loose {
    const isSelected = owner.document().activeLayers.some((layer: Loose) => layer.id === id);
    return layerOf(play("mergeLayersNew", isSelected ? {} : { _target }).layerID);
  }

  const setter = (key: string) => (value: Loose) => play("set", { _target, to: { _obj: "layer", [key]: value } });
  const percent = (key: string): [() => number, (value: Loose) => unknown] => [
    () => Math.round(read(reference, key) / 2.55),
    setter(key),
  ];
  const kind = (): string => KINDS[read(reference, "layerKind") - 1];
  const bounds = (): object => edgesOf(read(reference, "bounds"));
  const place = (other: Loose, placement: string): void => ask("place", { id, otherId: other.id, placement });
  const onPixels = (name: string): Promise<void> => promised(() => void selectAndPlay(name));
  const filter = (name: string, fields?: object): Promise<void> => act(name, { _target, ...fields });
  const transform = (fields: object, anchor?: string): Promise<void> =>
    act("transform", { _target, ...fields, freeTransformCenterState: anchorOf(anchor)[2] });
  const methods = {
    id,
    typename: "Layer",
    toJSON: () => ({ id, name: read(reference, "name"), kind: kind() }),
    delete: () => act("delete", { _target }),
    duplicate: (...values: Loose[]) => promised(() => duplicate(...values)),
    merge: () => promised(merge),
    copy: (merged?: boolean) => onPixels(merged ? "copyMerged" : "copyEvent"),
    cut: () => onPixels("cut"),
    clear: () => onPixels("clearEvent"),
    translate: (x: Loose, y: Loose) => act("move", { _target, to: { _obj: "offset", horizontal: x, vertical: y } }),
    scale: (width: Loose, height: Loose, anchor?: string) => transform({ width, height }, anchor),
    rotate: (angle: Loose, anchor?: string) => transform({ angle }, anchor),
    flip: (axis: string) => act("flip", { _target, axis }),
    move: (other: Loose, placement: string) => void place(other, placement),
    bringToFront: () => void play("move", { _target, to: { _ref: "layer", _enum: "ordinal", _value: "front" } }),
    sendToBack: () => void play("move", { _target, to: { _ref: "layer", _enum: "ordinal", _value: "back" } }),
    rasterize: () => act("rasterizeLayer", { _target }),
    applyAverage: () => filter("average"),
    applyGaussianBlur: (radius: number) => filter("gaussianBlur", { radius }),
    applyHighPass: (radius: number) => filter("highPass", { radius }),
    applyMedianNoise: (radius: number) => filter("median", { radius }),
    applyMotionBlur: (angle: number, distance: number) => filter("motionBlur", { angle, distance }),
    applySharpen: () => filter("sharpen"),
    applyUnSharpMask: (amount: number, radius: number, threshold: number) =>
      filter("unsharpMask", { amount, radius, threshold }),
  };
  return sealed("layer", methods, {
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
    document: [owner.document],
    parent: [() => [read(reference, "parentLayerID")].map((parent) => (parent < 0 ? null : layerOf(parent)))[0]],
    layers: [() => (kind() === "group" ? owner.childrenOf(id) : undefined)],
    textItem: [() => (kind() === "text" ? owner.textItemOf(reference) : undefined)],
  });
}
