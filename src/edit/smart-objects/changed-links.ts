import { JobError } from "../../base/errors.js";
import type { PsdDocument } from "../../document/document.js";
import { readPlacement } from "../../document/placement.js";
import { linkedFiles } from "../../document/smart-lists.js";
import type { EditContext } from "../context.js";
import { isUnreadable } from "./content.js";
import { nativeBox, repoint } from "./frames.js";
import { contentOfFile, drawContent, isLinked } from "./redraw.js";

/** Draws anew the smart objects whose file under `linkDirs` has another size than when the document was saved. */
export async function updateChangedLinks(document: PsdDocument, context: EditContext): Promise<void> {
  const layers = context.linkDirs?.length ? document.descendants().filter(isLinked) : [];
  for (const entry of layers.length > 0 ? linkedFiles(document) : []) {
    const file = entry.link?.size === undefined ? undefined : await context.loadLinked?.(entry);
    if (!file || file.data.length === entry.link?.size) continue;
    for (const layer of layers.filter((layer) => readPlacement(layer).fileId === entry.id)) {
      const old = readPlacement(layer);
      try {
        const content = await contentOfFile(file, old.page, context);
        repoint(layer, entry.id, content, nativeBox(content, old), true);
        await drawContent(layer, content, context);
      } catch (error) {
        if (!(error instanceof JobError && isUnreadable(error))) throw error;
        context.warn("not_redrawn", `The linked file has changed, but cannot be read: ${error.message}`, layer.name);
      }
    }
  }
}
