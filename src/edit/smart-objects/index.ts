// Placing, replacing, opening and filtering the contents of smart objects.

export { updateChangedLinks } from "./changed-links.js";
export { type Content, fileOf, formatOf } from "./content.js";
export { convertToSmartObject } from "./convert.js";
export { contentsIdOf, openContents, sharersOf, storeContents } from "./edit-contents.js";
export { addSmartFilter, editSmartFilters, rgbValue, type ToolColors } from "./edit-filters.js";
export { entryFor } from "./files.js";
export { filterMaskOf, setFilterMask } from "./filter-cache.js";
export { filterFileOf } from "./filter-files.js";
export { readyFilterOf } from "./filter-stack.js";
export { boxWithin, designersFrame } from "./frames.js";
export { contentToCanvas, placedSize, quadPlacing } from "./place.js";
export { contentOfFile, isLinked, redrawSmartObject } from "./redraw.js";
export { frameSizeOf, isWarped, nameAfterFile, placeFile, replaceContent, type Sizing } from "./replace.js";
export { scaleSmartFilters } from "./scale-filters.js";
export { STACK_MODES } from "./stack-modes.js";
export { convertToLayers } from "./unpack.js";
