import { invalidParameters } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { boundsOfPoints, cornersOf } from "../base/matrix.js";
import { type Rect, unionOf } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import { readPlacement } from "../document/placement.js";
import type { EditContext } from "../edit/context.js";
import { setBlending } from "../edit/layers/index.js";
import { contentsIdOf, openContents, quadPlacing, sharersOf, storeContents } from "../edit/smart-objects/index.js";
import type { LayerChanges } from "./changes.js";
import { checkFaithful } from "./checks/faithful.js";
import { checkSeen, type NewContent } from "./checks/hidden.js";
import { recolorFill, recolorOverlay } from "./colors.js";
import { placePicture } from "./pictures.js";
import { retype } from "./text/retype.js";

export interface FillSetting {
  context: EditContext;
  /** What the document has been scaled by, and so a text's size is too. */
  scale: number;
  /** Whether the result may be saved with its layers. */
  willBeSaved: boolean;
  /** The template as Photoshop drew it, if it is to be checked that we can draw the changed layers. */
  original?: PsdDocument;
}

interface Change extends LayerChanges {
  layer: Layer;
}

/** The picture for the layer itself, not for one inside it. */
function ownPicture({ picture, path }: Change): Change["picture"] {
  return path.length === 1 ? picture : undefined;
}

/** The changes that give a layer, or the contents that it shares, a picture or new inner layers. */
function byContents(changes: readonly Change[]): Change[][] {
  const groups = new Map<string | Layer, Change[]>();
  for (const change of changes.filter(({ picture, path }) => picture || path.length > 1)) {
    const key = contentsIdOf(change.layer) ?? change.layer;
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  for (const [first, ...others] of groups.values()) {
    const rival = others.find((other) => ownPicture(other)?.source.url !== ownPicture(first)?.source.url);
    if (!rival) continue;
    const [one, other] = [first, rival].map(({ layer }) => `"${layer.name}" (#${layer.id})`);
    throw invalidParameters(
      first.layer === rival.layer
        ? `Layer ${one} cannot take both a picture and changes to the layers inside it`
        : `The layers ${one} and ${other} share their contents, so they cannot show different pictures`,
    );
  }
  return [...groups.values()];
}

/** Roughly where a part of a smart object's contents lies on the canvas. */
function placeOfPart(layer: Layer, part: Rect, { header }: PsdDocument): Rect {
  const place = quadPlacing(readPlacement(layer).quad);
  return boundsOfPoints(cornersOf(part).map(({ x, y }) => place(x / header.width, y / header.height)));
}

type Filled = Omit<NewContent, "before">;

async function fillInside(
  holder: Layer,
  changes: readonly Change[],
  setting: FillSetting,
): Promise<Filled | undefined> {
  const { context, original, willBeSaved } = setting;
  const contents = openContents(holder);
  if (!contents) throw invalidParameters(`Layer "${holder.name}" embeds no layers`);
  const warn: EditContext["warn"] = (code, message, layer) =>
    context.warn(code, message, layer === undefined ? holder.name : `${holder.name}>${layer}`);
  const inner = changes.map(({ layer: _, path, ...change }) => ({ ...change, path: path.slice(1) }));
  const innerSetting = { context: { ...context, warn }, scale: 1, willBeSaved, original: original && contents.clone() };
  const part = unionOf((await fillLayers(contents, inner, innerSetting)).map(({ bounds }) => bounds));
  if (!contents.isEdited) return undefined;
  await storeContents(holder, contents, willBeSaved, innerSetting.context);
  const partOf = (layer: Layer): Rect => placeOfPart(layer, part, contents);
  return { subject: "The new content", layers: sharersOf(holder), partOf };
}

async function fillContents(changes: readonly Change[], setting: FillSetting): Promise<Filled | undefined> {
  const [{ layer }, picture] = [changes[0], ownPicture(changes[0])];
  if (!picture) return fillInside(layer, changes, setting);
  const holder = await placePicture(layer, picture.source, changes[0], setting.context);
  return { subject: "The new picture", layers: sharersOf(holder) };
}

/** Changes the layers of a document, warns of what looks wrong, and gives the layers that have new content. */
export async function fillLayers(
  document: PsdDocument,
  given: readonly LayerChanges[],
  setting: FillSetting,
): Promise<Layer[]> {
  const { context, scale, original } = setting;
  const changes = given.map((change) => ({ ...change, layer: findLayer(document, { id: change.path[0] }) }));
  const own = changes.filter(({ path }) => path.length === 1);
  for (const { layer, visible, opacity } of own) setBlending(layer, { visible, opacity });
  const earlier = new Map(
    document
      .clone()
      .descendants()
      .map((layer) => [layer.id, layer]),
  );
  const before = (layer: Layer): Layer | undefined => earlier.get(layer.id);

  const filled: (Filled | undefined)[] = [];
  for (const { layer, color } of own) {
    if (color && layer.kind === "fill") recolorFill(layer, color, context);
    if (color) recolorOverlay(layer, color, context.warn);
  }
  for (const group of byContents(changes)) filled.push(await fillContents(group, setting));
  // Text comes last, since its room depends on its neighbours.
  for (const { layer, size, ...change } of own.filter(({ layer }) => layer.kind === "text")) {
    checkpoint();
    const sized = { ...change, size: size?.pixels ? { pixels: size.pixels * scale } : size };
    const isRetyped = await retype(layer, before(layer) ?? layer, sized, context);
    if (isRetyped) filled.push({ subject: "The new text", layers: [layer] });
  }

  // What the row itself hides is hidden on purpose.
  const hidden = new Set(
    own.filter(({ visible, opacity }) => visible === false || opacity === 0).map(({ layer }) => layer),
  );
  const isWanted = (layer: Layer): boolean => ![layer, ...layer.ancestors()].some((each) => hidden.has(each));
  const contents = filled.filter((content): content is Filled => content?.layers.some(isWanted) === true);
  for (const content of contents) await checkSeen({ ...content, before }, context);
  for (const { layer, path, picture, words, styled, font, size, color, align } of original ? changes : []) {
    const isRedrawn =
      path.length > 1 || Boolean(layer.kind === "text" ? (words ?? styled ?? font ?? size ?? color ?? align) : picture);
    if (original && isRedrawn) await checkFaithful(findLayer(original, { id: layer.id }), context);
  }
  return contents.flatMap(({ layers }) => layers);
}
