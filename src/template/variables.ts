import { createRequire } from "node:module";
import type { Element } from "@xmldom/xmldom";
import { corruptFile, messageOf } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import { ResourceId } from "../psd/resources.js";
import type { Changes } from "./changes.js";

// Photoshop's Image > Variables: names bound to layers, and data sets of values for them.

export interface Variable {
  name: string;
  /** `textcontent`, `visibility` or `fileref`. */
  trait: string;
  layerIds: number[];
  /** How a `fileref`'s picture is placed. */
  placing: Pick<Changes, "imageFit" | "frame" | "align" | "overhangs">;
}

export interface DataSet {
  name: string;
  /** By variable. */
  values: Record<string, string>;
}

const FITS: Record<string, Changes["imageFit"]> = {
  fit: "contain",
  fill: "cover",
  conform: "stretch",
  asis: "native",
};

function elementsIn(document: PsdDocument, resource: number, tag: string): Element[] {
  const bytes = document.resource(resource)?.bytes();
  const xml = bytes && new TextDecoder().decode(bytes).replaceAll("\0", "").trim();
  if (!xml) return [];
  const { DOMParser }: typeof import("@xmldom/xmldom") = createRequire(import.meta.url)("@xmldom/xmldom");
  try {
    return [...new DOMParser({ onError: () => {} }).parseFromString(xml, "text/xml").getElementsByTagName(tag)];
  } catch (error) {
    throw corruptFile(`Damaged variables in image resource ${resource}: ${messageOf(error)}`);
  }
}

function placingOf(element: Element): Variable["placing"] {
  const setting = (name: string): string => (element.getAttribute(name) ?? "").toLowerCase().replace(/[^a-z]/g, "");
  const horizontal = (["left", "right"] as const).find((side) => side === setting("align")) ?? "center";
  const vertical = (["top", "bottom"] as const).find((side) => side === setting("valign")) ?? "center";
  const imageFit = FITS[setting("placementMethod")] ?? "contain";
  return { imageFit, frame: "whole", align: { horizontal, vertical }, overhangs: setting("clip") !== "true" };
}

export function variablesOf(document: PsdDocument): Variable[] {
  return elementsIn(document, ResourceId.variables, "variable").map((element) => ({
    name: element.getAttribute("varName") ?? "",
    trait: element.getAttribute("trait") ?? "",
    layerIds: [...(element.getAttribute("docRef") ?? "").matchAll(/\d+/g)].map(([id]) => Number(id)),
    placing: placingOf(element),
  }));
}

/** Text of several lines may come as paragraphs. */
function textIn(element: Element): string {
  const paragraphs = [...element.getElementsByTagName("p")];
  return (paragraphs.length > 0 ? paragraphs : [element]).map(({ textContent }) => textContent ?? "").join("\n");
}

export function dataSetsOf(document: PsdDocument): DataSet[] {
  return elementsIn(document, ResourceId.dataSets, "sampleDataSet").map((set) => {
    const elements = [...set.childNodes].filter((node): node is Element => node.nodeType === node.ELEMENT_NODE);
    const values = Object.fromEntries(elements.map((element) => [element.tagName, textIn(element).trim()]));
    return { name: set.getAttribute("dataSetName") ?? "", values };
  });
}
