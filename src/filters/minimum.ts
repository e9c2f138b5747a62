import { defineExtreme } from "./parts/extreme.js";

export const minimum = defineExtreme({ title: "Minimum", code: "Mnm ", name: "minimum" }, 0);
