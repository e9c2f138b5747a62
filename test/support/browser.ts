import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const executablePath = [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/chromium-browser"].find(
  (path) => path && existsSync(path),
);

export const HAS_BROWSER = executablePath !== undefined;

export function startBrowser() {
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid?.() !== 0 });
}
