import type { EditContext, TextRules } from "../edit/context.js";
import type { FontOptions } from "../schema/common.js";
import type { ValidationMode } from "../schema/fields.js";
import { CLOUD_FONTS } from "../text/fonts/cloud-fonts.js";

/** What a V1 body means beyond its V2 translation. Its presence has the fields read as V1 reads them. */
export interface V1Traits {
  /** A warning for each field that has no effect. */
  ignored: string[];
}

/** What a request is read with. */
export interface RequestContext extends EditContext, Pick<ValidationMode, "strict"> {
  v1?: V1Traits;
}

/** The cloud's ways with text in strict mode, and else more forgiving ones. */
export function textRulesFor(fontOptions: FontOptions | undefined, { strict = false }: ValidationMode): TextRules {
  const { additionalFonts = [], defaultFontPostScriptName, missingFontStrategy } = fontOptions ?? {};
  const fails = missingFontStrategy === "fail";
  return {
    suppliedFonts: additionalFonts.map(({ source }, i) => ({ label: `fontOptions.additionalFonts[${i}]`, source })),
    defaultFont: defaultFontPostScriptName || undefined,
    replacement: strict ? "default" : "nearest",
    failsOnMissingFont: fails,
    excusedFonts: strict && fails ? CLOUD_FONTS : [],
    failsOnMissingGlyph: fails && !strict,
    readsUnderscoreAsHyphen: !strict,
    lineFeedsStartParagraphs: !strict,
    wordsSetDirection: !strict,
  };
}
