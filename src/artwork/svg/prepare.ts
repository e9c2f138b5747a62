import { JobError } from "../../base/errors.js";
import { checkpoint, enforceLimit } from "../../base/limits.js";
import type { ArtworkContext } from "../context.js";
import { applyStyles, type FontFaceRule } from "./cascade.js";
import { SvgFonts } from "./fonts.js";
import type { TargetOf } from "./layout.js";
import { reportLosses } from "./losses.js";
import { embedPictures } from "./pictures.js";
import { TextOutliner } from "./text.js";
import { settleTransform } from "./transforms.js";
import { childrenOf, everyNode, isDisplayed, markupOf, parseSvg, SVG_NAMESPACE, type SvgNode, textIn } from "./tree.js";
import { computeValues } from "./values.js";

// An SVG is reduced to shapes, paints and embedded pictures with plain values. That is all that the renderer sees, so
// it needs no font and no file, and draws the same on every machine.

const UNDRAWN = ["style", "title", "desc", "metadata"];
/** They stay until their loss has been told. */
const UNSUPPORTED = ["foreignObject", "flowRoot", "script"];
/** Uses of uses can stand for more copies than memory holds. */
const MOST_COPIES = 200_000;

/** Whether a browser in English takes the node, where it has conditions. */
function isChosen({ attributes }: SvgNode): boolean {
  const { systemLanguage = "en", requiredExtensions = "xhtml" } = Object.fromEntries(attributes);
  for (const name of ["systemLanguage", "requiredExtensions", "requiredFeatures"]) attributes.delete(name);
  return /(^|,)\s*en\b/.test(systemLanguage) && requiredExtensions.endsWith("xhtml");
}

function prune(root: SvgNode, keeps: (node: SvgNode) => boolean): void {
  for (const node of everyNode(root))
    node.content = node.content.filter((part) => typeof part === "string" || keeps(part));
}

function targetFinder(root: SvgNode): TargetOf {
  const byLink = new Map(
    everyNode(root)
      .reverse()
      .map((node) => [`#${node.attributes.get("id")}`, node]),
  );
  return ({ attributes }) => byLink.get(attributes.get("href")?.trim() ?? "");
}

/** Text and variables are worked out here, from what they inherit. So each `use` of them gets a copy as its child. */
function copyWhatInherits(root: SvgNode, targetOf: TargetOf): void {
  const known = new Map<SvgNode, boolean>();
  const inherits = (node: SvgNode | undefined): boolean => {
    if (!node || known.has(node)) return node !== undefined && known.get(node) === true;
    known.set(node, false);
    const hasVariable = [...node.style.values(), ...node.attributes.values()].some((value) => value.includes("var("));
    const below = node.name === "use" ? [targetOf(node)] : childrenOf(node);
    // A hidden picture is not read, but a use may show it.
    const isHiddenPicture = node.name === "image" && !isDisplayed(node);
    known.set(node, node.name === "text" || isHiddenPicture || hasVariable || below.some(inherits));
    return known.get(node) === true;
  };
  let copies = 0;
  const copyOf = (node: SvgNode, parent: SvgNode): SvgNode => {
    if (++copies > MOST_COPIES) throw new JobError("limit_exceeded", `Its uses repeat over ${MOST_COPIES} elements`);
    const copy: SvgNode = { ...node, attributes: new Map(node.attributes), style: new Map(node.style), parent };
    copy.attributes.delete("id");
    copy.content = node.content.map((part) => (typeof part === "string" ? part : copyOf(part, copy)));
    return copy;
  };
  const made: [use: SvgNode, copy: SvgNode][] = [];
  const expand = (node: SvgNode, within: readonly SvgNode[]): void => {
    for (const use of everyNode(node).filter(({ name }) => name === "use")) {
      const target = targetOf(use);
      if (!target || !inherits(target) || within.includes(target)) continue;
      const copy = copyOf(target, use);
      made.push([use, copy]);
      expand(copy, [...within, target]);
    }
  };
  expand(root, []);
  for (const [index, [use, copy]] of made.entries()) {
    copy.attributes.set("id", `used-copy-${index}`);
    use.attributes.set("href", `#used-copy-${index}`);
    use.content = [copy];
  }
}

/** A file that stands alone, for an `image` to show. */
async function nestedMarkup(bytes: Uint8Array, context: ArtworkContext, depth: number): Promise<string> {
  enforceLimit("smartObjectDepth", depth, "The nesting of SVG files");
  const follow: ArtworkContext["follow"] = async (link) => {
    if (/^data:/i.test(link)) return context.follow(link);
    throw new JobError("url_not_allowed", "an SVG that is a picture in another has no links, as in a browser");
  };
  const root = await prepareTree(await readSvg(bytes, { ...context, follow }), { ...context, follow }, depth);
  root.attributes.set("xmlns", SVG_NAMESPACE);
  return markupOf(root);
}

export interface StyledSvg {
  root: SvgNode;
  fontFaces: FontFaceRule[];
}

/** The first half: the tree with its styles, whose values are as the file wrote them. */
export async function readSvg(bytes: Uint8Array, context: ArtworkContext): Promise<StyledSvg> {
  const links: string[] = [];
  const root = parseSvg(bytes, (link) => links.push(link));
  const fontFaces = await applyStyles(root, links, context);
  prune(root, (node) => !UNDRAWN.includes(node.name) && isChosen(node));
  return { root, fontFaces };
}

/** The second half. The root's own transform is left to the caller. */
export async function prepareTree(
  { root, fontFaces }: StyledSvg,
  context: ArtworkContext,
  depth: number = 0,
): Promise<SvgNode> {
  const targetOf = targetFinder(root);
  copyWhatInherits(root, targetOf);
  const nodes = everyNode(root);
  for (const node of nodes) {
    checkpoint();
    computeValues(node);
    if (isDisplayed(node)) reportLosses(node, context);
  }
  prune(root, ({ name }) => !UNSUPPORTED.includes(name));
  const shown = everyNode(root).filter(isDisplayed);
  const texts = shown.filter((node) => node.name === "text" && textIn(node).trim() !== "");
  if (texts.length > 0) {
    const outliner = new TextOutliner(new SvgFonts(await context.fonts(), fontFaces, context), targetOf, context);
    for (const text of texts) {
      checkpoint();
      await outliner.outline(text);
    }
  }
  // A group's box is made of its children's, so those come first.
  for (const node of shown.slice(1).reverse()) settleTransform(node, context);
  await embedPictures(shown, context, (bytes) => nestedMarkup(bytes, context, depth + 1));
  for (const { style } of nodes) for (const name of style.keys()) if (name.startsWith("--")) style.delete(name);
  return root;
}
