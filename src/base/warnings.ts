import { invalidParameters, JobError } from "./errors.js";

/** Every code with its meaning. A test checks the list in docs/library.md against this table. */
export const WARNING_CODES = {
  field_ignored: "A field of the request has no effect",
  not_rendered: "Something in the file is not drawn",
  approximated: "Something is drawn, read or saved only roughly as in Photoshop",
  not_redrawn: "A layer could not be drawn from its source, so its stored pixels are used",
  text_approximated: "A text setting is drawn only roughly as in Photoshop",
  font_substituted: "Another font stands in, with the same letter widths",
  font_missing: "Another font stands in, with other letter widths",
  font_not_loaded: "A font file or folder cannot be used",
  glyph_fallback: "A character comes from another font",
  glyph_missing: "No font has a character",
  text_overflow: "Text does not fit its box, path or room",
  text_too_small: "Fitting took text under 40% of the designer's size",
  text_misplaced: "A text's settings put it far from its pixels, so their place is kept",
  styles_lost: "New words in a request took one style in place of several",
  edit_hidden: "Most of a new picture or text cannot be seen",
  picture_cropped: "A picture's window cuts off its focus or, if it has none, over half of it",
  low_resolution: "A picture is enlarged by more than half",
  low_quality: "To fit into `maxBytes`, a file's quality fell under 20 of 100",
  not_faithful: "Drawing a layer's own content again does not give Photoshop's pixels",
  contents_shared: "Layers that share their contents got different pictures, and show the last",
  font_color_range: "A `fontColor` seems to be on another scale than 0 to 32768",
  mode_changed: "The result cannot have the mode or depth asked for",
  fill_changed: "The result cannot have the transparency asked for",
  flattened: "Layers were merged, to keep their look",
  format_changed: "A PSD output is a PSB, and needs that extension",
  lost_on_save: "Something could not follow an edit, so a saved PSD lacks it",
  not_in_photoshop: "A saved PSD has a setting that Photoshop lacks in its colour mode",
  empty_output: "There are no pixels to crop an output to",
  slices_dropped: "Slices could not follow a change of the canvas",
  guides_kept: "Guides could not follow a change of the canvas",
  damaged_file: "A part of the file is damaged",
  not_described: "The manifest leaves out a damaged part of the file",
  logs_cut: "A script's console output was cut short",
  route_retired: "In strict mode, a job came by a V1 route that Adobe has retired",
  wrong_host: "In strict mode, a call went to a host of Adobe's that lacks its route",
  column_unused: "A batch's column does nothing",
  rows_guessed: "A sheet leaves open which rows count, a date's look or a picture's row",
  cell_guessed: "A cell may be drawn otherwise than its owner sees it",
  encoding_guessed: "A batch's rows are not Unicode, so their code page was guessed",
  output_stale: "A resumed batch without a record kept a file that is older than its inputs",
  not_recorded: "A batch cannot write its record, so a resumed run will know less",
} as const;

export type WarningCode = keyof typeof WARNING_CODES;

/** Something that was skipped, substituted or approximated in a job that still succeeded. */
export interface Warning {
  code: string;
  message: string;
  /** The name of the layer that it concerns. */
  layer?: string;
}

/** A warning as we make it. The public type leaves `code` open, since later releases add codes. */
export interface CodedWarning extends Warning {
  code: WarningCode;
}

export type Warn = (code: WarningCode, message: string, layer?: string) => void;

/** A list of warnings, and the function that adds to it. A repeated warning is kept once. */
export function collectWarnings(): { warnings: CodedWarning[]; warn: Warn } {
  const warnings: CodedWarning[] = [];
  const seen = new Set<string>();
  const warn: Warn = (code, message, layer) => {
    const key = JSON.stringify([code, message, layer]);
    if (seen.has(key)) return;
    seen.add(key);
    warnings.push(layer === undefined ? { code, message } : { code, message, layer });
  };
  return { warnings, warn };
}

/** Codes of warnings that are to fail a job, or all of them. */
export type FailOn = readonly string[] | "all";

export function checkFailOn(failOn: FailOn | undefined): void {
  if (failOn === undefined || failOn === "all") return;
  const unknown = Array.isArray(failOn) ? failOn.find((code) => !Object.hasOwn(WARNING_CODES, code)) : failOn;
  if (unknown !== undefined)
    throw invalidParameters(
      `failOn: expected "all" or a list of ${Object.keys(WARNING_CODES).join(", ")}, got ${JSON.stringify(unknown)}`,
    );
}

/** A job that failed only because of these warnings. */
export class FailedOnWarnings extends JobError {
  constructor(
    message: string,
    readonly warnings: Warning[],
  ) {
    super("failed_on_warning", message);
  }
}

/** Throws if any of the warnings is one to fail on. The message ends each with its code in brackets. */
export function failOnWarnings(warnings: readonly Warning[], failOn: FailOn = []): void {
  const fatal = warnings.filter(({ code }) => failOn === "all" || failOn.includes(code));
  const said = fatal.map(
    ({ code, message, layer }) => `${layer === undefined ? "" : `Layer "${layer}": `}${message} (${code})`,
  );
  if (said.length > 0) throw new FailedOnWarnings(said.join("; "), fatal);
}
