// Retyping and restyling text, and the fonts that it is drawn in.

export { checkFonts, fontsOf, spelledFont, usedFonts } from "./fonts.js";
export { emOf, inStoredPlace } from "./place.js";
export { drawBlankText, redrawText, setPlacedText, setText, textOf } from "./redraw.js";
export { hiddenWords, typeset } from "./typeset.js";
export {
  asPointText,
  asTyped,
  blankText,
  directed,
  FIRST_BASELINE,
  inBox,
  nameAfterWords,
  textColorIn,
  withParagraphBreaks,
  withWords,
} from "./words.js";
