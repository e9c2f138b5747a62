// Loaded before each measured program, to report what the whole process used. As CommonJS it adds next to no time.
if (require("node:worker_threads").isMainThread)
  process.on("exit", () => require("node:fs").writeSync(3, JSON.stringify(process.resourceUsage())));
