// Templates with one text layer, as another program writes them.
import { edit, PSD, psdBytes, witness } from "../support/index.js";
import { draw } from "./support.js";

export const STYLE = { font: { name: "Boxes" }, fontSize: 100, fillColor: { r: 255, g: 0, b: 0 } };

export const textLayer = (text, more = {}) => ({
  name: "Title",
  text: { text: "HH", transform: [1, 0, 0, 1, 20, 100], style: STYLE, antiAlias: "smooth", ...text },
  ...more,
});

/** Its text layer has no pixels, unless `more` gives it some. */
export const template = (text, more = {}, document = {}) => psdBytes(400, 300, [textLayer(text, more)], document);

export const retitle = (text, more = {}) => [edit("text_layer", "Title", { text, ...more })];
export const redrawn = (text, options = {}) => draw(retitle({}), { image: template(text), ...options });

export async function saved(layers, options = {}) {
  const { bytes, warnings } = await draw(layers, { ...options, output: { mediaType: PSD, ...options.output } });
  return { bytes, warnings, layer: witness(bytes).children.at(-1) };
}

const utf16 = (words) => `(\xfe\xff${Buffer.from(words, "utf16le").swap16().toString("latin1")})`;
const oneRun = (key, features, length) => `<< /0 [ << /0 << /0 << /${key} << ${features} >> >> >> /1 ${length} >> ] >>`;
const CHARACTER_DEFAULTS = "/0 0 /1 12.0 /2 false /11 1 /16 0 /23 false /30 0 /53 << >>";

/**
 * The option of `psdBytes` for a `Txt2` block. Each entry has its `words` and, in the block's own notation, any
 * `characters` and `paragraphs` features and the contents of its `frame`.
 */
export function documentEngine(entries, paragraphDefaults = "/0 0 /33 0") {
  const frames = entries.map(({ frame = "" }) => `<< /0 << ${frame} >> >>`);
  const objects = entries.map(({ words, characters = "", paragraphs = "" }, i) => {
    const runs = `/5 ${oneRun(5, paragraphs, words.length + 1)} /6 ${oneRun(6, characters, words.length + 1)}`;
    return `<< /0 << /0 ${utf16(`${words}\r`)} ${runs} >> /1 << /0 [ << /0 ${i} >> ] /2 [ /Composed ] >> >>`;
  });
  const resources = `/0 << /1 << /0 [ ] >> /8 << /0 [ ${frames.join(" ")} ] >> >>`;
  const block = ` /98 << /0 7 >> ${resources} /1 << /1 [ ${objects.join(" ")} ] /2 << ${CHARACTER_DEFAULTS} >> /3 << ${paragraphDefaults} >> >>`;
  return { engineData: Buffer.from(block, "latin1").toString("base64") };
}

/** A saved file's `Txt2`, with its strings made readable. */
export function engineText(bytes) {
  const { engineData } = witness(bytes);
  return (
    engineData && Buffer.from(engineData, "base64").toString("latin1").replaceAll("\xfe\xff", "").replaceAll("\0", "")
  );
}
