import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const ENTERED = "PSD_COMPOSITE_ISOLATED";

function interfaces() {
  return [...readFileSync("/proc/net/dev", "utf8").matchAll(/^\s*(\S+):/gm)].map(([, name]) => name);
}

/**
 * Returns only in a network namespace that has nothing but loopback, so that a library which ignores the proxy reaches
 * no real host. Anywhere else it starts the script again in one, and exits with its code.
 */
export function enterLoopbackOnly() {
  if (process.env[ENTERED]) {
    if (interfaces().join() !== "lo") throw new Error(`The namespace has more than loopback: ${interfaces()}`);
    return;
  }
  const script = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh", process.execPath, ...process.argv.slice(1)];
  const { status, error } = spawnSync("unshare", ["--map-root-user", "--net", ...script], {
    stdio: "inherit",
    env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin`, [ENTERED]: "1" },
  });
  if (error) console.error(`No network namespace can be made, so nothing is run: ${error.message}`);
  process.exit(status ?? 1);
}
