import type { Template, TemplateOptions } from "./types.js";

/** Loads a template once, from a path, a URL or its bytes, so that it can be rendered for any number of rows. */
export async function loadTemplate(
  source: string | URL | Uint8Array,
  options: TemplateOptions = {},
): Promise<Template> {
  return (await import("./load.js")).load(source, options);
}
