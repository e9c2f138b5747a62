import { grow, intersect } from "../base/rect.js";
import { type Color, colorIn } from "../color/convert.js";
import { constantField, fieldsPaint, samplesField } from "../raster/field.js";
import { addWeighted } from "../raster/matte.js";
import { combine } from "../raster/plane-math.js";
import { alphaOf, type Raster } from "../raster/raster.js";
import type { PlacedSamples } from "../raster/samples.js";
import { type Brushwork, blendOnto, type Easel } from "./paint.js";
import { edgeMoved } from "./selections/modify.js";

function coverageOf(raster: Raster): PlacedSamples {
  return { bounds: raster.bounds, samples: alphaOf(raster) };
}

/** Edit > Stroke: along the selection's edge, or without one along the layer's. `outside` is the share that lies there. */
export function strokeEdge(easel: Easel, color: Color, width: number, outside: number, brushwork: Brushwork): void {
  const { target, selection } = easel;
  const { space, canvas } = target.layer.document;
  const { bounds, samples } = selection ?? coverageOf(target.read());
  const outwards = Math.floor(width * outside);
  const area = intersect(grow(bounds, outwards + 1), canvas);
  const [outer, inner] = [outwards, outwards - width].map((by) => edgeMoved(samplesField(samples, bounds), by, area));
  const band = combine([outer, inner], (plane, hole) => addWeighted(plane, hole, -1));
  const paint = fieldsPaint(colorIn(color, space).map(constantField), band);
  blendOnto({ ...easel, selection: undefined }, paint, area, brushwork);
}
