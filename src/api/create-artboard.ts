import { locate } from "../base/errors.js";
import { buildArtboards } from "../edit/canvas/index.js";
import { checkInputFormat } from "../requests/input-formats.js";
import { rewriteOutputs } from "../schema/aliases.js";
import { createArtboardRequest } from "../schema/requests.js";
import { openTemplate } from "../template/open-template.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

export const createArtboardOperation = defineOperation(
  createArtboardRequest,
  rewriteOutputs,
  async ({ images, artboardSpacing = 50, outputs }, context) => {
    const boards = [];
    for (const [index, { source, name }] of images.entries()) {
      try {
        await checkInputFormat(source, "main image", context);
        boards.push({ name, document: await openTemplate(await context.load(source), context) });
      } catch (error) {
        throw context.strict ? error : locate(error, `images[${index}]`);
      }
    }
    return exportOutputs(await buildArtboards(boards, artboardSpacing, context), outputs, context);
  },
);
