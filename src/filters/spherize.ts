import { copyOf } from "../raster/matte.js";
import { absolute } from "../raster/plane-math.js";
import type { SourceMap } from "../raster/remap.js";
import { aboutCentre, defineDistortion, planeFunction, radially } from "./parts/distortion.js";
import { choice, integer } from "./parts/parameters.js";

/** Photoshop leaves the outermost pixel where it is. */
const MARGIN = 1;

export const spherize = defineDistortion({
  title: "Spherize",
  code: "Sphr",
  name: "spherize",
  parameters: {
    amount: integer("Amnt", -100, 100),
    spherizeMode: choice("SphM", "SphM", { normal: "Nrml", horizontalOnly: "HrzO", verticalOnly: "VrtO" }),
  },
  example: { amount: 100 },
  map({ frame }, { amount, spherizeMode }) {
    const scaleAt = (distance: number): number => {
      const radius = Math.max(distance, 1e-6);
      const onSphere = amount > 0 ? (2 / Math.PI) * Math.asin(radius) : Math.sin((Math.PI / 2) * radius);
      return 1 + (Math.abs(amount) / 100) * (onSphere / radius - 1);
    };
    if (spherizeMode === "normal") return aboutCentre(frame, radially(scaleAt), MARGIN);
    const scalesAt = planeFunction(scaleAt);
    const alongAxis: SourceMap = (us, vs) => {
      const places = spherizeMode === "horizontalOnly" ? us : vs;
      places.multiply(scalesAt(absolute(copyOf(places))));
    };
    return aboutCentre(frame, alongAxis, MARGIN);
  },
});
