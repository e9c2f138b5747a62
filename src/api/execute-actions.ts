import { invalidParameters } from "../base/errors.js";
import { checkFonts } from "../edit/text/index.js";
import { textRulesFor } from "../requests/context.js";
import { checkInputFormat } from "../requests/input-formats.js";
import { mainDocument } from "../requests/main-document.js";
import {
  type ExecuteActionsRequest,
  executeActionsRequest,
  rewriteActions,
  SCRIPT_FILE_EXTENSIONS,
} from "../schema/actions.js";
import { destinationOf, MediaType } from "../schema/outputs.js";
import type { Delivery, JobContext } from "./job.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

type ActionsOutput = ExecuteActionsRequest["outputs"][number];

/** Whether a name fits a pattern in which `*` is any run of characters and `?` any one. */
function matchesGlob(name: string, pattern: string): boolean {
  // For each start of the name, whether the pattern so far fits it.
  let fits = Array.from({ length: name.length + 1 }, (_, length) => length === 0);
  for (const token of pattern.split("")) {
    const shortest = fits.indexOf(true);
    const before = fits;
    fits = before.map((_, length) =>
      token === "*"
        ? shortest >= 0 && length >= shortest
        : before[length - 1] && (token === "?" || token === name[length - 1]),
    );
  }
  return Boolean(fits[name.length]);
}

function scriptFiles(
  output: ActionsOutput,
  written: ReadonlyMap<string, Uint8Array>,
  { warn }: JobContext,
): Delivery[] {
  const {
    scriptOutputPattern: pattern = "",
    mediaType = MediaType.jpeg,
    destination,
    shouldOverwrite: _,
    ...ignored
  } = output;
  const isWanted = (name: string): boolean =>
    !name.includes("/") &&
    matchesGlob(name, pattern.toLowerCase()) &&
    (SCRIPT_FILE_EXTENSIONS[mediaType] ?? []).some((extension) => name.endsWith(`.${extension}`));
  const matches = [...written].filter(([name]) => isWanted(name.toLowerCase()));
  if (matches.length === 0) {
    const names = [...written.keys()].slice(0, 10).join(", ") || "nothing";
    throw invalidParameters(`No files matching pattern "${pattern}" of type ${mediaType}; the script wrote ${names}`);
  }
  if (matches.length > 1 && !destination.embedded && !destination.validityPeriod)
    throw invalidParameters(
      `${matches.length} files match "${pattern}", so their destination must be hosted or embedded`,
    );
  if (Object.keys(ignored).length > 0)
    warn("field_ignored", `A script's file is delivered as it is, without ${Object.keys(ignored).join(", ")}`);
  return matches.map(([, bytes]) => [{ bytes, mediaType }, destinationOf(output)]);
}

export const executeActionsOperation = defineOperation(
  executeActionsRequest,
  rewriteActions,
  async ({ image, options, outputs }, context) => {
    const { runActions } = await import("../actions/run-actions.js");
    context.textRules = textRulesFor(options.fontOptions, context);
    await checkInputFormat(image.source, "image for actions", context);
    const opened = await mainDocument(image, context);
    const { document, written } = await runActions(opened, options, context, context.logs);
    await checkFonts(document, context);
    return exportOutputs(document, outputs, context, (output) =>
      output.scriptOutputPattern ? scriptFiles(output, written, context) : undefined,
    );
  },
);
