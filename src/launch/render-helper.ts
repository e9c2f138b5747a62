import { loadProgram } from "./program.js";

const { exports, keepCode } = loadProgram<typeof import("../render/threads/helper.js")>("render-helper");
void exports.help(keepCode);
