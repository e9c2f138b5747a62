import type { Commands } from "../command.js";
import { ANIMATION_COMMANDS } from "./animation.js";
import { CANVAS_COMMANDS } from "./canvas.js";
import { CHANNEL_COMMANDS } from "./channels.js";
import { CLIPBOARD_COMMANDS } from "./clipboard.js";
import { COLOR_MODE_COMMANDS } from "./color-modes.js";
import { COMP_COMMANDS } from "./comps.js";
import { DESCRIBING_COMMANDS } from "./describe.js";
import { DOCUMENT_COMMANDS } from "./documents.js";
import { FILTER_COMMANDS } from "./filters.js";
import { HISTORY_COMMANDS } from "./history.js";
import { LAYER_COMMANDS } from "./layers.js";
import { MAKE_COMMANDS } from "./make.js";
import { MERGING_COMMANDS } from "./merging.js";
import { PAINTING_COMMANDS } from "./painting.js";
import { PATH_COMMANDS } from "./paths.js";
import { PLAYING_COMMANDS } from "./playing.js";
import { SAVING_COMMANDS } from "./saving.js";
import { SELECTION_COMMANDS } from "./selections.js";
import { SET_COMMANDS } from "./set.js";
import { SLICE_COMMANDS } from "./slices.js";
import { SMART_OBJECT_COMMANDS } from "./smart-objects.js";
import { STYLE_COMMANDS } from "./styles.js";
import { TRANSFORM_COMMANDS } from "./transforms.js";

export const COMMANDS: Commands = {
  ...ANIMATION_COMMANDS,
  ...CANVAS_COMMANDS,
  ...CHANNEL_COMMANDS,
  ...CLIPBOARD_COMMANDS,
  ...COLOR_MODE_COMMANDS,
  ...COMP_COMMANDS,
  ...DESCRIBING_COMMANDS,
  ...DOCUMENT_COMMANDS,
  ...FILTER_COMMANDS,
  ...HISTORY_COMMANDS,
  ...LAYER_COMMANDS,
  ...MAKE_COMMANDS,
  ...MERGING_COMMANDS,
  ...PAINTING_COMMANDS,
  ...PATH_COMMANDS,
  ...PLAYING_COMMANDS,
  ...SAVING_COMMANDS,
  ...SELECTION_COMMANDS,
  ...SET_COMMANDS,
  ...SLICE_COMMANDS,
  ...SMART_OBJECT_COMMANDS,
  ...STYLE_COMMANDS,
  ...TRANSFORM_COMMANDS,
};
