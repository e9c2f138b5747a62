import { warnOfOpening } from "../document/opening-warnings.js";
import { openDocument } from "../edit/inputs.js";
import { checkInputFormat } from "../requests/input-formats.js";
import { rewriteOutputs } from "../schema/aliases.js";
import { destinationOf } from "../schema/outputs.js";
import { generateManifestRequest } from "../schema/requests.js";
import { manifestFile } from "./manifest/manifest.js";
import { defineOperation } from "./operation.js";

export const generateManifestOperation = defineOperation(
  generateManifestRequest,
  rewriteOutputs,
  async ({ image, outputs, ...options }, context) => {
    await checkInputFormat(image.source, "main image", context);
    const document = await openDocument(await context.load(image.source), context);
    warnOfOpening(document, context.warn);
    const file = await manifestFile(document, options, context);
    return outputs.map((output) => [file, destinationOf(output)]);
  },
);
