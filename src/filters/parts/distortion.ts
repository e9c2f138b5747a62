import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import { allocate, type Pointer, upload } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { addWeighted, copyOf } from "../../raster/matte.js";
import { fillSloping, lengthWith } from "../../raster/plane-math.js";
import { remapped, type Sampling, type SourceMap } from "../../raster/remap.js";
import { KernelPlane } from "../../raster/surface.js";
import { lookUpSmoothly, tabulate } from "../../raster/table.js";
import {
  defineFilter,
  type Filter,
  type FilterDeclaration,
  type FilterSource,
  type Parameters,
  type SettingsOf,
  WHOLE_FRAME,
} from "./filter.js";

// A distortion only says where each pixel comes from. Colours are sampled by their alpha, and the alpha moves too.

const TABLE_SIZE = 8193;

interface Distortion<P extends Parameters> extends Omit<FilterDeclaration<P>, "apply" | "reach"> {
  /** The whole frame by default. */
  reach?: FilterDeclaration<P>["reach"];
  /** By default the edge pixels repeat. */
  sampling?(settings: SettingsOf<P>): Sampling;
  /** Gives places on the canvas. */
  map(source: FilterSource, settings: SettingsOf<P>): SourceMap;
}

export function defineDistortion<P extends Parameters>({ map, sampling, ...declaration }: Distortion<P>): Filter {
  return defineFilter<P>({
    reach: () => WHOLE_FRAME,
    ...declaration,
    apply(source, settings) {
      const { raster } = source;
      const onCanvas = map(source, settings);
      const inRaster: SourceMap = (xs, ys) => {
        onCanvas(xs, ys);
        xs.scaleAndOffset(1, -raster.bounds.left);
        ys.scaleAndOffset(1, -raster.bounds.top);
      };
      return remapped([raster], inRaster, sampling?.(settings) ?? "bilinear_repeating");
    },
  });
}

/** A smooth function on 0 to 1, for whole planes. It gives a new plane, and holds its ends beyond them. */
export function planeFunction(curve: (value: number) => number): (plane: KernelPlane) => KernelPlane {
  const table = tabulate(TABLE_SIZE, curve);
  return (plane) => {
    const result = new KernelPlane(plane.area);
    lookUpSmoothly(result, plane, table);
    return result;
  };
}

export function radiiOf(us: KernelPlane, vs: KernelPlane): KernelPlane {
  return lengthWith(copyOf(us), vs);
}

/** The ellipse that touches the frame's sides, less `margin`. Photoshop puts its centre in the middle of a pixel. */
export function ellipseIn(frame: Rect, margin: number = 0): Record<"x" | "y" | "across" | "down", number> {
  const [across, down] = [widthOf(frame) / 2, heightOf(frame) / 2];
  return {
    x: frame.left + across + 0.5,
    y: frame.top + down + 0.5,
    across: Math.max(0.5, across - margin),
    down: Math.max(0.5, down - margin),
  };
}

/** `move` changes places in which that ellipse is a circle of radius 1 about the origin. */
export function aboutCentre(frame: Rect, move: SourceMap, margin: number = 0): SourceMap {
  const { x, y, across, down } = ellipseIn(frame, margin);
  return (xs, ys) => {
    move(fillSloping(xs, 1 / across, 0, -x / across), fillSloping(ys, 0, 1 / down, -y / down));
    xs.scaleAndOffset(across, x);
    ys.scaleAndOffset(down, y);
  };
}

/** Moves the places inside the circle along their radius, by the factor that `scaleAt` gives for that. */
export function radially(scaleAt: (radius: number) => number): SourceMap {
  const scalesAt = planeFunction(scaleAt);
  return (us, vs) => {
    const scales = scalesAt(radiiOf(us, vs));
    us.multiply(scales);
    vs.multiply(scales);
  };
}

/** Two grids of values that shift pixels, each with a node in the middle of every cell. */
export interface ShiftGrid {
  across: Float32Array;
  down: Float32Array;
  columns: number;
  rows: number;
  /** What the cells cover on the canvas. */
  area: Rect;
  tiles: boolean;
  /** The value that shifts nothing, and the pixels that each 1 beyond it shifts across and down. */
  neutral: number;
  gains: readonly [number, number];
}

/** Each pixel comes from as far to its right, and as far below it, as the grids say. */
export function shiftedBy({ across, down, columns, rows, area, tiles, neutral, gains }: ShiftGrid): SourceMap {
  const acrossNodes = upload(across);
  const downNodes = down === across ? acrossNodes : upload(down);
  const line = allocate(4 * (columns + 4));
  const [perX, perY] = [columns / widthOf(area), rows / heightOf(area)];
  return (xs, ys) => {
    const valuesOf = (nodes: Pointer): KernelPlane => {
      const values = fillSloping(new KernelPlane(xs.area), perX, 0, -area.left * perX - 0.5);
      const { pointer, stride } = values;
      for (let i = 0; i < heightOf(xs.area); i++) {
        const nodeRow = (xs.area.top + i + 0.5 - area.top) * perY - 0.5;
        kernels.readGrid(pointer + i * stride, stride, nodeRow, nodes, columns, rows, tiles, line);
      }
      return values;
    };
    const acrossValues = valuesOf(acrossNodes);
    const downValues = down === across ? acrossValues : valuesOf(downNodes);
    addWeighted(fillSloping(xs, 1, 0, -neutral * gains[0]), acrossValues, gains[0]);
    addWeighted(fillSloping(ys, 0, 1, -neutral * gains[1]), downValues, gains[1]);
  };
}
