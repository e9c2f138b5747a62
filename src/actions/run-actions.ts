import { invalidParameters, JobError, locate } from "../base/errors.js";
import { Span } from "../base/span.js";
import type { PsdDocument } from "../document/document.js";
import type { EditContext } from "../edit/context.js";
import type { RequestContext } from "../requests/context.js";
import type { ExecuteActionsRequest, ScriptSource } from "../schema/actions.js";
import type { Json } from "../schema/json.js";
import { type Action, type ActionSet, actionsNamed, isActionSet, parseSteps, readActionSet } from "./action-file.js";
import { JobFiles, textIn } from "./files.js";
import { play } from "./play.js";
import { runScript } from "./script/run-script.js";
import { Session } from "./session.js";

const MOST_NESTED_ACTIONS = 16;
const HISTORY_WORDS = /history|undo/i;

/** One entry of a request's `actions`: all that its file holds, and what of that is to be played. */
interface Entry {
  where: string;
  set: ActionSet;
  chosen: Action[];
}

async function dataOf({ content, contentType: _, ...source }: ScriptSource, { load }: EditContext): Promise<Span> {
  return content === undefined ? (await load(source)).data : Span.of(Buffer.from(content));
}

async function readEntry(
  source: ScriptSource,
  actionName: string | undefined,
  where: string,
  context: RequestContext,
): Promise<Entry> {
  try {
    const data = await dataOf(source, context);
    if (isActionSet(data)) {
      const set = readActionSet(data);
      return { where, set, chosen: actionsNamed(set, actionName) };
    }
    if (actionName !== undefined) context.warn("field_ignored", `${where}.actionName only applies to an .atn file`);
    const chosen = [{ name: "", steps: parseSteps(textIn(data.bytes(), where, context)) }];
    return { where, set: { name: "", actions: [] }, chosen };
  } catch (error) {
    throw locate(error, where);
  }
}

/** Whether steps only choose layers, channels or tools. A Stop before such steps is just a closing note for the user. */
function doesNoWork(steps: readonly Json[]): boolean {
  const changesDocument = (step: Json): boolean =>
    /"(historyState|snapshotClass|document)"|"makeVisible":true/.test(JSON.stringify(step));
  return steps.every((step) => step._obj === "stop" || (step._obj === "select" && !changesDocument(step)));
}

async function playSteps(steps: readonly Json[], session: Session, where: string, before: number = 0): Promise<void> {
  for (const [at, step] of steps.entries()) {
    if (step._obj === "stop" && doesNoWork(steps.slice(at + 1))) continue;
    await play(step, session, `${where}, step ${before + at + 1}`);
  }
}

/** Users rename sets, so a set that is not found by its name is one that has the action. */
function playerOf(sets: readonly ActionSet[], session: Session): Session["playAction"] {
  let depth = 0;
  return async (name, setName) => {
    const having = sets.filter(({ actions }) => actions.some((action) => action.name.normalize() === name.normalize()));
    const set = having.find((each) => each.name === setName) ?? having[0];
    if (!set) throw invalidParameters(`No .atn file of the request has the action "${name}" of the set "${setName}"`);
    if (depth === MOST_NESTED_ACTIONS)
      throw new JobError("limit_exceeded", `Actions play each other more than ${MOST_NESTED_ACTIONS} deep`);
    depth++;
    try {
      await playSteps(actionsNamed(set, name)[0].steps, session, `Action "${name}"`);
    } finally {
      depth--;
    }
  };
}

/** The steps that can come to run: those that are chosen, and the sets' others if one of them plays an action. */
function speaksOfHistory(entries: readonly Entry[], script: string = ""): boolean {
  const chosen = entries.flatMap((entry) => entry.chosen).flatMap(({ steps }) => steps);
  const playsOthers = chosen.some(({ _obj }) => _obj === "play" || _obj === "conditional");
  const others = playsOthers ? entries.flatMap(({ set }) => set.actions).flatMap(({ steps }) => steps) : [];
  const namesOf = ({ _obj, _target, null: target }: Json): string => JSON.stringify([_obj, _target, target]);
  return HISTORY_WORDS.test(script) || [...chosen, ...others].some((step) => HISTORY_WORDS.test(namesOf(step)));
}

/** Runs a request's actions and then its script. Gives the document that is active at the end, and the files written. */
export async function runActions(
  document: PsdDocument,
  { actions = [], uxp, additionalContents = [], ...presets }: ExecuteActionsRequest["options"],
  context: RequestContext,
  logs: string[],
): Promise<{ document: PsdDocument; written: ReadonlyMap<string, Uint8Array> }> {
  const sources = additionalContents.map(({ source }) => source);
  const session = new Session(document, new JobFiles(sources, context), context);
  for (const kind of ["brushes", "patterns"] as const)
    if (presets[kind]?.length) context.warn("field_ignored", `options.${kind}: no supported command uses ${kind}`);
  const entries: Entry[] = [];
  for (const [index, { source, actionName }] of actions.entries())
    entries.push(await readEntry(source, actionName, `options.actions[${index}]`, context));
  const script = uxp && textIn((await dataOf(uxp.source, context)).bytes(), "options.uxp", context);
  session.keepsHistory = speaksOfHistory(entries, script);
  session.playAction = playerOf(
    entries.map(({ set }) => set),
    session,
  );

  for (const { where, chosen } of entries) {
    let before = 0;
    for (const { steps } of chosen) {
      await playSteps(steps, session, where, before);
      before += steps.length;
    }
  }
  if (script !== undefined) await runScript(script, session, logs);
  await session.drawTexts();
  return { document: session.result, written: session.files.written };
}
