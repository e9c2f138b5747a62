import { viewOf } from "../../native-free-codecs/bytes.js";
import { corruptFile } from "../base/errors.js";
import { compose, IDENTITY, invert, type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { heightOf, widthOf } from "../base/rect.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import type { Descriptor } from "../psd/descriptor.js";
import type { Quad } from "../raster/perspective.js";
import { defineDistortion } from "./parts/distortion.js";
import { flag, type Parameter, structure } from "./parts/parameters.js";

// The file holds the mesh already bent, so nothing is solved here. What lies outside the mesh is not drawn.

interface Puppet {
  /** Three corners to a triangle, on the canvas as it was when the warp was made. */
  corners: { from: Point; to: Point }[];
  hasDepths: boolean;
}

function wordsIn(shape: Descriptor, key: string, type: "getFloat32" | "getUint32"): number[] {
  const view = viewOf(shape.data(key) ?? new Uint8Array(0));
  return Array.from({ length: view.byteLength >> 2 }, (_, i) => view[type](4 * i, true));
}

function readPuppet(shape: Descriptor): Puppet {
  const [original, deformed] = ["originalVertexArray", "deformedVertexArray"].map((key) =>
    wordsIn(shape, key, "getFloat32"),
  );
  const corners = wordsIn(shape, "indexArray", "getUint32").map((index) => {
    const [from, to] = [original, deformed].map((list) => ({ x: list[2 * index], y: list[2 * index + 1] }));
    if (!Number.isFinite(from.x + from.y + to.x + to.y)) throw corruptFile(`Damaged puppet mesh: no point ${index}`);
    return { from, to };
  });
  if (corners.length === 0 || corners.length % 3 !== 0) throw corruptFile("Damaged puppet mesh: expected triangles");
  return { corners, hasDepths: new Set(shape.numbers("PnDp")).size > 1 };
}

/** From the unit square to a quad's first, second and last corner. */
function spanOf([origin, right, , below]: Quad): Matrix {
  return [right.x - origin.x, right.y - origin.y, below.x - origin.x, below.y - origin.y, origin.x, origin.y];
}

function coordinate(code: string): Parameter<number | undefined> {
  return structure(code, "a corner of the layer", ["doub", "long"], (options) => options.number(code));
}

export const puppetWarp = defineDistortion({
  title: "Puppet Warp",
  code: "rigidTransform",
  name: "rigidTransform",
  id: 991,
  parameters: {
    rigidType: flag("rigidType"),
    puppetShapeList: structure("puppetShapeList", "the recorded meshes", ["VlLs"], (options) => {
      const shapes = options.objects("puppetShapeList");
      if (shapes.length === 0) throw corruptFile("Damaged puppet warp: it has no mesh");
      return shapes.map(readPuppet);
    }),
    $PuX0: coordinate("PuX0"),
    $PuX1: coordinate("PuX1"),
    $PuX2: coordinate("PuX2"),
    $PuX3: coordinate("PuX3"),
    $PuY0: coordinate("PuY0"),
    $PuY1: coordinate("PuY1"),
    $PuY2: coordinate("PuY2"),
    $PuY3: coordinate("PuY3"),
  },
  approximation: "Puppet Warp stacks overlapping parts without regard to pin depths",
  isExact: ({ puppetShapeList }) => !puppetShapeList.some(({ hasDepths }) => hasDepths),
  sampling: () => "bilinear",
  map({ quad }, settings) {
    // The mesh follows a smart object that has been moved since.
    const madeOn = ([0, 1, 2, 3] as const).map((i) => ({ x: settings[`$PuX${i}`] ?? 0, y: settings[`$PuY${i}`] ?? 0 }));
    const since = quad && compose(invert(spanOf(madeOn)), spanOf(quad));
    const matrix = since?.every(Number.isFinite) ? since : IDENTITY;
    const corners = settings.puppetShapeList.flatMap((puppet) => puppet.corners);
    const points = corners.flatMap(({ from, to }) => [mapPoint(matrix, to), mapPoint(matrix, from)]);
    const vertices = upload(Float32Array.from(points.flatMap(({ x, y }) => [x, y])));
    return ({ area, pointer, bytes }) =>
      kernels.mapTriangles(
        pointer,
        bytes,
        area.left,
        area.top,
        widthOf(area),
        heightOf(area),
        vertices,
        corners.length / 3,
      );
  },
});
