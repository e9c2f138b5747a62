// Prints a server's URL, and then its usage for each line that it reads.
import { createInterface } from "node:readline";
import { startServer } from "../dist/index.js";

const api = await startServer(JSON.parse(process.argv[2]));
console.log(JSON.stringify(api.url));
for await (const _ of createInterface(process.stdin)) {
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ cpu: user + system, megabytes: Math.round(process.memoryUsage.rss() / 2 ** 20) }));
}
await api.close();
