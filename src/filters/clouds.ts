import { defineFilter, WHOLE_FRAME } from "./parts/filter.js";
import { cloudsPaint } from "./parts/haze.js";
import { seed } from "./parts/parameters.js";

export const clouds = defineFilter({
  title: "Clouds",
  code: "Clds",
  name: "clouds",
  parameters: { $FlRs: seed("FlRs") },
  approximation: "Clouds has a pattern of its own",
  reach: () => WHOLE_FRAME,
  apply: (source, { $FlRs }) => cloudsPaint(source, $FlRs),
});
