import { expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { box, psdBytes } from "../support/index.js";

const soft = (seed) => (x, y) => [
  (seed * 53 + x * 9) % 256,
  (seed * 97 + y * 7) % 256,
  (seed * 31) % 256,
  (x * 40 + y * 25) % 256,
];

test("a picture that is shared between threads is the one that a single thread draws", async () => {
  const veil = { adjustment: { type: "invert" }, opacity: 0.1 };
  const layers = [
    box("Corner", [0, 600, 300, 300], soft(1)),
    box("Bar", [0, 0, 1500, 260], [9, 99, 199]),
    ...Array.from({ length: 40 }, () => veil),
  ];
  const psd = await openPsd(psdBytes(1500, 1100, layers));
  const shared = await psd.toBytes({ mediaType: "image/png", compression: "none" });
  expect(Buffer.compare(shared, await (await psd.render()).encode({ compression: "none" }))).toBe(0);
});
