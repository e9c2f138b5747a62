import { attempt } from "../base/errors.js";
import { heightOf, widthOf } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { compsOf } from "../document/layer-comps.js";
import { contentsIdOf } from "../edit/smart-objects/index.js";
import { textOf } from "../edit/text/index.js";
import { hasSoundText } from "../text/stored-text.js";
import type { TemplateColumn } from "./changes.js";
import { contentFrameOf } from "./checks/resolution.js";
import { windowOf } from "./pictures/window.js";
import type { LayerIndex, Target } from "./references.js";
import { Design } from "./sight/design.js";
import { presentCell } from "./text/present.js";

type OfferedColumn = TemplateColumn & { target?: Target };

function textColumn(target: Target, index: LayerIndex): OfferedColumn[] {
  const { isStyled, cell } = presentCell(textOf(target.layer));
  const name = `${isStyled ? "styled:" : ""}${index.referenceTo(target)}`;
  return cell ? [{ name, kind: "text", value: cell, target }] : [];
}

/** One smart object for each content, a visible one if there is any. */
function pictureTargets(targets: readonly Target[]): Set<Target> {
  const byContents = new Map<string, Target>();
  for (const target of targets.toSorted((a, b) => Number(b.layer.isShown) - Number(a.layer.isShown))) {
    const id = target.holders.length === 0 ? contentsIdOf(target.layer) : undefined;
    if (id !== undefined && !byContents.has(id)) byContents.set(id, target);
  }
  return new Set(byContents.values());
}

/** A column for each text and picture, and one for the layer comps. */
export function offeredColumns(index: LayerIndex): OfferedColumn[] {
  const targets = [...index.all()];
  const pictures = pictureTargets(targets);
  const columns = targets.flatMap((target): OfferedColumn[] => {
    if (hasSoundText(target.layer)) return textColumn(target, index);
    return pictures.has(target) ? [{ name: index.referenceTo(target), kind: "picture", value: "", target }] : [];
  });
  const choices = compsOf(index.document).map(({ name }) => name);
  return choices.length > 0 ? [...columns, { name: "comp", kind: "comp", value: "", choices }] : columns;
}

/** The size that a picture should have to fill a smart object's frame, and the part of it that shows, at the least. */
export function frameSizesOf(
  layer: Layer,
  design: Design,
): Required<Pick<TemplateColumn, "frame" | "window">> | undefined {
  if (contentsIdOf(layer) === undefined) return undefined;
  return attempt(() => {
    const { frame, stretch } = contentFrameOf(layer);
    const [width, height] = [widthOf(frame), heightOf(frame)].map((side) => Math.round(side * stretch));
    const { extent, opening } = windowOf(layer, design);
    const box = opening?.box ?? extent;
    const window = { width: Math.round(width * widthOf(box)), height: Math.round(height * heightOf(box)) };
    return { frame: { width, height }, window };
  });
}

export function describedColumns(index: LayerIndex): TemplateColumn[] {
  const design = new Design(index.document);
  return offeredColumns(index).map(({ target, ...column }) => ({
    ...column,
    ...(target && frameSizesOf(target.layer, design)),
  }));
}
