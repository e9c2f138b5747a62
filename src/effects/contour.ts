import { Descriptor, values } from "../psd/descriptor.js";
import { naturalSpline } from "../raster/spline.js";
import { clamp01, type Table, tabulate } from "../raster/table.js";
import type { Contour } from "../schema/effect-requests.js";
import { asItIs, type Codec } from "./codecs.js";
import { type Setting, setting } from "./settings.js";

const MAX_POINTS = 256;

const LINEAR: Contour = {
  name: "Linear",
  curve: [0, 255].map((level) => ({ horizontal: level, vertical: level, continuity: true })),
};

/** Whether Photoshop would take a request's contour. */
export function isUsable({ curve }: Contour): boolean {
  return curve.length >= 2 && curve.length <= 16;
}

const codec: Codec<Contour> = {
  ...asItIs(),
  fromJson: (given) => (isUsable(given) ? given : LINEAR),
  write({ name, curve }) {
    const points = curve
      .toSorted((a, b) => a.horizontal - b.horizontal)
      .map(({ horizontal, vertical, continuity }) => {
        const stored = new Descriptor("CrPt", { Hrzn: values.double(horizontal), Vrtc: values.double(vertical) });
        return values.object(curve.length > 2 ? stored.set("Cnty", values.bool(continuity)) : stored);
      });
    return values.object(new Descriptor("ShpC", { "Nm  ": values.text(name), "Crv ": values.list(points) }));
  },
  read(descriptor, key) {
    const stored = descriptor.object(key);
    const curve = stored?.objects("Crv ").map((at) => ({
      horizontal: at.number("Hrzn") ?? 0,
      vertical: at.number("Vrtc") ?? 0,
      continuity: at.bool("Cnty") ?? true,
    }));
    // Built-in names are stored as "$$$/key=Name".
    return curve && { name: stored?.text("Nm  ")?.replace(/^\$\$\$.*=/, "") ?? "Custom", curve };
  },
};

export function contourAt(key: string): Setting<Contour> {
  return setting(key, codec, LINEAR);
}

/** A contour's curve; undefined if it changes nothing. Corner points cut it into separate splines. */
export function contourTable({ curve }: Contour): Table | undefined {
  const points = curve
    .slice(0, MAX_POINTS)
    .map(({ horizontal, vertical, continuity }) => ({
      x: clamp01(horizontal / 255),
      y: clamp01(vertical / 255),
      isCorner: !continuity,
    }))
    .sort((a, b) => a.x - b.x)
    .filter(({ x }, i, sorted) => x !== sorted[i - 1]?.x);
  const last = points.length - 1;
  if (last < 1 || (points.every(({ x, y }) => x === y) && points[last].x - points[0].x === 1)) return undefined;
  const cuts = [...points.keys()].filter((i) => i === 0 || i === last || points[i].isCorner);
  const runs = cuts
    .slice(1)
    .map((end, i) => ({ end: points[end].x, at: naturalSpline(points.slice(cuts[i], end + 1)) }));
  return tabulate(256, (x) => clamp01((runs.find(({ end }) => x <= end) ?? runs[runs.length - 1]).at(x)));
}
