import { edit, psdBytes, render } from "../support/index.js";
import { documentEngine } from "../text/templates.js";
import { referencePictures } from "./harness.js";

const STYLE = { font: { name: "LiberationSans" }, fontSize: 18, fillColor: { r: 20, g: 40, b: 120 } };
const BOX = { shapeType: "box", boxBounds: [0, 0, 88, 60], transform: [1, 0, 0, 1, 4, 3] };
const PARAGRAPH = "We saw an extraordinary owl at my old mill by night";

/** A layer with this text, drawn again. `entry` is what only the document's `Txt2` says of it. */
const drawn =
  ({ style, ...text } = {}, entry = undefined) =>
  () => {
    const layer = {
      text: "Wave fit 8",
      transform: [1, 0, 0, 1, 5, 38],
      antiAlias: "smooth",
      index: 0,
      ...text,
      style: { ...STYLE, ...style },
    };
    const document = { background: true, ...(entry && documentEngine([{ words: layer.text, ...entry }])) };
    const paper = {
      name: "Paper",
      imageData: { width: 96, height: 64, data: new Uint8ClampedArray(96 * 64 * 4).fill(255) },
    };
    return render(psdBytes(96, 64, [paper, { name: "Text", text: layer }], document), [
      edit("text_layer", "Text", { text: {} }),
    ]);
  };

const styled = (style, text = {}) => drawn({ style, ...text });
const boxed = (paragraphStyle, text = PARAGRAPH) => drawn({ ...BOX, text, paragraphStyle, style: { fontSize: 10 } });
const modes = ["none", "sharp", "crisp", "strong", "smooth", "platformLCD"];
const ARC = "/1 << /0 [ 8.0 15.0 24.0 -22.0 62.0 -22.0 78.0 15.0 ] >> /2 << /0 2 /6 [ 0.0 1.0 ] >>";
const WEDGE =
  "/1 << /0 [ 0 -35 0 -35 88 -35 88 -35 88 -35 88 -35 44 45 44 45 44 45 44 45 0 -35 0 -35 ] >> /2 << /0 1 >>";

referencePictures("text", {
  ...Object.fromEntries(modes.map((antiAlias) => [`anti-aliasing-${antiAlias.toLowerCase()}`, drawn({ antiAlias })])),
  "stand-in-sharp": styled({ font: { name: "ArialMT" } }, { antiAlias: "sharp" }),
  "nearest-font": styled({ font: { name: "Missing-BoldCondensed" } }),
  "faux-bold": styled({ fauxBold: true }),
  "faux-italic": styled({ fauxItalic: true }),
  "small-caps": styled({ fontCaps: 1, fontSize: 16 }),
  superscript: styled({ fontBaseline: 1 }),
  rules: styled({ underline: true, strikethrough: true }),
  tracking: styled({ tracking: -80 }),
  scale: styled({ horizontalScale: 0.7, verticalScale: 1.8 }),
  outline: styled(
    { strokeFlag: true, fillFlag: false, outlineWidth: 1, strokeColor: { r: 200, g: 0, b: 0 }, fontSize: 34 },
    { text: "Wav" },
  ),
  "metric-kerning": drawn({ text: "AVATAR" }, { characters: "/11 1" }),
  "optical-kerning": drawn({ text: "AVATAR" }, { characters: "/11 2" }),
  "no-kerning": drawn({ text: "AVATAR" }, { characters: "/11 0" }),
  turned: drawn({ transform: [0.87, -0.5, 0.5, 0.87, 14, 56], antiAlias: "sharp" }),
  vertical: drawn({ text: "Wave", orientation: "vertical", transform: [1, 0, 0, 1, 48, 6] }),
  "right-to-left": drawn({ text: "שלום AB!", transform: [1, 0, 0, 1, 90, 38] }, { paragraphs: "/33 1" }),
  ragged: boxed({ autoHyphenate: false }),
  hyphenated: boxed({ autoHyphenate: true, zone: 10 }),
  justified: boxed({ autoHyphenate: false, justification: "justify-center" }),
  "single-line-composer": boxed({ autoHyphenate: false }, "Wonders are seen to be overwhelmingly so"),
  "every-line-composer": boxed(
    { autoHyphenate: false, everyLineComposer: true },
    "Wonders are seen to be overwhelmingly so",
  ),
  indents: boxed({ autoHyphenate: false, startIndent: 6, firstLineIndent: 10, endIndent: 4 }),
  warp: drawn({
    warp: { style: "arc", value: 40, perspective: 0, perspectiveOther: 0, rotate: "horizontal" },
    style: { fontSize: 15 },
    transform: [1, 0, 0, 1, 13, 34],
  }),
  "along-a-path": drawn({}, { frame: ARC }),
  "inside-a-shape": drawn({ text: PARAGRAPH, style: { fontSize: 9 } }, { frame: WEDGE }),
});
