import type { FileSpec } from "../../api/request-forms.js";
import { type MediaType, PNG_COMPRESSIONS } from "../../schema/outputs.js";
import { A_QUALITY, isOneOf, isQuality, LOSSY_FORMATS, PICTURE_FORMATS } from "../../schema/own-outputs.js";
import { byteCount, wholeNumber } from "./parsers.js";
import type { OptionTable } from "./table.js";

export type OutputOptions = Pick<
  FileSpec,
  "layers" | "width" | "maxWidth" | "quality" | "compression" | "background" | "maxBytes"
>;

function qualityIn(text: string): NonNullable<FileSpec["quality"]> {
  const quality = /^\d+$/.test(text) ? Number(text) : text;
  if (!isQuality(quality)) throw new RangeError(`Expected ${A_QUALITY}.`);
  return quality as NonNullable<FileSpec["quality"]>;
}

/**
 * The fields of an output that have flags. They travel in the request. One with `formats` goes only to the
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
    flag: "--quality <level>",
    help: `of JPEG, WebP and AVIF outputs: ${A_QUALITY}`,
    parse: qualityIn,
    changesPicture: true,
    formats: LOSSY_FORMATS,
  },
  compression: {
    flag: "--compression <name>",
    help: "of PNG outputs",
    choices: PNG_COMPRESSIONS,
    changesPicture: true,
    formats: ["png"],
  },
  background: {
    flag: "--background <colour>",
    help: "lay transparency on this colour",
    changesPicture: true,
    formats: PICTURE_FORMATS,
  },
  maxBytes: {
    flag: "--max-bytes <size>",
    help: "lower the quality until the file fits, such as 150000 or 150kB",
    parse: byteCount,
    changesPicture: true,
    formats: PICTURE_FORMATS,
  },
};

export function appliesTo(option: string, mediaType: string | undefined): boolean {
  const formats = OUTPUT_OPTIONS[option as keyof OutputOptions]?.formats;
  return !formats || isOneOf(formats, mediaType);
}

/** An output in this format, without the options that are for other formats. */
export function inFormat<Spec extends OutputOptions>(spec: Spec, mediaType: FileSpec["mediaType"]): Spec & FileSpec {
  const entries = Object.entries(spec).filter(([option]) => appliesTo(option, mediaType));
  return { ...(Object.fromEntries(entries) as Spec), mediaType };
}
