import type { Command } from "commander";
import { withJobFlags } from "./options.js";
import type { RunFlags } from "./requests.js";

/** The schemas of all operations take long to build, so other commands do without them. */
const requests = (): Promise<typeof import("./requests.js")> => import("./requests.js");

export function addRequestCommands(program: Command): void {
  const command = program
    .command("run")
    .description("run a request for any operation, or a V1 body, and print its result")
    .argument("<request>", "a JSON file, or - for standard input; paths in it start from its folder")
    .option("--operation <name>", "such as create-composite or a V1 route, where the body does not tell");
  withJobFlags(command).action(async (path: string, flags: RunFlags) => (await requests()).run(path, flags));
  program
    .command("migrate")
    .description("print the V2 request for a V1 one")
    .argument("<request>", "a JSON file, or - for standard input")
    .option("--route <name>", "such as documentOperations, where the body does not tell")
    .action(async (path: string, flags: { route?: string }) => (await requests()).migrate(path, flags));
}
