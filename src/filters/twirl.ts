import { addWeighted, copyOf } from "../raster/matte.js";
import { aboutCentre, defineDistortion, planeFunction, radiiOf } from "./parts/distortion.js";
import { integer } from "./parts/parameters.js";

export const twirl = defineDistortion({
  title: "Twirl",
  code: "Twrl",
  name: "twirl",
  parameters: { angle: integer("Angl", -999, 999) },
  example: { angle: 150 },
  map({ frame }, { angle }) {
    const turnAt = (radius: number): number => ((-angle * Math.PI) / 180) * (1 - radius) ** 2;
    const cosinesAt = planeFunction((radius) => Math.cos(turnAt(radius)));
    const sinesAt = planeFunction((radius) => Math.sin(turnAt(radius)));
    return aboutCentre(frame, (us, vs) => {
      const radii = radiiOf(us, vs);
      const [cosines, sines] = [cosinesAt(radii), sinesAt(radii)];
      const [uSines, vSines] = [copyOf(us).multiply(sines), sines.multiply(vs)];
      addWeighted(us.multiply(cosines), vSines, -1);
      addWeighted(vs.multiply(cosines), uSines, 1);
    });
  },
});
