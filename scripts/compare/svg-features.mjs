// One SVG for each feature that editors and web pages use, and that a renderer may get wrong.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";

const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
const svg = (body, root = 'width="300" height="200"') => `<svg ${NAMESPACES} ${root}>${body}</svg>`;
const styled = (css, body, root) => svg(`<style>${css}</style>${body}`, root);
const words = (body, more = "") =>
  svg(`<text x="20" y="110" font-size="44" font-family="sans-serif" ${more}>${body}</text>`);
const dataUrl = (type, bytes) => `data:${type};base64,${Buffer.from(bytes).toString("base64")}`;
const image = (link) => svg(`<image x="20" y="20" width="260" height="160" href="${link}"/>`);

const MARK = '<rect x="20" y="20" width="120" height="70" fill="#c22"/><circle cx="200" cy="130" r="55" fill="#27b"/>';
const BOX = '<rect x="90" y="60" width="120" height="60"/>';
const ARC = '<path id="p" d="M20 170Q150 -40 280 170" fill="none" stroke="#ccc"/>';
const RAMP =
  '<linearGradient id="g" x2="1" y2="1"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>';
const onArc = (more, outer = "") =>
  svg(
    `${ARC}<text font-size="34" font-family="serif" ${outer}><textPath xlink:href="#p" ${more}>Since 1924</textPath></text>`,
  );

const TEXTS = {
  "text-plain": words("Wave AVATAR"),
  "text-default-font": svg('<text x="20" y="100" transform="scale(1.8)">Sixteen pixels</text>'),
  "text-styles": words(
    'a <tspan font-weight="bold" fill="red">b</tspan> <tspan font-style="italic" font-family="serif">fine</tspan> c',
  ),
  "text-anchors": svg(
    ["start", "middle", "end"]
      .map((at, i) => `<text x="50%" y="${50 + 60 * i}" font-size="36" text-anchor="${at}">Anchor</text>`)
      .join(""),
  ),
  "text-lines": words('<tspan x="20" dy="-1em">One</tspan>\n  <tspan x="20" dy="1.2em">two   three</tspan>'),
  "text-kept-spaces": words("  a   b", 'xml:space="preserve"'),
  "text-lists": words("Jumble", 'dx="0 5 10" dy="0 -10 20 -10" rotate="0 20 -20"'),
  "text-spacing": words("off we go", 'letter-spacing="4" word-spacing="12"'),
  "text-length": words("Wide", 'textLength="260"'),
  "text-stretched": words("Wide", 'textLength="260" lengthAdjust="spacingAndGlyphs"'),
  "text-baselines": svg(
    ["middle", "central", "hanging", "text-before-edge"]
      .map((line, i) => `<text x="${10 + 70 * i}" y="100" font-size="50" dominant-baseline="${line}">Ax</text>`)
      .join(""),
  ),
  "text-shift": words(
    'm<tspan baseline-shift="super" font-size="60%">2</tspan> H<tspan baseline-shift="sub" font-size="60%">2</tspan>O',
  ),
  "text-decorated": words(
    '<tspan text-decoration="underline">new</tspan> <tspan text-decoration="line-through">old</tspan>',
  ),
  "text-shorthand": styled(
    "text{font:italic bold 30pt/1 monospace;text-transform:uppercase}",
    '<text x="10" y="100">mono</text>',
  ),
  "text-gradient": svg(
    `${RAMP}<text x="10" y="140" font-size="120" font-weight="bold" fill="url(#g)">Su<tspan>m</tspan></text>`,
  ),
  "text-stroked": words(
    "Stroke",
    'fill="gold" stroke="navy" stroke-width="6" stroke-linejoin="round" paint-order="stroke"',
  ),
  "text-as-clip": svg(
    `<defs><text id="t" x="10" y="140" font-size="130">Clip</text></defs><clipPath id="c"><use href="#t"/></clipPath><g clip-path="url(#c)">${MARK}</g>`,
  ),
  "text-used": svg(
    '<defs><text id="t" y="60">Used</text></defs><use href="#t" font-size="50"/><use href="#t" y="90" font-size="70" font-family="monospace"/>',
  ),
  "text-hebrew": words("abc שלום 12"),
  "text-on-path": onArc(""),
  "text-on-path-centred": onArc('startOffset="50%"', 'text-anchor="middle" dy="-8"'),
  "text-off-the-end": onArc('startOffset="75%"'),
  "text-on-circle": svg(
    '<path id="p" d="M80 100a70 70 0 1 1 140 0a70 70 0 1 1-140 0" fill="none"/><text font-size="26" font-family="sans-serif"><textPath href="#p" textLength="420">Fresh coffee every day</textPath></text>',
  ),
  "text-missing-font": words("Missing", 'style="font-family:Nowhere Grotesk"'),
  "text-vertical": svg('<text x="100" y="10" font-size="40" writing-mode="tb">Down</text>'),
};

const STYLES = {
  variable: styled(":root{--brand:#0a0}rect{fill:var(--brand)}", BOX),
  "variable-fallback": svg(`<g fill="var(--none, var(--nor, teal))">${BOX}</g>`),
  "variable-unset": svg(`<g fill="orange"><g style="fill:var(--none)">${BOX}</g></g>`),
  "variable-per-use": svg(
    '<symbol id="s"><rect width="90" height="90" fill="var(--c)"/></symbol><use href="#s" style="--c:red"/><use href="#s" x="150" style="--c:blue"/>',
  ),
  "variable-in-stop": styled("svg{--a:gold}stop{stop-color:var(--a)}", `${RAMP}<g fill="url(#g)">${BOX}</g>`),
  specificity: styled(
    "#a{fill:red}.b.c{fill:blue}g>*{fill:green}circle{fill:gold!important}",
    '<g><rect id="a" class="b c" width="90" height="90"/><rect class="b c" x="99" width="90" height="90"/><circle style="fill:red" cx="99" cy="150" r="40"/></g>',
  ),
  "dark-mode": styled(
    "rect{fill:#222}@media (prefers-color-scheme:dark){rect{fill:#eee}}@media screen{rect{stroke:red;stroke-width:9}}",
    BOX,
  ),
  "newer-colours": svg(
    '<rect width="150" height="200" fill="oklch(0.6 0.15 150)"/><rect x="150" width="150" height="200" style="fill:color(display-p3 .7 .3 .3)"/>',
  ),
  "css-geometry": styled('circle{r:80px;cx:90px;cy:100px}path{d:path("M200 0H300V99Z")}', "<circle/><path/>"),
  "css-transform": styled("rect{transform:translate(10%,1em) rotate(.1turn);transform-origin:center}", BOX),
  "own-box": styled(
    "g{transform:scale(1.5) rotate(30deg);transform-origin:50% 50%;transform-box:fill-box}",
    `<g>${BOX}</g>`,
  ),
  "origin-attribute": svg(`<g transform="rotate(45)" transform-origin="150 100">${BOX}</g>`),
  "inner-units": svg(
    '<rect x="5mm" y="0.25in" width="5cm" height="60pt" stroke="red" stroke-width="2mm"/><rect y="9em" width="10em" height="2rem"/>',
  ),
  blending: svg(`${MARK}<g style="mix-blend-mode:multiply" fill="gold">${BOX}</g>`),
  shadow: svg(`<filter id="f"><feDropShadow dx="9" dy="9" stdDeviation="3"/></filter><g filter="url(#f)">${MARK}</g>`),
  "alpha-mask": svg(`<mask id="m" style="mask-type:alpha">${BOX}</mask><g mask="url(#m)">${MARK}</g>`),
  "clip-shape": svg(`<g style="clip-path:circle(40%)">${MARK}</g>`),
  calculated: svg('<rect height="99" style="width:calc(100% - 50px)"/>'),
  html: svg(
    '<foreignObject width="300" height="200"><h1 xmlns="http://www.w3.org/1999/xhtml">HTML</h1></foreignObject>',
  ),
  animated: svg('<rect width="99" height="99"><set attributeName="x" to="150"/></rect>'),
  "illustrator-entities": `<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY st "fill:#c22;"><!ENTITY ai "http://ns.adobe.com/AdobeIllustrator/10.0/">]>${svg(`<switch><foreignObject requiredExtensions="&ai;"/><g style="&st;">${BOX}</g></switch>`)}`,
};

const ROOTS = {
  "root-millimetres": svg(MARK, 'width="80mm" height="55mm"'),
  "root-points": svg(MARK, 'width="225pt" height="150pt"'),
  "root-mixed-units": svg(MARK, 'width="3in" height="200" viewBox="0 0 300 200"'),
  "root-ems": svg(MARK, 'width="15em" height="10em" font-size="20"'),
  "root-width-alone": svg(MARK, 'width="450" viewBox="0 0 300 200"'),
  "root-style-size": svg(MARK, 'style="width:300px;height:120px"'),
  "root-style-over-attribute": svg(MARK, 'width="100" height="100" style="width:300px;height:200px"'),
  "root-background": svg(MARK, 'width="300" height="200" style="background:#fd6"'),
  "root-background-rule": styled("svg{background-color:rgb(0 99 0 / 40%)}", MARK),
  "root-transform": svg(MARK, 'width="300" height="200" transform="scale(-1 1)"'),
  "root-css-transform": svg(MARK, 'width="300" height="200" style="transform:rotate(180deg) scale(.8)"'),
  "root-opacity": svg(MARK, 'width="300" height="200" x="50" y="50" opacity=".4"'),
  "root-slice": svg(MARK, 'width="200" height="200" viewBox="0 0 300 200" preserveAspectRatio="xMaxYMid slice"'),
  "root-prefix": `<s:svg xmlns:s="http://www.w3.org/2000/svg" width="300" height="200">${MARK.replaceAll("<", "<s:")}</s:svg>`,
};

async function withFiles(folder) {
  const mark = () => sharp(Buffer.from(svg(MARK)));
  const png = await mark().png().toBuffer();
  const font = readFileSync(new URL("../../fonts/LiberationMono-BoldItalic.ttf", import.meta.url));
  writeFileSync(join(folder, "beside me.png"), png);
  writeFileSync(join(folder, "beside.ttf"), font);
  writeFileSync(join(folder, "beside.css"), "rect{fill:teal}");
  const inFont = (link) =>
    styled(
      `@font-face{font-family:Own;src:url(${link})}`,
      '<text x="10" y="110" font-size="60" font-family="Own">Own it</text>',
    );
  const large = await mark().resize(2400).flatten({ background: "#fff" }).png({ compressionLevel: 0 }).toBuffer();
  const turned = await mark().flatten({ background: "#fff" }).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  return {
    "picture-webp": image(dataUrl("image/webp", await mark().webp().toBuffer())),
    "picture-avif": image(dataUrl("image/avif", await mark().avif().toBuffer())),
    "picture-gif": image(dataUrl("image/gif", await mark().gif().toBuffer())),
    "picture-wrong-type": image(dataUrl("img/png", png)),
    "picture-turned": image(dataUrl("image/jpeg", turned)),
    "picture-in-p3": image(dataUrl("image/png", await mark().withIccProfile("p3").png().toBuffer())),
    "picture-large": image(dataUrl("image/png", large)),
    "picture-svg": image(dataUrl("image/svg+xml", STYLES.variable.replace(">", ' viewBox="0 0 300 200">'))),
    "picture-without-size": svg(`<image href="${dataUrl("image/png", png)}"/>`),
    "picture-linked": image("beside%20me.png"),
    "font-embedded": inFont(dataUrl("font/ttf", font)),
    "font-linked": inFont("beside.ttf"),
    "styles-imported": styled('@import url("beside.css");', BOX),
  };
}

/** Writes them into `folder`, and gives their paths. */
export async function writeFeatures(folder) {
  const all = { ...TEXTS, ...STYLES, ...ROOTS, ...(await withFiles(folder)) };
  return Object.entries(all).map(([name, text]) => {
    writeFileSync(join(folder, `${name}.svg`), text);
    return join(folder, `${name}.svg`);
  });
}
