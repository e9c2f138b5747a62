import { applyDocumentEdits } from "../edit/document-edits.js";
import { applyLayerEdits } from "../edit/layer-edits.js";
import { mainDocument } from "../edit/new-document.js";
import { checkFonts } from "../edit/text/fonts.js";
import { rewriteComposite } from "../schema/aliases.js";
import { createCompositeRequest } from "../schema/requests.js";
import { withReview } from "../template/checks/requests.js";
import { checkInputFormat, checkLayerFormats } from "./input-formats.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

export const createCompositeOperation = defineOperation(
  createCompositeRequest,
  rewriteComposite,
  async ({ image, fontOptions, edits = {}, outputs }, context) => {
    context.fontOptions = fontOptions;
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
