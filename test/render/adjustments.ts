// Adjustments for `psdBytes`, in ag-psd's terms.

export const gray = (level) => [level, level, level];
export const brightness = (brightness, contrast, useLegacy = false) => ({
  type: "brightness/contrast",
  brightness,
  contrast,
  useLegacy,
});
export const exposure = (offset, gamma) => ({ type: "exposure", exposure: 0, offset, gamma });
export const curve = (...numbers) => numbers.flatMap((input, i) => (i % 2 ? [] : { input, output: numbers[i + 1] }));
export const levels = (shadowInput, highlightInput, midtoneInput) => ({
  type: "levels",
  channels: [{ shadowInput, highlightInput, midtoneInput, shadowOutput: 0, highlightOutput: 255 }],
});

export function balance(preserveLuminosity, ...ranges) {
  const [shadows, midtones, highlights] = ranges.map(([cyanRed, magentaGreen, yellowBlue]) => ({
    cyanRed,
    magentaGreen,
    yellowBlue,
  }));
  return { type: "color balance", shadows, midtones, highlights, preserveLuminosity };
}

/** A 2-point RGB device link that sends red to green, green to blue and blue to red. */
export function rotatingLink() {
  const ramps = Buffer.from([0, 1, 2].flatMap(() => [0, 0, 255, 255]));
  const cube = Buffer.from(
    [...Array(8).keys()].flatMap((i) => [1, 4, 2].flatMap((bit) => (i & bit ? [255, 255] : [0, 0]))),
  );
  const table = Buffer.concat([Buffer.from("mft2\0\0\0\0\x03\x03\x02\0"), Buffer.alloc(40), ramps, cube, ramps]);
  for (const at of [12, 28, 44]) table.writeUInt32BE(65536, at);
  table.writeUInt32BE(0x00020002, 48);
  const header = Buffer.alloc(144);
  header.write("\x02\x10\0\0linkRGB RGB ", 8, "latin1");
  header.write("acsp", 36);
  header.write("A2B0", 132);
  for (const [at, value] of Object.entries({ 0: 144 + table.length, 128: 1, 136: 144, 140: table.length }))
    header.writeUInt32BE(value, Number(at));
  return Buffer.concat([header, table]);
}

export const blackAndWhite = {
  type: "black & white",
  reds: 40,
  yellows: 60,
  greens: 40,
  cyans: 60,
  blues: 20,
  magentas: 80,
};
export const mixerRow = (red, green, blue, constant = 0) => ({ red, green, blue, constant });
export const neutrals = (c) => ({ type: "selective color", mode: "absolute", neutrals: { c, m: 0, y: 0, k: 0 } });
export const redToBlue = {
  type: "gradient map",
  gradientType: "solid",
  smoothness: 0,
  colorStops: [0, 1].map((at) => ({ location: at, midpoint: 0.5, color: { r: 255 - 255 * at, g: 0, b: 255 * at } })),
  opacityStops: [],
};
