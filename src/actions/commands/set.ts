import { readAdjustment, writeAdjustment } from "../../adjustments/index.js";
import { JobError } from "../../base/errors.js";
import type { Layer } from "../../document/layer.js";
import { adjustmentIn } from "../adjustments.js";
import type { Commands } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { setLayerFields } from "../layer-fields.js";
import { layersOf, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { setTextType, TEXT_SETTERS } from "../text-commands.js";
import { isFillClass, setEffects, setFill } from "./styles.js";

function setAdjustment(layer: Layer, to: Fields): void {
  // A recorded step holds only what was changed, unless it goes back to the default.
  const isReset = to.string("presetKind") === "presetKindDefault";
  const settings = adjustmentIn(to, isReset ? undefined : readAdjustment(layer));
  if (!settings) throw unsupported(`Setting ${to.className}`);
  if (settings.type !== layer.adjustmentType)
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" is no ${settings.type} adjustment`);
  writeAdjustment(layer, settings);
}

async function setOn(layer: Layer, step: Fields, usualClass: string, session: Session): Promise<void> {
  const to = step.needs("to", step.object("to"));
  const className = to.className || usualClass;
  if (Object.hasOwn(TEXT_SETTERS, className))
    return session.setText(layer, await TEXT_SETTERS[className](session.textOf(layer), to, layer, session));
  await session.drawTexts();
  to.json._obj = className;
  if (className === "layer") setLayerFields(layer, to, session);
  else if (className === "layerEffects") setEffects(layer, step, "to");
  else if (isFillClass(className)) setFill(layer, step, session);
  else setAdjustment(layer, to);
}

async function set(step: Fields, session: Session): Promise<void> {
  const target = targetOf(step);
  const { property, className } = target;
  for (const layer of layersOf(target, session)) {
    if (property === "char") await setTextType(step, layer, session);
    else if (property === "antiAlias" || property === "orientation") {
      const to = step.child("to", { [property]: step.raw("to") });
      session.setText(layer, await TEXT_SETTERS.textLayer(session.textOf(layer), to, layer, session));
    } else await setOn(layer, step, property ?? className, session);
  }
}

export const SET_COMMANDS: Commands = { set: { needs: "document", run: set } };
