import type { Kit, Loose, Player } from "./guest-kit.js";

/** A document's `selection`. Runs inside QuickJS, from its source text. */
export function makeSelection({ sealed, inPixels, edgesOf, anchorOf }: Kit, { act, property }: Player): object {
  const _target = [{ _ref: "channel", _property: "selection" }];
  const COMMANDS: Record<string, string> = {
    replace: "set",
    extend: "addTo",
    diminish: "subtractFrom",
    intersect: "intersectWith",
  };

  const select = (to: unknown, mode: string = "replace", more: object = {}): Promise<void> =>
    act(COMMANDS[mode] ?? mode, { _target, to, ...more });
  const marquee =
    (outlineOf: (given: Loose) => object) =>
    (given: Loose, mode?: string, feather?: number, antiAlias: boolean = true) =>
      select(outlineOf(given), mode, { feather, antiAlias });
  const boxed = (_obj: string) => marquee(({ left, top, right, bottom }) => ({ _obj, left, top, right, bottom }));
  const modifier = (name: string, key: string) => (amount: number, selectionModifyEffectAtCanvasBounds?: boolean) =>
    act(name, { [key]: inPixels(amount), selectionModifyEffectAtCanvasBounds });
  const transform = (fields: object, anchor?: string): Promise<void> =>
    act("transform", { _target, ...fields, freeTransformCenterState: anchorOf(anchor)[2] });
  const transparencyOf = ({ id }: Loose): object[] => [
    { _ref: "channel", _enum: "channel", _value: "transparencyEnum" },
    { _ref: "layer", _id: id },
  ];

  const methods = {
    typename: "Selection",
    selectAll: () => select("allEnum"),
    deselect: () => select("none"),
    selectRectangle: boxed("rectangle"),
    selectEllipse: boxed("ellipse"),
    selectPolygon: marquee((points) => ({
      _obj: "polygon",
      points: points.map(({ x, y }: Loose) => ({ horizontal: x, vertical: y })),
    })),
    selectRow: (top: number, mode?: string) => select({ _obj: "singleRow", top }, mode),
    selectColumn: (left: number, mode?: string) => select({ _obj: "singleColumn", left }, mode),
    load: (layer: Loose, mode?: string, invert?: boolean) => select(transparencyOf(layer), mode, { invert }),
    save: (name?: string) => act("duplicate", { _target, name }),
    inverse: () => act("inverse"),
    feather: modifier("feather", "radius"),
    expand: modifier("expand", "by"),
    contract: modifier("contract", "by"),
    smooth: modifier("smoothness", "radius"),
    selectBorder: modifier("border", "width"),
    translateBoundary: (horizontal: number, vertical: number) =>
      act("move", { _target, to: { _obj: "offset", horizontal, vertical } }),
    resizeBoundary: (width: number, height: number, anchor?: string) => transform({ width, height }, anchor),
    rotateBoundary: (angle: number, anchor?: string) => transform({ angle }, anchor),
  };
  const bounds = (): object | null => (property("hasSelection") ? edgesOf(property("selection")) : null);
  return sealed("selection", methods, { bounds: [bounds] });
}
