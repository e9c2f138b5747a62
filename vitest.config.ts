import { defineConfig } from "vitest/config";

// Every process that the tests start inherits this, and checks the PSDs that it writes.
const watch = new URL("test/saving/watch.mjs", import.meta.url);
process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --import=${watch}`;

export default defineConfig({ test: { include: ["test/**/*.test.ts"], testTimeout: 60_000, hookTimeout: 60_000 } });
