import type { Kit, Loose, Player } from "./guest-kit.js";
import type { TextProperties } from "./text-properties.js";

type Accessors = [get: () => unknown, set: (value: Loose) => unknown];

/** A layer's `textItem`. Runs inside QuickJS, from its source text. */
export function makeTextItem(kit: Kit, player: Player, reference: object, textProperties: TextProperties): object {
  const { sealed, inPixels } = kit;
  const { play, act, read, pixelsOf } = player;
  const text = (): Loose => read(reference, "textKey");
  const setter =
    (_obj: string, key: string, wrap = (value: Loose): unknown => value) =>
    (value: Loose) =>
      play("set", { _target: [reference], to: { _obj, [key]: wrap(value) } });
  const styleOf = (kind: string): Loose => text()[`${kind}Range`][0][kind];
  const plain = (kind: string, key: string): Accessors => [
    () => styleOf(kind)[key]?._value ?? styleOf(kind)[key],
    setter(kind, key),
  ];
  const length = (kind: string, key: string): Accessors => [
    () => pixelsOf(styleOf(kind)[key]),
    setter(kind, key, inPixels),
  ];
  const accessorsOf = (kind: keyof TextProperties): Loose =>
    Object.fromEntries(
      textProperties[kind].map(({ name, key, isLength }) => [name, (isLength ? length : plain)(kind, key)]),
    );
  const color: Accessors = [
    () => kit.solidColorOf(styleOf("textStyle").color),
    setter("textStyle", "color", kit.colorDescriptor),
  ];
  const shaped = (to: string) => () =>
    act("set", { _target: [{ _ref: "property", _property: "char" }, reference], to });
  const members = {
    characterStyle: sealed("characterStyle", {}, { ...accessorsOf("textStyle"), color }),
    paragraphStyle: sealed("paragraphStyle", {}, accessorsOf("paragraphStyle")),
    convertToParagraphText: shaped("box"),
    convertToPointText: shaped("paint"),
  };
  return sealed("textItem", members, {
    contents: [() => text().textKey, setter("textLayer", "textKey")],
    orientation: [() => text().orientation._value, setter("textLayer", "orientation")],
    isPointText: [() => !text().textShape[0].bounds],
    isParagraphText: [() => Boolean(text().textShape[0].bounds)],
  });
}
