import * as z from "zod";
import { checkFonts } from "../edit/text/index.js";
import { textRulesFor } from "../requests/context.js";
import { checkInputFormat } from "../requests/input-formats.js";
import { mainDocument } from "../requests/main-document.js";
import { rewriteComposite } from "../schema/aliases.js";
import { fontOptions } from "../schema/common.js";
import { image } from "../schema/documents.js";
import { object } from "../schema/fields.js";
import { MediaType } from "../schema/outputs.js";
import { ownOutput } from "../schema/own-outputs.js";
import type { Filling } from "../template/changes.js";
import { fillLayers } from "../template/fill.js";
import { prepared } from "../template/prepare.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

/** The operation behind `render`, `export` and a batch's rows. It has no route, and only we write its requests. */
export const FILL_TEMPLATE = "fill-template";

const request = object({
  image,
  fontOptions: fontOptions.optional(),
  filling: z.custom<Filling>(),
  outputs: z.array(ownOutput).min(1),
});

export const fillTemplateOperation = defineOperation(
  request,
  rewriteComposite,
  async ({ image, fontOptions, filling, outputs }, context) => {
    context.textRules = textRulesFor(fontOptions, context);
    await checkInputFormat(image.source, "main image", context);
    const template = await mainDocument(image, context);
    const original = context.dryRun ? template.clone() : undefined;
    const document = await prepared(template, filling, context);
    const willBeSaved = !context.dryRun && outputs.some(({ mediaType }) => mediaType === MediaType.psd);
    await fillLayers(document, filling.layers, { context, scale: filling.scale ?? 1, willBeSaved, original });
    await checkFonts(document, context);
    return exportOutputs(document, outputs, context);
  },
);
