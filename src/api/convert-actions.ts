import { JobError } from "../base/errors.js";
import { inFile } from "../edit/inputs.js";
import { convertActionsRequest } from "../schema/actions.js";
import { jsonFile } from "../storage/destinations.js";
import { defineOperation } from "./operation.js";

/** Gives the ActionJSON for an .atn file: that of one action, or of the whole set. */
export const convertActionsOperation = defineOperation(
  convertActionsRequest,
  undefined,
  async ({ source, actionName }, context) => {
    const { isActionSet, readActions } = await import("../actions/action-file.js");
    const file = await context.load(source);
    if (!isActionSet(file.data)) throw new JobError("unsupported_file_type", `${file.origin}: expected an .atn file`);
    return [[jsonFile(await inFile(file, () => readActions(file.data, actionName))), { embedded: "json" }]];
  },
);
