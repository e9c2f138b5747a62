import { invalidParameters, JobError, messageOf } from "../base/errors.js";
import type { Span } from "../base/span.js";
import { nearestNames } from "../document/find.js";
import { ByteReader } from "../psd/byte-reader.js";
import { readDescriptor } from "../psd/descriptor-codec.js";
import { nameOf } from "../psd/terms.js";
import { isRecord, type Json } from "../schema/json.js";
import { toActionJson } from "./descriptors.js";

const ATN_VERSION = 16;

export interface Action {
  name: string;
  steps: Json[];
}

export interface ActionSet {
  name: string;
  actions: Action[];
}

/** Nothing for a step that is switched off. */
function readStep(reader: ByteReader): Json[] {
  const [, isEnabled] = reader.bytes(4);
  const event = reader.key() === "TEXT" ? reader.key(reader.u32()) : reader.key();
  reader.skip(reader.u32());
  const fields = reader.i32() === 0 ? {} : toActionJson(readDescriptor(reader));
  return isEnabled ? [{ ...fields, _obj: nameOf(event) }] : [];
}

export function readActionSet(data: Span): ActionSet {
  const reader = new ByteReader(data.slice(4), "action file");
  const [setName] = [reader.unicode(), reader.u8()];
  const actions = Array.from({ length: reader.count(15) }, () => {
    reader.skip(6);
    const [name] = [reader.unicode(), reader.u8()];
    return { name, steps: Array.from({ length: reader.count(20) }, () => readStep(reader)).flat() };
  });
  return { name: setName, actions };
}

/** The action of that name or, without one, all of them. */
export function actionsNamed({ actions }: ActionSet, actionName: string | undefined): Action[] {
  if (actionName === undefined) return actions;
  const action = actions.find(({ name }) => name.normalize() === actionName.normalize());
  if (action) return [action];
  const names = actions.map(({ name }) => name);
  throw invalidParameters(
    `No action is named "${actionName}". The nearest names are ${nearestNames(actionName, names)}`,
  );
}

export function parseSteps(text: string): Json[] {
  let steps: unknown;
  try {
    steps = JSON.parse(text);
  } catch (error) {
    throw new JobError("invalid_file_type", `Expected ActionJSON or an .atn file: ${messageOf(error)}`);
  }
  if (!Array.isArray(steps) || !steps.every(isRecord)) throw invalidParameters("Expected a list of descriptors");
  return steps;
}

export function isActionSet(data: Span): boolean {
  return data.length >= 4 && new ByteReader(data, "action file").u32() === ATN_VERSION;
}

/** The descriptors in an .atn file: those of the named action, or of the whole set. */
export function readActions(data: Span, actionName: string | undefined): Json[] {
  return actionsNamed(readActionSet(data), actionName).flatMap(({ steps }) => steps);
}
