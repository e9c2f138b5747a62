import { type Issues, only, refuse, refuseAsUnknown, refuseMissing, refuseVerbatim } from "./fields.js";

// The rules between the fields of one entry of edits.layers.

/** The fields that the rules read. */
interface Entry {
  operation: { type: string; placement?: unknown };
  type?: string;
  id?: number;
  name?: string;
  transformMode?: string;
  text?: { content?: string };
  pixelMask?: { delete?: boolean; source?: unknown };
}

/** The fields that belong to each type of layer. The first is its content, which adding one needs. */
export const OWN_FIELDS = {
  layer: ["image"],
  solid_color_layer: ["fill"],
  text_layer: ["text"],
  smart_object_layer: ["smartObject"],
  adjustment_layer: ["adjustments"],
  group_layer: ["children"],
  background_layer: ["image", "convertToLayer", "convertedLayerName"],
} as const;

const CONTENT_NEEDED: Record<string, string | undefined> = {
  layer: "image is required for image layers",
  solid_color_layer: "fill is required when adding a solid color layer",
  text_layer: "text is required when adding a text layer",
  smart_object_layer: "smartObject is required when adding a smart object layer",
  adjustment_layer: "adjustments is required when adding an adjustment layer",
};

const NOT_FOR_BACKGROUNDS = [
  "blendOptions",
  "transform",
  "transformMode",
  "protection",
  "pixelMask",
  "layerEffects",
  "isClipped",
];

function refuseInCloudWords(issues: Issues, message: string): void {
  refuseVerbatim(issues, `{where}${message}`);
}

function checkBackground(entry: Entry, issues: Issues): void {
  for (const key of NOT_FOR_BACKGROUNDS.filter((key) => key in entry))
    refuseInCloudWords(issues, `${key} is not applicable for background_layer`);
  if ("image" in entry && "convertToLayer" in entry && entry.convertToLayer) {
    refuseInCloudWords(issues, "image and convertToLayer are mutually exclusive for background_layer");
  }
  if (entry.operation.type === "add")
    refuseAsUnknown(issues, ...["convertToLayer", "convertedLayerName"].filter((key) => key in entry));
}

function checkContent(entry: Entry, type: keyof typeof OWN_FIELDS, issues: Issues): void {
  const own: readonly string[] = OWN_FIELDS[type];
  const isAdd = entry.operation.type === "add";
  refuseAsUnknown(
    issues,
    ...new Set(
      Object.values(OWN_FIELDS)
        .flat()
        .filter((key) => key in entry && !own.includes(key)),
    ),
  );
  if (!isAdd && "children" in entry) refuseAsUnknown(issues, "children");
  const needed = CONTENT_NEEDED[type];
  if (isAdd && needed && !(own[0] in entry)) refuseInCloudWords(issues, needed);
  if (isAdd && entry.text && entry.text.content === undefined) refuseMissing(issues, "text", "content");
  if (type === "background_layer") checkBackground(entry, issues);
  else if (type === "adjustment_layer" && ("transform" in entry || (entry.transformMode ?? "none") !== "none")) {
    refuseInCloudWords(issues, "transform is not applicable for adjustment_layer");
  } else if ("transform" in entry && entry.transformMode !== "custom") {
    refuseInCloudWords(issues, "transform is only applicable when transformMode is custom");
  }
}

/** The default mode looks up the type of the layer that is edited. */
function checkUntyped(entry: Entry, issues: Issues): void {
  const isAdd = entry.operation.type === "add";
  const missing = `Missing required field 'type' for ${entry.operation.type} operation at path '{path}'`;
  refuseVerbatim(isAdd ? issues : only("strict", issues), missing);
  if (!isAdd && "transform" in entry && entry.transformMode !== "custom")
    refuseInCloudWords(only("default", issues), "transform is only applicable when transformMode is custom");
}

export function checkLayerEdit(entry: Entry, issues: Issues): void {
  const { operation, type } = entry;
  const isBackground = type === "background_layer";
  if (operation.type !== "add" && entry.id === undefined && !entry.name && !isBackground) {
    refuse(issues, `Either id or name is required when operation type is ${operation.type}`);
  }
  if (isBackground && operation.type === "move") {
    refuseInCloudWords(issues, "background_layer does not support operation type: move");
    return;
  }
  const isPlaced = operation.type === "move" || (operation.type === "add" && !isBackground);
  if (isPlaced && !operation.placement) refuseMissing(issues, "operation", "placement");
  if (!isPlaced && operation.type !== "add" && operation.placement)
    refuse(issues, `is not applicable when operation type is ${operation.type}`, "operation", "placement");
  if (operation.type === "delete" || operation.type === "move") {
    const allowed = ["operation", "id", "name", "type"];
    if (type) refuseAsUnknown(only("strict", issues), "type");
    refuseAsUnknown(issues, ...Object.keys(entry).filter((key) => !allowed.includes(key)));
    return;
  }
  if (type) checkContent(entry, type as keyof typeof OWN_FIELDS, issues);
  else checkUntyped(entry, issues);
  if (operation.type === "add" && entry.pixelMask?.delete)
    refuse(issues, "is only applicable when operation type is edit", "pixelMask", "delete");
  else if (operation.type === "add" && entry.pixelMask && !entry.pixelMask.source)
    refuseMissing(issues, "pixelMask", "source");
}
