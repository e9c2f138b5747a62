import { corners, FILE_ID, frame, pixels, replace } from "../smart-objects/support.js";
import { pngBytes, psdBytes, render } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { checkers, SIDE } from "./inputs.js";

const WARP_STYLES = [
  ...["arc", "arcLower", "arcUpper", "arch", "bulge", "shellLower", "shellUpper", "flag"],
  ...["wave", "fish", "rise", "fisheye", "inflate", "squeeze", "twist"],
];
const FRAME = [6, 6, 36, 36];

/** A smart object that is given square content with this many pixels to a side. */
function placed(fields, side = SIDE) {
  return async () => {
    const art = await pngBytes(side, side, (x, y) => checkers((x * SIDE) / side, (y * SIDE) / side));
    const layer = frame("Art", FRAME, { width: side, height: side, ...fields });
    const linkedFiles = [{ id: FILE_ID, name: "art.png", type: "png ", data: art }];
    return render(psdBytes(SIDE, SIDE, [layer], { linkedFiles }), replace(art));
  };
}

function warped(warp) {
  const bounds = { top: pixels(0), left: pixels(0), bottom: pixels(SIDE), right: pixels(SIDE) };
  const plain = { value: 0, perspective: 0, perspectiveOther: 0, rotate: "horizontal", uOrder: 4, vOrder: 4, bounds };
  return placed({ warp: { ...plain, ...warp }, transform: corners(2, 2, 44, 44) });
}

const THIRDS = [0, 16, 32, 48];
const sagging = THIRDS.flatMap((y) => THIRDS.map((x) => ({ x, y: y + (x === 16 ? 20 : 0) })));

referencePictures("placements", {
  reduced: placed({}, 96),
  "reduced-far": placed({}, 240),
  enlarged: placed({}, 8),
  "between-pixels": placed({ transform: corners(6.5, 6.25, 35, 35) }),
  mirrored: placed({ transform: [42, 6, 6, 6, 6, 42, 42, 42] }),
  turned: placed({ transform: [14, 3, 45, 14, 34, 45, 3, 34] }),
  skewed: placed({ transform: [14, 6, 45, 6, 34, 42, 3, 42] }),
  perspective: placed({ nonAffineTransform: [14, 8, 36, 4, 45, 44, 3, 38] }),
  ...Object.fromEntries(WARP_STYLES.map((style) => [`warp-${style}`, warped({ style, value: 35 })])),
  "warp-arc-negative": warped({ style: "arc", value: -35 }),
  "warp-arc-vertical": warped({ style: "arc", value: 35, rotate: "vertical" }),
  "warp-distorted": warped({ style: "arch", value: 20, perspective: 40, perspectiveOther: -20 }),
  "warp-custom": warped({ style: "custom", customEnvelopeWarp: { meshPoints: sagging } }),
  "warp-cylinder": warped({ style: "cylinder", values: [0, SIDE, SIDE, 0, 0.3, 0.3, 0.5] }),
});
