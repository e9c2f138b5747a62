import type { ArtworkContext } from "../context.js";
import { labelOf, ownValue, type SvgNode, textIn } from "./tree.js";

// What a browser or an editor shows, and the renderer would pass over in silence.

const ELEMENTS: [RegExp, string][] = [
  [/^(animate\w*|set)$/, "is not played, so the picture is as before its animation"],
  [/^script$/, "is not run"],
  [/^foreignObject$/, "holds HTML, which is not drawn"],
  [/^(mesh|meshgradient|hatch)$/i, "is not drawn"],
];

/** Each with the values that are lost. */
const PROPERTIES: Record<string, RegExp> = {
  animation: /./,
  "animation-name": /./,
  "backdrop-filter": /./,
  "clip-path": /^(?!url\()/,
  mask: /gradient\(/,
  "mask-image": /./,
  "-webkit-mask-image": /./,
  "mix-blend-mode": /^plus/,
  "offset-path": /./,
  perspective: /./,
  "text-shadow": /./,
  zoom: /^(?!1$|100%$)/,
};
/** Only the root is a box on a page. */
const ROOT_PROPERTIES: Record<string, RegExp> = {
  background: /(url|gradient)\(/,
  "background-image": /./,
  border: /[1-9]/,
  "border-radius": /[1-9]/,
  "box-shadow": /./,
  padding: /[1-9]/,
};
/** In any property: what only a browser can work out, and paint or filters from another file. */
const UNCOMPUTED = /\b(calc|min|max|clamp|env|color-mix|(ok)?(lab|lch)|color)\(|\(from |\d(v[wh]|vmin|vmax|ch)\b/;
const FOREIGN_URL = /url\(\s*["']?[^\s"'#]/;
const DRAWN_ATTRIBUTES =
  /^([cfrd]?[xy]|[xy][12]|r|width|height|fill|stroke.*|.*color|filter|mask|clip-path|marker.*|font-size)$/;
const UNDRAWN_PROPERTIES = /^(--|-inkscape|cursor|src|transition|background|margin|m(in|ax)-|shape-(inside|subtract))/;

/** Warns of what a displayed node will lack. */
export function reportLosses(node: SvgNode, { warn }: ArtworkContext): void {
  const lose = (message: string): void => warn("not_rendered", message);
  const fate = ELEMENTS.find(([name]) => name.test(node.name))?.[1];
  const isEmptyScript = node.name === "script" && !node.attributes.has("href") && textIn(node).trim() === "";
  if (fate && !isEmptyScript) lose(`${labelOf(node)} ${fate}`);
  if (node.name === "flowRoot" && textIn(node).trim()) lose(`Inkscape's flowed text in ${labelOf(node)} is not drawn`);
  const link = node.attributes.get("href")?.trim();
  if (link && !link.startsWith("#") && /^(use|textPath|pattern|\w+Gradient)$/.test(node.name))
    lose(`${labelOf(node)} refers to another file, and is not drawn`);

  const names = [...node.style.keys(), ...[...node.attributes.keys()].filter((name) => DRAWN_ATTRIBUTES.test(name))];
  for (const name of names) {
    const value = ownValue(node, name) ?? "none";
    const lost = [PROPERTIES, ...(node.parent ? [] : [ROOT_PROPERTIES])].some(
      (table) => Object.hasOwn(table, name) && table[name].test(value),
    );
    const isUnknown = !UNDRAWN_PROPERTIES.test(name) && (UNCOMPUTED.test(value) || FOREIGN_URL.test(value));
    if (!/^(none|initial)\b/.test(value) && (lost || isUnknown))
      lose(`"${name}: ${value.slice(0, 60)}" on ${labelOf(node)} is not applied`);
  }
}
