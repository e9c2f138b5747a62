import { union } from "../base/rect.js";
import { colorIn } from "../color/convert.js";
import type { EditContext } from "../edit/context.js";
import { filterFileOf } from "../edit/smart-objects/index.js";
import type { ReadyFilter } from "../filters/parts/filter.js";
import { applySteps } from "../filters/parts/steps.js";
import { rasterPaint } from "../raster/field.js";
import { type Easel, PLAIN, repaint } from "./paint.js";
import { selectionField } from "./selections/selection.js";

/** Changes the selected pixels by a filter or an adjustment. */
export async function filterPixels(easel: Easel, filter: ReadyFilter, context: EditContext): Promise<void> {
  const { target, selection, colors } = easel;
  const { document, name } = target.layer;
  const { space, canvas } = document;
  const inputs = {
    foreground: colorIn(colors.foreground, space),
    background: colorIn(colors.background, space),
    file: filter.file && (await filterFileOf(filter.file, document, context)),
  };
  if (filter.approximation) context.warn("approximated", filter.approximation, name);
  const before = target.read();
  const frame = selection?.bounds ?? union(canvas, before.bounds);
  const place = { space, canvas, frame, selection: selection && selectionField(selection) };
  const after = applySteps(before, [{ ...filter, ...PLAIN, inputs }], place);
  const isWhole = !selection && (target.alpha === "free" || !after.alpha);
  if (isWhole) target.write(after);
  else repaint(easel, before, rasterPaint(after), after.bounds);
}
