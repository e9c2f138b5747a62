import { ellipse, gradient, polygon, rectangle, shape, solid, stroke } from "../render/shapes.js";
import { psdBytes, render } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { SIDE } from "./inputs.js";

const [YELLOW, BLUE, RED] = [
  [255, 210, 40],
  [20, 40, 200],
  [220, 30, 30],
];
const ARROWHEAD = [
  [10, 38],
  [24, 12],
  [38, 38],
  [24, 31],
];

function drawn(paths, more = {}, fill = solid(YELLOW)) {
  return () => render(psdBytes(SIDE, SIDE, [shape(fill, paths, more)]));
}

const outlined = (style) => drawn([polygon(ARROWHEAD)], stroke(5, BLUE, { lineAlignment: "center", ...style }));
const line = (style) =>
  drawn(
    [polygon(ARROWHEAD.slice(0, 3), { open: true })],
    stroke(6, BLUE, { lineAlignment: "center", fillEnabled: false, ...style }),
  );
const dashes = (...lengths) => ({ lineDashSet: lengths.map((value) => ({ units: "None", value })) });
const ring = (style) => drawn([ellipse(24, 24, 17, 15)], stroke(3, BLUE, style));
const combined = (operation) =>
  drawn(
    [rectangle(6, 6, 24, 24), { ...ellipse(29, 29, 13, 13), operation }],
    stroke(2, BLUE, { lineAlignment: "inside" }),
  );
const each = (prefix, names, make) => Object.fromEntries(names.map((name) => [`${prefix}-${name}`, make(name)]));

referencePictures("shapes", {
  ellipse: drawn([ellipse(24, 24, 19.5, 14.25)]),
  "gradient-fill": drawn([polygon(ARROWHEAD)], {}, gradient([RED, YELLOW, BLUE], { angle: 20 })),
  ...each("path", ["combine", "subtract", "intersect", "exclude"], combined),
  ...each("stroke", ["inside", "center", "outside"], (lineAlignment) => outlined({ lineAlignment })),
  ...each("join", ["round", "bevel"], (lineJoinType) => outlined({ lineJoinType })),
  "join-miter-over-limit": outlined({ lineJoinType: "miter", miterLimit: 2.5 }),
  ...each("cap", ["butt", "round", "square"], (lineCapType) => line({ lineCapType })),
  ...each("dashes", ["inside", "center", "outside"], (lineAlignment) => ring({ lineAlignment, ...dashes(3, 2) })),
  dots: ring({ lineAlignment: "center", lineCapType: "round", ...dashes(0, 2) }),
  "stroke-gradient": outlined({ content: gradient([RED, BLUE]) }),
});
