import { defineExtreme } from "./parts/extreme.js";

export const maximum = defineExtreme({ title: "Maximum", code: "Mxm ", name: "maximum" }, 1);
