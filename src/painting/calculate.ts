import type { BlendMode } from "../base/blend-modes.js";
import { type Paint, rasterPaint } from "../raster/field.js";
import { addWeighted } from "../raster/matte.js";
import { limit } from "../raster/plane-math.js";
import { Surface } from "../raster/surface.js";
import { type Brushwork, blendOnto, type Easel } from "./paint.js";

/** Apply Image's own two modes: (target ± source) / scale + offset, with the offset in levels of 255. */
export interface Arithmetic {
  sign: 1 | -1;
  scale: number;
  offset: number;
}

export interface Calculation extends Omit<Brushwork, "mode"> {
  mode: BlendMode | Arithmetic;
}

/** Apply Image. The source's transparency lets the target show. */
export function applyImage(easel: Easel, source: Paint, { mode, ...brushwork }: Calculation): void {
  const { canvas } = easel.target.layer.document;
  if (typeof mode === "string") {
    blendOnto(easel, source, canvas, { ...brushwork, mode });
    return;
  }
  const old = rasterPaint(easel.target.read());
  const result: Paint = (surface) => {
    const target = new Surface(surface.area, surface.colors.length);
    old(target);
    source(surface);
    for (const [c, plane] of surface.colors.entries()) {
      addWeighted(plane.scaleAndOffset(mode.sign / mode.scale, mode.offset / 255), target.colors[c], 1 / mode.scale);
      limit(plane, 0, 1);
    }
  };
  blendOnto(easel, result, canvas, { ...brushwork, mode: "normal" });
}
