import { recordAt } from "../schema/json.js";
import type { Fields } from "./fields.js";
import type { Reference } from "./references.js";

// Steps that change only Photoshop's own window, and no pixel or layer. docs/actions.md lists them.

const COMMANDS = ["collapseAllGroupsEvent", "purge", "wait", "modalStateChanged", "toolModalStateChanged"];

/** A tool's class ends in "Tool", or in "Tl" as a code. */
const TOOL = /^(\w+Tool|..Tl|MixB|wetBrushTool|magicEraserTool|brush|toolPreset|currentToolOptions)$/;

/** Items of the View and Window menus, by long name or by code. */
const MENU_ITEM =
  /^(fitOnScreen|FtOn|actualPixels|ActP|printSize|PrnS|zoom\w*|Zm(In|Ot)|screenMode\w*|Tgl.|Tg(Gr|Gd|Rl|Ed)|toggle(\w+Palette|Grid|Guides|Rulers|Edges|Snap\w*|Show\w*|LockGuides))$/;

/** The pages of Preferences, and the settings on them that would change a result. */
const PREFERENCES = /Pref(erence)?s$|^(GnrP|UntP|DspP|GdPr|TrnP|CchP|FlSP)$|^(currentToolOptions|tool)$/;
const PIXEL_PREFERENCES = ["interpolationMethod", "IntM", "placeRasterSmartObject", "resizePastePlace", "textGamma"];

const LAYER_PANEL_PROPERTIES = ["layerSectionExpanded", "layerFXExpanded"];

function onlySetsInterface({ json }: Fields, { className, property = "" }: Reference): boolean {
  if (LAYER_PANEL_PROPERTIES.includes(property)) return true;
  const changesPixels = PIXEL_PREFERENCES.some((key) => key in recordAt(json.to));
  return className === "application" && PREFERENCES.test(property) && !changesPixels;
}

export function isInterfaceOnly(step: Fields, target: Reference): boolean {
  const { className: name, json } = step;
  const { className, parts } = target;
  if (COMMANDS.includes(name)) return true;
  if (name === "deselect") return className === "path";
  if (name === "stop") return json.continue === true;
  if (name === "show" || name === "hide") return className === "channel";
  // Save for Web's "Remember" keeps the dialog's settings, and writes no file.
  if (name === "export") return recordAt(recordAt(json.using)["Op  "])._value === "OpRe";
  if (["select", "set", "reset"].includes(name) && TOOL.test(className)) return true;
  if (name === "select") return className === "menuItemClass" && MENU_ITEM.test(String(parts[0]._value));
  return name === "set" && onlySetsInterface(step, target);
}
