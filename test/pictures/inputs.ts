// Tiny inputs that the families of reference pictures share. Each is a colour function for `box` or `pngBytes`.

export const SIDE = 48;
export const WHOLE = [0, 0, SIDE, SIDE];

/** Hues across. Downwards they go from white through their full colour to black, over a strip of greys. */
export function spectrum(x, y) {
  const across = x / (SIDE - 1);
  if (y >= SIDE - 6) return [0, 1, 2].map(() => across * 255);
  const lightness = 0.95 - (0.9 * y) / (SIDE - 7);
  const chroma = 0.7 * Math.min(lightness, 1 - lightness);
  return [0, 1, 2].map((c) => 255 * (lightness + chroma * Math.cos(2 * Math.PI * (across - c / 3))));
}

/** Squares of 6 pixels that change colour with their place, so that a turn or a mirror shows. */
export function checkers(x, y) {
  const isDark = (Math.floor(x / 6) + Math.floor(y / 6)) % 2 === 1;
  return isDark ? [(x * 255) / SIDE, 40, (y * 255) / SIDE] : [245, 235, 200];
}

/** A disc with a smooth edge and a square bite out of its top right, on nothing. */
export function bittenDisc(color) {
  return (x, y) => {
    const cover = Math.max(0, Math.min(1, 15.5 - Math.hypot(x - 23.5, y - 23.5)));
    return [...color, x >= 26 && y < 22 ? 0 : cover * 255];
  };
}
