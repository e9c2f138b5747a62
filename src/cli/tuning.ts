/** Settings for a process that renders on every core. They are the whole process's, so only the command makes them. */
export async function tuneForThroughput(): Promise<void> {
  const { setFlagsFromString } = await import("node:v8");
  // V8 counts pixel buffers against a limit that follows its small heap, and would collect everything after each row.
  setFlagsFromString("--heap-growing-percent=500");
  // The hot loops are WebAssembly. Optimising lukewarm JavaScript, once for each thread, costs more than it saves.
  // Node 22 has other compilers, and no such flag.
  if (Number.parseInt(process.versions.v8, 10) < 12) setFlagsFromString("--interrupt-budget=1500000");
}
