import { addBatchCommand } from "./batch.js";
import { mainOf } from "./command-line.js";
import { addExportCommand } from "./export.js";
import { addFontsCommand } from "./fonts.js";
import { addRenderCommand } from "./render.js";
import { addRequestCommands } from "./run.js";
import { addServerCommands } from "./serve.js";
import { addShowCommand } from "./show.js";
import { addVerifyCommand } from "./verify.js";

export const main = mainOf([
  addRenderCommand,
  addRequestCommands,
  addExportCommand,
  addShowCommand,
  addFontsCommand,
  addVerifyCommand,
  addBatchCommand,
  addServerCommands,
]);
