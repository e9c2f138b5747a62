// Makes the tests' HEIC picture. It needs libheif's heif-enc, since no npm package encodes HEVC.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import sharp from "sharp";

const halves = '<rect width="48" height="64" fill="#dc2828"/><rect x="48" width="48" height="64" fill="#2828dc"/>';
mkdirSync("out", { recursive: true });
await sharp(Buffer.from(`<svg width="96" height="64">${halves}</svg>`))
  .removeAlpha()
  .toFile("out/halves.png");
execFileSync("heif-enc", ["-q", "90", "-o", "test/inputs/halves.heic", "out/halves.png"]);
