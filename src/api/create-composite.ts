import { checkFonts } from "../edit/text/index.js";
import { textRulesFor } from "../requests/context.js";
import { applyDocumentEdits } from "../requests/document-edits.js";
import { checkInputFormat, checkLayerFormats } from "../requests/input-formats.js";
import { applyLayerEdits } from "../requests/layer-edits.js";
import { mainDocument } from "../requests/main-document.js";
import { withReview } from "../requests/review.js";
import { rewriteComposite } from "../schema/aliases.js";
import { createCompositeRequest } from "../schema/requests.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

export const createCompositeOperation = defineOperation(
  createCompositeRequest,
  rewriteComposite,
  async ({ image, fontOptions, edits = {}, outputs }, context) => {
    context.textRules = textRulesFor(fontOptions, context);
    await checkInputFormat(image.source, "main image", context);
    await checkLayerFormats(edits.layers ?? [], context);
    const document = await mainDocument(image, context);
    const { layers = [] } = edits;
    await withReview(document, layers, context, () => applyLayerEdits(document, layers, context));
    await checkFonts(document, context);
    await applyDocumentEdits(document, edits.document ?? {}, context);
    return exportOutputs(document, outputs, context);
  },
);
