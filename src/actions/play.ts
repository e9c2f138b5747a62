import { invalidParameters, locate } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { sameRect } from "../base/rect.js";
import { recordActiveFrame } from "../document/animation.js";
import { isRecord, type Json, recordAt } from "../schema/json.js";
import type { Command } from "./command.js";
import { filterCommand } from "./commands/filters.js";
import { COMMANDS } from "./commands/index.js";
import { resolveToolColors } from "./descriptors.js";
import { checkShape, Fields, unsupported } from "./fields.js";
import { isInterfaceOnly } from "./interface-steps.js";
import { documentOf, isReference, type Reference, targetOf } from "./references.js";
import type { Session } from "./session.js";

/** The step's target, without noting it as used. A few steps hold a file or a condition there instead. */
function peekTarget({ json }: Fields): Reference {
  const isGiven = isReference(json._target ?? json.null);
  return targetOf(new Fields(isGiven ? json : {}));
}

/** What a step makes or acts on. */
function targetClassOf({ json }: Fields, { className, property, parts }: Reference): string {
  const made = recordAt(json.new)._class ?? recordAt(json.new)._obj;
  if (made) return String(made);
  if (property === "selection" || property === "quickMask") return property;
  return parts.length > 0 ? className : "nothing";
}

function commandFor(step: Fields, target: Reference): Command {
  const [name, targetClass] = [step.className, targetClassOf(step, target)];
  if (!name) throw invalidParameters("Expected a descriptor with an _obj");
  const key = [`${name} ${targetClass}`, name].find((own) => Object.hasOwn(COMMANDS, own));
  if (key !== name || targetClass === "document")
    step.accept(...(isReference(step.json.null) ? ["null"] : []), "_target");
  const command = key ? COMMANDS[key] : filterCommand(name);
  if (command) return command;
  const hasOtherForms = Object.keys(COMMANDS).some((own) => own.startsWith(`${name} `));
  throw unsupported(hasOtherForms ? `The command ${name} on ${targetClass}` : `The command ${name}`);
}

async function runInActive(command: Command, step: Fields, session: Session): Promise<unknown> {
  const { open } = session;
  const { fadable, selection } = open;
  const { canvas } = open.document;
  if (command.needs === "pixels") await session.drawTexts();
  const result = await command.run(step, session);
  if (open.recordsFrames) recordActiveFrame(open.document);
  if (command.isUndoable === false) return result;
  if (open.fadable === fadable) open.fadable = undefined;
  if (open.selection === selection && !sameRect(open.document.canvas, canvas)) open.forgetSelections();
  if (session.keepsHistory) {
    await session.drawTexts();
    open.remember();
  }
  return result;
}

function run(step: Fields, session: Session): unknown {
  const target = peekTarget(step);
  if (isInterfaceOnly(step, target)) return step.acceptAll();
  const command = commandFor(step, target);
  if (command.needs === "nothing") return command.run(step, session);
  return session.within(documentOf(target, session), () => runInActive(command, step, session));
}

/** Runs one descriptor. `where` names it in errors and warnings. */
export async function play(descriptor: Json, session: Session, where: string): Promise<Json> {
  checkpoint();
  const place = typeof descriptor._obj === "string" ? `${where} (${descriptor._obj})` : where;
  try {
    checkShape(descriptor);
    // Commands may fill in a step, and an action may be played more than once.
    const step = new Fields(structuredClone(descriptor));
    resolveToolColors(step.json, session.colors);
    const result = await run(step, session);
    const unused = step.unused();
    if (unused.length > 0) session.context.warn("field_ignored", `${place}: ${unused.join(", ")} had no effect`);
    for (const key of step.clipped) session.context.warn("approximated", `${place}: ${key} was clipped to its range`);
    return isRecord(result) ? result : {};
  } catch (error) {
    throw locate(error, place);
  }
}
