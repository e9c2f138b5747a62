import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { comparePictures, toMatchPicture } from "../dist/testing.js";
import { ROOT } from "./support/cli.js";
import { BLUE, box, decode, pngBytes, psdBytes, RED, scratchFolder, WHITE } from "./support/index.js";

expect.extend({ toMatchPicture });
afterEach(() => vi.unstubAllEnvs());

const scratch = scratchFolder();
/** A square of 100 pixels on a white 40 by 30. */
const square = (color, ground = WHITE) => pngBytes(40, 30, (x, y) => (x < 10 && y < 10 ? color : ground));
const red = await square(RED);

test.each([
  ["exact", [253, 2, 0], 1, 1],
  ["close", [252, 0, 0], 0, 1],
  ["close", [255, 10, 0], 0, 1],
  ["different", [255, 0, 11], 0, 0],
])("the verdict is %s for %j beside red, however much white there is", async (match, color, within2, within10) => {
  expect(await comparePictures(red, await square(color))).toMatchObject({ match, within2, within10 });
});

test("transparency and size count, and the format does not", async () => {
  const psd = psdBytes(40, 30, [box("Paper", [0, 0, 40, 30], WHITE), box("Square", [0, 0, 10, 10], RED)]);
  const others = [psd, await square(RED, [255, 255, 255, 0]), await pngBytes(41, 30, WHITE)];
  const results = await Promise.all(others.map((other) => comparePictures(red, other)));
  expect(results.map(({ match }) => match)).toEqual(["exact", "different", "different"]);
  expect(results[2].sizes).toEqual([
    { width: 40, height: 30 },
    { width: 41, height: 30 },
  ]);
});

test("the matcher writes a missing reference, and a difference picture for as long as it fails", async () => {
  vi.stubEnv("UPDATE_PICTURES", "");
  const [path, difference] = ["new/a.png", "new/a.diff.png"].map((name) => join(scratch, name));
  await toMatchPicture.call({ snapshotState: { _updateSnapshot: "new" } }, red, path);
  expect(readFileSync(path)).toEqual(red);
  await expect(expect(await square(BLUE)).toMatchPicture(path)).rejects.toThrow(
    "0.0% of its content is within 2 levels",
  );
  const { at, width } = await decode(readFileSync(difference));
  expect([width, at(0, 0), at(40, 0), at(80, 0), at(119, 0)]).toEqual([120, RED, BLUE, WHITE, [0, 0, 0, 255]]);
  await expect(await square([250, 0, 0])).toMatchPicture(path, { match: "close" });
  await expect(await square([250, 0, 0])).not.toMatchPicture(path);
  expect(existsSync(difference)).toBe(false);
  vi.stubEnv("UPDATE_PICTURES", "1");
  await expect(await square(BLUE)).toMatchPicture(path);
  expect((await decode(readFileSync(path))).at(0, 0)).toEqual(BLUE);
});

test("one wrong pixel among many fails, unless a share is asked for, and noise of two levels passes", async () => {
  const path = join(scratch, "ramp.png");
  const ramp = (change) => pngBytes(200, 200, (x, y) => change([x + 20, y + 20, 9, 250], x, y));
  const plain = await ramp((color) => color);
  writeFileSync(path, plain);
  const noisy = await ramp((color, x, y) => color.map((level, c) => level + ((x + 2 * y + c) % 2 ? 2 : -2)));
  await expect(noisy).toMatchPicture(path);
  const dotted = await ramp((color, x, y) => (x === 7 && y === 150 ? color.with(2, 13) : color));
  await expect(expect(dotted).toMatchPicture(path)).rejects.toThrow("1 pixel differs, at (7, 150)");
  expect(existsSync(join(scratch, "ramp.diff.png"))).toBe(true);
  await expect(dotted).toMatchPicture(path, { match: "exact" });
  await expect(expect(plain).toMatchPicture(path, { match: "near" })).rejects.toThrow("same, exact, close");
});

test("references are kept as vitest keeps snapshots: none is written in CI, and -u renews them", async () => {
  const project = join(scratch, "project");
  mkdirSync(project);
  symlinkSync(join(ROOT, "node_modules"), join(project, "node_modules"));
  writeFileSync(
    join(project, "a.test.mjs"),
    `import { expect, test } from "vitest";
    import { toMatchPicture } from "${ROOT}dist/testing.js";
    expect.extend({ toMatchPicture });
    test("picture", () => expect("made.png").toMatchPicture("kept.png"));`,
  );
  const run = (picture, env, ...flags) => {
    writeFileSync(join(project, "made.png"), picture);
    const args = [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", ...flags];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd: project, env: { NO_COLOR: "1", ...env } });
    const kept = join(project, "kept.png");
    return [status, existsSync(kept) && readFileSync(kept).equals(picture), /\d (written|updated)/.exec(stdout)?.[0]];
  };
  const blue = await square(BLUE);
  expect(run(red, { CI: "true" })).toEqual([1, false, undefined]);
  expect(run(red, {})).toEqual([0, true, "1 written"]);
  expect(run(blue, {})).toEqual([1, false, undefined]);
  expect(run(blue, { CI: "true" }, "-u")).toEqual([0, true, "1 updated"]);
}, 120_000);
