// Changes to the whole document: its canvas, its guides and its colours.

export { buildArtboards } from "./artboards.js";
export { checkedSide, cropDocument, reframe, resizeDocument, rotateDocument, transformCanvas } from "./canvas.js";
export { convertDocument, flattenDocument } from "./convert-document.js";
export { guidesOf, setGuides } from "./guides.js";
export { trimmedArea } from "./trim.js";
