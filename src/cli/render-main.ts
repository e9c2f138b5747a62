import { mainOf } from "./command-line.js";
import { addRenderCommand } from "./render.js";

/** `render` is a program of its own, since it is often brief, and the other commands take time to load. */
export const main = mainOf([addRenderCommand]);
