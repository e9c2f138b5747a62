import * as z from "zod";
import { rewriteOutputs } from "./aliases.js";
import { fontOptions, upTo25 } from "./common.js";
import { object, only, presentKeys, refuse, refuseVerbatim } from "./fields.js";
import { type Json, moveField, recordAt } from "./json.js";
import { mainSource, source, sourceFields } from "./locations.js";
import { MediaType, outputWithoutWebp } from "./outputs.js";

const LONGEST_INLINE = 51_200;

/** The files that a script may hand over under each media type. */
export const SCRIPT_FILE_EXTENSIONS: Record<string, readonly string[] | undefined> = {
  [MediaType.json]: ["json"],
  [MediaType.png]: ["png"],
  [MediaType.jpeg]: ["jpg", "jpeg"],
  [MediaType.tiff]: ["tif", "tiff"],
  [MediaType.psd]: ["psd", "psb"],
};

/** A file, or its text in the request. */
function inlineOrFile(contentType: string, what: string) {
  return object({ ...sourceFields, content: z.string().optional(), contentType: z.string().optional() }).superRefine(
    (given, issues) => {
      const kinds = ["url", "creativeCloudPath", "creativeCloudFileId", "content"] as const;
      if (presentKeys(given, kinds).length !== 1) refuse(issues, `must have exactly one of ${kinds.join(", ")}`);
      if (given.content === undefined) return;
      if (given.contentType !== undefined && given.contentType !== contentType) {
        const message = `Invalid contentType for inline ${what}`;
        refuseVerbatim(only("strict", issues), message);
        refuse(only("default", issues), `expected ${contentType}. ${message}`);
      }
      if (given.content.length > LONGEST_INLINE)
        refuse(only("strict", issues), `size must be less than or equal to ${LONGEST_INLINE}`, "content");
    },
  );
}

function upTo<T extends z.ZodType>(most: number, entry: T): z.ZodOptional<z.ZodArray<T>> {
  return z.array(entry).max(most).optional();
}

const action = object({ source: inlineOrFile("application/json", "action"), actionName: z.string().optional() });
export type ScriptSource = z.output<typeof action>["source"];

const options = object({
  actions: upTo(10, action),
  uxp: object({ source: inlineOrFile("application/javascript", "script") }).optional(),
  additionalContents: upTo(25, object({ source })),
  brushes: upTo(10, object({ source })),
  patterns: upTo(10, object({ source })),
  fontOptions: fontOptions.optional(),
}).superRefine(({ actions = [], uxp, fontOptions }, issues) => {
  if (actions.length === 0 && !uxp) refuse(issues, "At least one of actions or uxp must be provided");
  if ((fontOptions?.additionalFonts?.length ?? 0) > 10)
    refuse(only("strict", issues), "size must be less than or equal to 10", "fontOptions", "additionalFonts");
});

const scriptOutputPattern = z
  .string()
  .max(255)
  .refine((pattern) => !/\.\.|\p{Cc}/u.test(pattern), "must not contain .. or control characters");

const output = outputWithoutWebp
  .safeExtend({ scriptOutputPattern: scriptOutputPattern.optional() })
  .superRefine(({ scriptOutputPattern, destination, mediaType = MediaType.jpeg, scan }, issues) => {
    if (scan) refuse(only("strict", issues), "is not supported on execute-actions", "scan");
    if (!scriptOutputPattern) return;
    if (!destination.embedded && !destination.validityPeriod)
      refuse(only("strict", issues), "must be hosted or embedded when scriptOutputPattern is set", "destination");
    if (!SCRIPT_FILE_EXTENSIONS[mediaType]) refuse(issues, `is not applicable to ${mediaType}`, "scriptOutputPattern");
  });

export const executeActionsRequest = object({
  image: object({ source: mainSource }),
  options,
  outputs: upTo25(output),
});
export type ExecuteActionsRequest = z.output<typeof executeActionsRequest>;

/** V1's actionJsonCreate, which V2 has no route for. */
export const convertActionsRequest = object({ source, actionName: z.string().optional() });

/** Earlier guides have a list of one script, and other names for the additional contents. */
export function rewriteActions(body: Json): void {
  const given = recordAt(body, "options");
  if (Array.isArray(given.uxp) && given.uxp.length === 1) [given.uxp] = given.uxp;
  moveField(given, "additionalImages", "additionalContents");
  moveField(body, "fontOptions", "fontOptions", given);
  rewriteOutputs(body);
}
