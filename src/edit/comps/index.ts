// Applying and recording layer comps.

export { applyComp, findComp } from "./apply-comp.js";
export { leaveCompsBehind, makeComp } from "./make-comp.js";
