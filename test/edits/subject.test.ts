import { expect, test } from "vitest";
import { colorSpace } from "../../src/color/color-space.js";
import { findSubject } from "../../src/edit/pictures/subject.js";

const SIDE = 60;
const bounds = { left: 0, top: 0, right: SIDE, bottom: SIDE };

function maskOf(color) {
  const plane = (c) => Uint8Array.from({ length: SIDE * SIDE }, (_, i) => color(i % SIDE, Math.floor(i / SIDE))[c]);
  const [raster, warnings] = [{ bounds, colors: [0, 1, 2].map(plane), alpha: plane(3) }, []];
  const { samples } = findSubject({ raster, space: colorSpace("rgb", 8) }, (code) => warnings.push(code));
  expect(warnings).toEqual(["approximated"]);
  return (x, y) => samples[y * SIDE + x];
}

test("the subject is what a plain or gently shaded backdrop does not reach from the border", () => {
  // A red frame that stands on the bottom edge, around a patch of the backdrop's colour.
  const isFrame = (x, y) => x >= 20 && x < 40 && y >= 20 && !(x >= 26 && x < 34 && y >= 30 && y < 40);
  const at = maskOf((x, y) => (isFrame(x, y) ? [200, 30, 30, 255] : [220 + y / 2, 220 + y / 2, 225, 255]));
  expect([at(5, 0), at(5, 59), at(19, 50), at(30, 19)]).toEqual([0, 0, 0, 0]);
  expect([at(22, 50), at(30, 59), at(30, 35)]).toEqual([255, 255, 255]);
});

test("a picture that is cut out already keeps its transparency", () => {
  const at = maskOf((x, y) => [255, 255, 255, Math.hypot(x - 30, y - 30) < 10 ? 200 : 0]);
  expect([at(2, 2), at(30, 30)]).toEqual([0, 200]);
});
