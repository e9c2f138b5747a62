import type { OutputSpec } from "../../api/request-forms.js";
import { JPEG_QUALITIES, MediaType, PNG_COMPRESSIONS } from "../../schema/outputs.js";
import { wholeNumber } from "./parsers.js";
import type { OptionTable } from "./table.js";

export type OutputOptions = Pick<OutputSpec, "layers" | "width" | "maxWidth" | "quality" | "compression">;

/**
 * The fields of a request's output that have flags. They travel in the request. One with `formats` goes only to the
 * outputs of those.
 */
export const OUTPUT_OPTIONS: OptionTable<OutputOptions, { formats?: readonly (keyof typeof MediaType)[] }> = {
  layers: {
    flag: "--layer <layer>",
    help: "export only this layer or group (repeatable)",
    parse: (name, earlier = []) => [...earlier, { name }],
    changesPicture: true,
  },
  width: {
    flag: "--width <pixels>",
    help: "scale the outputs to this width",
    parse: wholeNumber(1),
    changesPicture: true,
  },
  maxWidth: {
    flag: "--max-width <pixels>",
    help: "shrink the outputs to at most this width",
    parse: wholeNumber(1),
    changesPicture: true,
  },
  quality: {
    flag: "--quality <name>",
    help: "of JPEG outputs",
    choices: JPEG_QUALITIES,
    changesPicture: true,
    formats: ["jpeg"],
  },
  compression: {
    flag: "--compression <name>",
    help: "of PNG outputs",
    choices: PNG_COMPRESSIONS,
    changesPicture: true,
    formats: ["png"],
  },
};

export function appliesTo(option: string, mediaType: string | undefined): boolean {
  const formats = OUTPUT_OPTIONS[option as keyof OutputOptions]?.formats;
  return formats?.some((format) => MediaType[format] === mediaType) ?? true;
}

/** An output in this format, without the options that are for other formats. */
export function inFormat<Spec extends OutputOptions>(
  spec: Spec,
  mediaType: OutputSpec["mediaType"],
): Spec & OutputSpec {
  const entries = Object.entries(spec).filter(([option]) => appliesTo(option, mediaType));
  return { ...(Object.fromEntries(entries) as Spec), mediaType };
}
