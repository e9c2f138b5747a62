import { FILTERS } from "../../src/filters/index.js";
import { inline, play } from "../actions/support.js";
import { liquifyMesh, puppetSquare, raw } from "../filters/meshes.mjs";
import { pngBytes, sourceOf } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { checkers, SIDE } from "./inputs.js";

/** Checkers of low contrast, so that sharpening shows, with white specks and a clear corner. */
const INPUT = await pngBytes(SIDE, SIDE, (x, y) => [
  ...checkers(x, y).map((level) => (x % 12 === 9 && y % 12 === 2 ? 255 : 50 + 0.6 * level)),
  x + y < 12 ? 0 : 255,
]);
const WAVES = await pngBytes(SIDE, SIDE, (x, y) => [128 + 127 * Math.sin(y / 3), 128 + 127 * Math.sin(x / 5), 0, 255]);

/** What is too bulky for a declaration's `example`. */
const MESHES = {
  $LqFy: { $LqMe: raw(liquifyMesh(SIDE, SIDE, (column, row) => [column > 3 ? Math.sin(row / 2) : 0, 0])) },
  rigidTransform: { puppetShapeList: [puppetSquare(SIDE, [8, 2, 40, 10, 46, 46, 2, 36])] },
};

const drawn = ({ name, example }) =>
  play(INPUT, {
    actions: [inline([{ _obj: name, ...example, ...MESHES[name] }])],
    additionalContents: [sourceOf(WAVES)],
  });

const fileOf = ({ title }) => title.toLowerCase().replace("&", "and").replace(/[ /]/g, "-");

referencePictures("filters", Object.fromEntries(FILTERS.map((filter) => [fileOf(filter), () => drawn(filter)])));
