import { aboutCentre, defineDistortion, radially } from "./parts/distortion.js";
import { integer } from "./parts/parameters.js";

export const pinch = defineDistortion({
  title: "Pinch",
  code: "Pnch",
  name: "pinch",
  parameters: { amount: integer("Amnt", -100, 100) },
  example: { amount: 80 },
  map({ frame }, { amount }) {
    const scaleAt = (radius: number): number => 1 + (amount / 128) * (1 - radius * radius) ** 2;
    return aboutCentre(frame, radially(scaleAt));
  },
});
