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
import { textOf } from "../edit/text/index.js";
import { hasSoundText } from "../text/stored-text.js";
import type { LayerChanges, TextSize } from "./changes.js";
import { checkFaithful } from "./checks/faithful.js";
import { checkSeen, type NewContent } from "./checks/hidden.js";
import { checkRoom } from "./checks/room.js";
import { recolor } from "./colors.js";
import { adjustmentsIn, fillPicture } from "./pictures/place.js";
import { peepholeOf } from "./pictures/window.js";
import type { Peephole } from "./sight/design.js";
import { Design } from "./sight/design.js";
import { restyles, retype } from "./text/retype.js";

export interface FillSetting {
  context: EditContext;
  /** What the document has been scaled by, and so a text's size is too. */
  scale: number;
  /** Whether the result may be saved with its layers. */
  willBeSaved: boolean;
  /** The template as Photoshop drew it, if it is to be checked that we can draw the changed layers. */
  original?: PsdDocument;
  /** For the contents of a smart object. */
  seenThrough?: Peephole;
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

async function fillInside(
  holder: Layer,
  changes: readonly Change[],
  design: Design,
  setting: FillSetting,
): Promise<NewContent | undefined> {
  const { context, original, willBeSaved } = setting;
  const contents = openContents(holder);
  if (!contents) throw invalidParameters(`Layer "${holder.name}" embeds no layers`);
  const warn: EditContext["warn"] = (code, message, layer) =>
    context.warn(code, message, layer === undefined ? holder.name : `${holder.name}>${layer}`);
  const inner = changes.map(({ layer: _, path, ...change }) => ({ ...change, path: path.slice(1) }));
  const innerSetting = {
    context: { ...context, warn },
    scale: 1,
    willBeSaved,
    original: original && contents.clone(),
    seenThrough: peepholeOf(holder, contents.canvas, design),
  };
  const part = unionOf((await fillLayers(contents, inner, innerSetting)).map(({ bounds }) => bounds));
  if (!contents.isEdited) return undefined;
  await storeContents(holder, contents, willBeSaved, innerSetting.context);
  const partOf = (layer: Layer): Rect => placeOfPart(layer, part, contents);
  return { subject: "The new content", layers: sharersOf(holder), partOf };
}

async function fillContents(
  changes: readonly Change[],
  design: Design,
  setting: FillSetting,
): Promise<NewContent | undefined> {
  const [{ layer }, picture] = [changes[0], ownPicture(changes[0])];
  if (!picture) return fillInside(layer, changes, design, setting);
  const placed = await fillPicture(layer, picture.source, changes[0], design, setting.context);
  return { subject: "The new picture", layers: sharersOf(placed.layer), picture: placed };
}

/** Sizes in pixels are meant on the template, which may since have been scaled. */
function atScale(change: Change, scale: number): Change {
  const scaled = (size?: TextSize): TextSize | undefined => (size?.pixels ? { pixels: size.pixels * scale } : size);
  return { ...change, size: scaled(change.size), minSize: scaled(change.minSize), leading: scaled(change.leading) };
}

function growthOf({ layer, words, styled }: Change): number {
  const given = styled ?? words;
  return given === undefined || !hasSoundText(layer) ? 1 : given.length / Math.max(1, textOf(layer).content.length);
}

/** Gives the layers that were drawn again. Those that grow least come first, and so leave room for the others. */
async function fillTexts(
  changes: readonly Change[],
  design: Design,
  { context, scale }: FillSetting,
): Promise<Layer[]> {
  const retyped: Layer[] = [];
  for (const change of changes.toSorted((a, b) => growthOf(a) - growthOf(b))) {
    checkpoint();
    if (await retype(change.layer, atScale(change, scale), design, context)) retyped.push(change.layer);
  }
  return changes.map(({ layer }) => layer).filter((layer) => retyped.includes(layer));
}

function redraws(change: Change): boolean {
  const { layer, path, picture, words, styled } = change;
  if (path.length > 1) return true;
  return layer.kind === "text" ? (words ?? styled) !== undefined || restyles(change) : picture !== undefined;
}

/** Changes the layers of a document, warns of what looks wrong, and gives the layers that have new content. */
export async function fillLayers(
  document: PsdDocument,
  given: readonly LayerChanges[],
  setting: FillSetting,
): Promise<Layer[]> {
  const { context, original } = setting;
  const changes = given.map((change) => ({ ...change, layer: findLayer(document, { id: change.path[0] }) }));
  const own = changes.filter(({ path }) => path.length === 1);
  for (const { layer, visible, opacity } of own) setBlending(layer, { visible, opacity });
  const design = new Design(document, setting.seenThrough);

  const filled: (NewContent | undefined)[] = [];
  for (const group of byContents(changes)) filled.push(await fillContents(group, design, setting));
  for (const change of own) {
    const { layer, color, picture } = change;
    if (color) recolor(layer, color, context);
    const unused = picture ? [] : adjustmentsIn(change);
    if (unused.length > 0)
      context.warn("field_ignored", `${unused.join(", ")}: the row has no picture for this layer`, layer.name);
  }
  // Text comes last, since its room depends on its neighbours.
  const texts = await fillTexts(
    own.filter(({ layer }) => layer.kind === "text"),
    design,
    setting,
  );
  filled.push(...texts.map((layer) => ({ subject: "The new text", layers: [layer] })));

  // What the row itself hides is hidden on purpose.
  const hidden = new Set(
    own.filter(({ visible, opacity }) => visible === false || opacity === 0).map(({ layer }) => layer),
  );
  const isWanted = (layer: Layer): boolean => ![layer, ...layer.ancestors()].some((each) => hidden.has(each));
  for (const layer of texts.filter(isWanted)) await checkRoom(layer, design, context);
  const contents = filled.filter((content): content is NewContent => content?.layers.some(isWanted) === true);
  await checkSeen(contents, design, context);
  if (original) {
    for (const { layer } of changes.filter(redraws))
      await checkFaithful(findLayer(original, { id: layer.id }), context);
  }
  return contents.flatMap(({ layers }) => layers);
}
