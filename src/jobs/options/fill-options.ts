import { type FillOptions, FRAME_RULES, IMAGE_FITS, TEXT_FITS } from "../../template/changes.js";
import { positiveNumber } from "./parsers.js";
import type { OptionTable } from "./table.js";

/** The options for filling in a template. They become part of each row's changes, and travel in those. */
export const FILL_OPTIONS: OptionTable<FillOptions> = {
  textFit: {
    flag: "--text-fit <how>",
    help: "shrink makes new text smaller until it fits its room; wrap first gives it more lines",
    choices: TEXT_FITS,
    changesPicture: true,
  },
  imageFit: {
    flag: "--image-fit <how>",
    help: "how a picture goes into its window (default: contain)",
    choices: IMAGE_FITS,
    changesPicture: true,
  },
  frame: {
    flag: "--frame <part>",
    help: "fit pictures to the part of their frame that shows, or to all of it (default: window)",
    choices: FRAME_RULES,
    changesPicture: true,
  },
  align: {
    flag: "--align <where>",
    help: "where a picture lies in its window, such as top or 'bottom right' (default: center)",
    changesPicture: true,
  },
  comp: { flag: "--comp <name>", help: "start from this layer comp", changesPicture: true },
  scale: {
    flag: "--scale <factor>",
    help: "draw everything again at this multiple of its size",
    parse: positiveNumber,
    changesPicture: true,
  },
};
