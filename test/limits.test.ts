import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../dist/index.js";
import { add, box, edit, psdBytes, RED, render, scratchFolder, sourceOf } from "./support/index.js";

const scratch = scratchFolder();
const SQUARE = box("Square", [0, 0, 40, 40], RED);
const PLAIN = psdBytes(40, 40, [SQUARE]);

const u16 = (value) => Buffer.from([value >> 8, value]);
const u32 = (value) => Buffer.concat([u16(value >>> 16), u16(value)]);
const u64 = (value) => Buffer.concat([u32(Math.floor(value / 2 ** 32)), u32(value % 2 ** 32)]);

/** The pieces of a grey PSB of 8 x 8 pixels. Each layer is opaque, and its `data` is bytes or a length of zeros. */
function psbPieces(layers) {
  const lengthOf = (piece) => (typeof piece === "number" ? piece : piece.length);
  const records = layers.flatMap(({ width, height, data }) => [
    ...[0, 0, height, width].map(u32),
    ...[u16(1), u16(0), u64(2 + lengthOf(data)), Buffer.from("8BIMnorm\xff\0\x08\0", "latin1")],
    ...[12, 0, 0, 0].map(u32),
  ]);
  const info = [
    u16(layers.length),
    ...records,
    ...layers.flatMap(({ compression = 0, data }) => [u16(compression), data]),
  ];
  const length = info.reduce((sum, piece) => sum + lengthOf(piece), 0);
  const header = [Buffer.from("8BPS"), u16(2), Buffer.alloc(6), u16(1), u32(8), u32(8), u16(8), u16(1), u32(0), u32(0)];
  return [...header, u64(length + 12), u64(length), ...info, u32(0), Buffer.alloc(66)];
}

const nestedGroups = (depth) => (depth === 0 ? SQUARE : { name: "Group", children: [nestedGroups(depth - 1)] });

/** For each limit: a value that is too low, and a file and edits that the default allows. */
const CASES = {
  fileBytes: [100, PLAIN],
  side: [39, PLAIN],
  decodedBytes: [1000, PLAIN],
  jobBytes: [4000, PLAIN],
  layers: [1, psdBytes(40, 40, [SQUARE, SQUARE])],
  groupDepth: [2, psdBytes(40, 40, [nestedGroups(3)])],
  dataDepth: [1, psdBytes(40, 40, [{ ...SQUARE, effects: { dropShadow: [{}] } }])],
  effectSize: [9, PLAIN, [edit("layer", "Square", { layerEffects: { dropShadow: [{ size: 10 }] } })]],
  textLength: [4, PLAIN, [add("text_layer", { text: { content: "Hello" } })]],
  smartObjectDepth: [0, PLAIN, [add("smart_object_layer", { smartObject: { smartObjectFile: sourceOf(PLAIN) } })]],
};

const TESTED_WITH_SCRIPTS = ["scriptBytes", "scriptSeconds"];
const TESTED_WITH_WORKBOOKS = ["workbookBytes", "cells"];

describe("limits", () => {
  it.each(Object.entries(CASES))("refuses past %s, by name", async (name, [low, bytes, edits = []]) => {
    await expect(render(bytes, edits, {}, { limits: { [name]: low } })).rejects.toMatchObject({
      errorCode: "limit_exceeded",
      message: expect.stringContaining(`"${name}" limit of ${low}`),
    });
    expect((await render(bytes, edits)).width).toBe(40);
  });

  it("ends a job that runs out of time", () =>
    expect(render(PLAIN, [], {}, { limits: { jobSeconds: 0 } })).rejects.toMatchObject({
      errorCode: "JOB_TIMEOUT",
      message: expect.stringContaining('"jobSeconds"'),
    }));

  it("keeps edits from nesting groups deeper than a file may", () => {
    const groups = [add("group_layer", { children: [add("group_layer", {})] })];
    return expect(render(PLAIN, groups, {}, { limits: { groupDepth: 1 } })).rejects.toThrow('"groupDepth" limit');
  });

  it("takes the default for a limit that is undefined", async () => {
    expect((await render(PLAIN, [], {}, { limits: { side: undefined } })).width).toBe(40);
  });

  it("has a case for every limit", () => {
    expect([...Object.keys(CASES), "jobSeconds", ...TESTED_WITH_SCRIPTS, ...TESTED_WITH_WORKBOOKS].sort()).toEqual(
      Object.keys(DEFAULT_LIMITS).sort(),
    );
  });

  it("refuses a declared size that the file could never fill", async () => {
    const huge = (side) =>
      Buffer.concat(psbPieces([{ width: side, height: side, compression: 2, data: deflateSync(Buffer.alloc(64)) }]));
    await expect(render(huge(2 ** 30))).rejects.toThrow('"side" limit');
    await expect(render(huge(200_000))).rejects.toThrow('"decodedBytes" limit');
  });

  it("inflates no further than a channel's bounds", async () => {
    const bomb = Buffer.concat(
      psbPieces([{ width: 8, height: 8, compression: 2, data: deflateSync(Buffer.alloc(2 ** 24)) }]),
    );
    await expect(render(bomb)).rejects.toMatchObject({ errorCode: "FILE_CORRUPTED" });
  });

  it("draws a PSB of more than 4 GB", async () => {
    const black = { width: 32_000, height: 24_000, data: 32_000 * 24_000 };
    const path = join(scratch, "large.psb");
    const file = openSync(path, "w");
    let position = 0;
    // The zeros are left as holes, which take no room on the disk.
    for (const piece of psbPieces([...new Array(6).fill(black), { width: 4, height: 4, data: Buffer.alloc(16, 200) }]))
      position += typeof piece === "number" ? piece : writeSync(file, piece, 0, piece.length, position);
    closeSync(file);
    const { at } = await render({ source: { url: path } });
    expect(statSync(path).size).toBeGreaterThan(2 ** 32);
    expect([at(1, 1), at(6, 6)]).toEqual([
      [200, 200, 200, 255],
      [0, 0, 0, 255],
    ]);
  });
});
