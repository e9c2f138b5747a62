import { compile, type Options } from "css-select";
import { parse as parseSelectors, type Selector } from "css-what";
import type { AtRule, Container, Rule } from "postcss";
import parseCss from "postcss-safe-parser";
import valueParser from "postcss-value-parser";
import { checkpoint } from "../../base/limits.js";
import { decodeText } from "../../base/text-files.js";
import type { ArtworkContext } from "../context.js";
import { throughLink } from "./links.js";
import { childrenOf, everyNode, type SvgNode, textIn } from "./tree.js";

// Stylesheets are applied here, so that the steps after this one, and the renderer, see each element's own style.

interface Declaration {
  property: string;
  value: string;
  isImportant: boolean;
}

interface StyleRule {
  matches(node: SvgNode): boolean;
  specificity: number;
  order: number;
  declarations: Declaration[];
}

/** The descriptors of one `@font-face`. */
export type FontFaceRule = ReadonlyMap<string, string>;

type Adapter = NonNullable<Options<SvgNode, SvgNode>["adapter"]>;

/** The part of an adapter that selectors on one element need. */
const ADAPTER = {
  isTag: (node: SvgNode): node is SvgNode => Boolean(node),
  getName: ({ name }: SvgNode) => name,
  getParent: ({ parent }: SvgNode) => parent ?? null,
  getChildren: childrenOf,
  getSiblings: (node: SvgNode) => (node.parent ? childrenOf(node.parent) : [node]),
  getAttributeValue: ({ attributes }: SvgNode, name: string) => attributes.get(name),
  hasAttrib: ({ attributes }: SvgNode, name: string) => attributes.has(name),
  getText: textIn,
  existsOne: (test: (node: SvgNode) => boolean, nodes: SvgNode[]) => nodes.some((node) => everyNode(node).some(test)),
} as Adapter;

/** What is true of a picture on a white page that nobody touches. */
const MEDIA_THAT_HOLD = /^(all|screen|\((prefers-color-scheme: ?light|prefers-[\w-]+: ?no-preference)\))$/;
const MEDIA_THAT_FAIL = /^(print|speech|\((prefers-|forced-colors|-ms-)[^)]*\))$/;
const FONT_SHORTHAND = /^(.*?)(?<![\w.])([\d.]+(?:[a-z]+|%)|(?:x+-)?(?:small|large)|medium)(?:\s*\/\s*\S+)?\s+(.+)$/is;
const DEEPEST_IMPORT = 3;

/** The font's own properties in place of `font`, which also resets those that it leaves out. */
export function longhands(property: string, value: string): [string, string][] {
  const [, before, size, family] = (property === "font" && FONT_SHORTHAND.exec(value)) || [];
  if (!family) return [[property, value]];
  const word = (pattern: RegExp): string => pattern.exec(before)?.[0] ?? "normal";
  return [
    ["font-style", word(/italic|oblique/)],
    ["font-variant", word(/small-caps/)],
    ["font-weight", word(/bolder|lighter|bold|\b\d+\b/)],
    ["font-stretch", word(/[\w-]*(condensed|expanded)/)],
    ["font-size", size],
    ["font-family", family],
  ];
}

function declarationsIn({ nodes = [] }: Container): Declaration[] {
  return nodes.flatMap((node) => {
    if (node.type !== "decl") return [];
    const name = node.prop.startsWith("--") ? node.prop : node.prop.toLowerCase();
    return longhands(name, node.value).map(([property, value]) => ({
      property,
      value,
      isImportant: Boolean(node.important),
    }));
  });
}

/** A map of the source would be read from the disk. */
function parsed(css: string): Container {
  return parseCss(css, { map: false }) as Container;
}

function specificityOf(selector: readonly Selector[]): number {
  const weightOf = (part: Selector): number => {
    if (part.type === "attribute") return part.name === "id" && part.ignoreCase === "quirks" ? 1e6 : 1e3;
    if (part.type !== "pseudo") return Number(part.type === "tag");
    return part.name === "where" ? 0 : Array.isArray(part.data) ? Math.max(...part.data.map(specificityOf)) : 1e3;
  };
  return selector.reduce((sum, part) => sum + weightOf(part), 0);
}

/** The class that a selector ends in, or "". Illustrator writes a class for each of thousands of shapes. */
function lastClassOf(selector: readonly Selector[]): string {
  const last = selector.at(-1);
  return last?.type === "attribute" && last.name === "class" && last.action === "element" ? last.value : "";
}

class Stylesheets {
  readonly fontFaces: FontFaceRule[] = [];
  private readonly rulesByClass = new Map<string, StyleRule[]>();
  private count = 0;

  constructor(private readonly context: ArtworkContext) {}

  async add(sheet: Container, depth: number = 0): Promise<void> {
    for (const node of sheet.nodes ?? []) {
      checkpoint();
      if (node.type === "rule") this.addRule(node);
      if (node.type === "atrule") await this.addAtRule(node, depth);
    }
  }

  async addLinked(link: string, depth: number): Promise<void> {
    const css = await throughLink(link, "stylesheet", this.context, decodeText);
    if (css !== undefined && depth < DEEPEST_IMPORT) await this.add(parsed(css), depth + 1);
  }

  /** Whether a media query holds. One that depends on the page warns. */
  holds(query: string): boolean {
    return query.split(",").some((alternative) => {
      const conditions = alternative
        .trim()
        .toLowerCase()
        .replace(/^only /, "")
        .split(" and ");
      if (conditions.some((condition) => MEDIA_THAT_FAIL.test(condition))) return false;
      if (conditions.every((condition) => MEDIA_THAT_HOLD.test(condition))) return true;
      this.context.warn("not_rendered", `The styles under @media ${alternative.trim()} are not applied`);
      return false;
    });
  }

  /** From the weakest to the strongest. */
  declarationsFor(node: SvgNode): Declaration[] {
    const classes = new Set(["", ...(node.attributes.get("class")?.split(/\s+/) ?? [])]);
    const rules = [...classes]
      .flatMap((name) => this.rulesByClass.get(name) ?? [])
      .filter((rule) => rule.matches(node));
    const inline = node.attributes.get("style");
    return [
      ...rules.sort((a, b) => a.specificity - b.specificity || a.order - b.order).flatMap((rule) => rule.declarations),
      ...(inline ? declarationsIn(parsed(inline)) : []),
    ].sort((a, b) => Number(a.isImportant) - Number(b.isImportant));
  }

  private addRule(rule: Rule): void {
    if (rule.nodes.some(({ type }) => type === "rule" || type === "atrule"))
      this.context.warn("not_rendered", `The rules that are nested in "${rule.selector}" are not applied`);
    const declarations = declarationsIn(rule);
    for (const text of rule.selectors) {
      try {
        const [selector] = parseSelectors(text);
        const matches = compile(text, { adapter: ADAPTER, xmlMode: true });
        const rules = this.rulesByClass.get(lastClassOf(selector)) ?? [];
        rules.push({ matches, specificity: specificityOf(selector), order: this.count++, declarations });
        this.rulesByClass.set(lastClassOf(selector), rules);
      } catch {
        // Such as :focus or ::before, which select nothing in a picture.
      }
    }
  }

  private async addAtRule(rule: AtRule, depth: number): Promise<void> {
    const [name, { params }] = [rule.name.toLowerCase(), rule];
    if (name === "font-face")
      this.fontFaces.push(new Map(declarationsIn(rule).map(({ property, value }) => [property, value])));
    if (name === "import") {
      const [target] = valueParser(params).nodes;
      await this.addLinked((target?.type === "function" ? target.nodes[0] : target)?.value ?? "", depth);
    }
    const isSupported = name === "supports" && !/^not\b/.test(params);
    if (isSupported || name === "layer" || (name === "media" && this.holds(params))) await this.add(rule, depth);
  }
}

/** Gives every node its `style`. `links` are stylesheets that come before the file's own. */
export async function applyStyles(
  root: SvgNode,
  links: readonly string[],
  context: ArtworkContext,
): Promise<FontFaceRule[]> {
  const [nodes, sheets] = [everyNode(root), new Stylesheets(context)];
  for (const link of links) await sheets.addLinked(link, 0);
  for (const node of nodes.filter(({ name }) => name === "style"))
    if (sheets.holds(node.attributes.get("media") || "all")) await sheets.add(parsed(textIn(node)));
  for (const node of nodes) {
    checkpoint();
    for (const { property, value } of sheets.declarationsFor(node)) node.style.set(property, value);
  }
  for (const { attributes } of nodes) attributes.delete("style");
  return sheets.fontFaces;
}
