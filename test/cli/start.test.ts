import { spawnSync } from "node:child_process";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { CLI } from "../support/cli.js";
import { box, exportFile, psdBytes, scratchFolder } from "../support/index.js";

const scratch = scratchFolder();
const colors = (x, y) => [(x * 9) % 256, (y * 7) % 256, 90];
const small = psdBytes(40, 30, [box("Photo", [0, 0, 40, 30], colors)]);
const { bytes: jpeg } = await exportFile(small, {}, { mediaType: "image/jpeg" });
let folder = "";

beforeEach(() => {
  folder = mkdtempSync(join(scratch, "case-"));
  writeFileSync(join(folder, "in.psd"), small);
});

/** Renders with a cache folder of the test's own, and gives the output. */
function render(output = "out.jpg", cache = "cache") {
  const env = { ...process.env, XDG_CACHE_HOME: join(folder, cache) };
  const { status, stderr } = spawnSync(process.execPath, [CLI, "render", "in.psd", "-o", output], { cwd: folder, env });
  expect([status, String(stderr)]).toEqual([0, ""]);
  return readFileSync(join(folder, output));
}

describe("kept bytecode", () => {
  const codeFolder = () => join(folder, "cache", "psd-composite", "code");
  const keptFile = () => {
    const names = readdirSync(codeFolder());
    expect(names).toHaveLength(1);
    return join(codeFolder(), names[0]);
  };

  test("is written by the first run and used by the next, and the JPEG is the library's", () => {
    expect(render()).toEqual(jpeg);
    const { ino } = statSync(keptFile());
    expect(render()).toEqual(jpeg);
    expect(statSync(keptFile()).ino).toBe(ino);
  });

  test("is made again if it is damaged", () => {
    render();
    const damaged = readFileSync(keptFile());
    damaged.fill(7, damaged.length >> 1, (damaged.length >> 1) + 4096);
    writeFileSync(keptFile(), damaged);
    expect(render()).toEqual(jpeg);
    expect(readFileSync(keptFile()).equals(damaged)).toBe(false);
  });

  test.skipIf(process.platform === "win32")("is not run if others can write to it", () => {
    render();
    chmodSync(keptFile(), 0o666);
    render();
    expect(statSync(keptFile()).mode & 0o777).toBe(0o600);
  });

  test("is done without where it cannot be written", () => {
    expect(render("out.jpg", "in.psd")).toEqual(jpeg);
  });

  test("drops the oldest files beyond 24", () => {
    mkdirSync(codeFolder(), { recursive: true });
    for (let age = 1; age <= 30; age++) {
      writeFileSync(join(codeFolder(), `old-${age}`), "");
      utimesSync(join(codeFolder(), `old-${age}`), 0, 1000 - age);
    }
    render();
    const names = readdirSync(codeFolder());
    expect([names.length, names.includes("old-23"), names.includes("old-24")]).toEqual([24, true, false]);
  });
});

describe("a file that is large enough for a thread to be started early", () => {
  const padded = (bytes) => {
    writeFileSync(join(folder, "in.psd"), bytes);
    truncateSync(join(folder, "in.psd"), 33 << 20);
  };

  test("is drawn the same with its help", async () => {
    const veils = new Array(40).fill({ adjustment: { type: "invert" }, opacity: 0.1 });
    const costly = psdBytes(1500, 1100, [box("Photo", [0, 0, 1500, 1100], colors), ...veils]);
    padded(costly);
    expect(render("out.png").equals((await exportFile(costly)).bytes)).toBe(true);
  });

  test("does not keep the command waiting if the picture turns out small", () => {
    padded(small);
    expect(render()).toEqual(jpeg);
  });
});
