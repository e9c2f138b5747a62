import { locate } from "../base/errors.js";
import { Span } from "../base/span.js";
import type { PsdDocument } from "../document/document.js";
import type { EditContext } from "../edit/context.js";
import type { ExecuteActionsRequest, ScriptSource } from "../schema/actions.js";
import type { Json } from "../schema/json.js";
import { isActionSet, parseSteps, readActions } from "./action-file.js";
import { play } from "./commands.js";
import { JobFiles, textIn } from "./files.js";
import { runScript } from "./script/run-script.js";
import { Session } from "./session.js";

async function dataOf({ content, contentType: _, ...source }: ScriptSource, { load }: EditContext): Promise<Span> {
  return content === undefined ? (await load(source)).data : Span.of(Buffer.from(content));
}

async function stepsOf(
  source: ScriptSource,
  actionName: string | undefined,
  where: string,
  context: EditContext,
): Promise<Json[]> {
  try {
    const data = await dataOf(source, context);
    if (isActionSet(data)) return readActions(data, actionName);
    if (actionName !== undefined) context.warn("field_ignored", `${where}.actionName only applies to an .atn file`);
    return parseSteps(textIn(data.bytes(), where, context));
  } catch (error) {
    throw locate(error, where);
  }
}

/** Runs a request's actions and then its script, and gives the files that they wrote. */
export async function runActions(
  document: PsdDocument,
  { actions = [], uxp, additionalContents = [], ...presets }: ExecuteActionsRequest["options"],
  context: EditContext,
  logs: string[],
): Promise<{ document: PsdDocument; written: ReadonlyMap<string, Uint8Array> }> {
  const sources = additionalContents.map(({ source }) => source);
  const session = new Session(document, new JobFiles(sources, context), context);
  for (const kind of ["brushes", "patterns"] as const)
    if (presets[kind]?.length) context.warn("field_ignored", `options.${kind}: no supported command uses ${kind}`);
  for (const [index, { source, actionName }] of actions.entries()) {
    const where = `options.actions[${index}]`;
    for (const [at, step] of (await stepsOf(source, actionName, where, context)).entries())
      await play(step, session, `${where}, step ${at + 1}`);
  }
  if (uxp) await runScript(textIn((await dataOf(uxp.source, context)).bytes(), "options.uxp", context), session, logs);
  await session.drawTexts();
  return { document: session.document, written: session.files.written };
}
