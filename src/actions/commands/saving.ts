import { invalidParameters } from "../../base/errors.js";
import { findLayer } from "../../document/find.js";
import { fileNameIn } from "../../document/smart-lists.js";
import { storeContents } from "../../edit/smart-objects/index.js";
import { Exporter, type OutputSpec } from "../../export/exporter.js";
import { JPEG_QUALITIES, MediaType } from "../../schema/outputs.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import type { Session } from "../session.js";

type Format = [mediaType: NonNullable<OutputSpec["mediaType"]>, extension: string];

const FORMATS: Record<string, Format> = {
  JPEG: [MediaType.jpeg, "jpg"],
  PNGFormat: [MediaType.png, "png"],
  PN24: [MediaType.png, "png"],
  TIFF: [MediaType.tiff, "tif"],
  photoshop35Format: [MediaType.psd, "psd"],
};
/** How a file is packed, which changes none of its pixels. */
const PACKING_KEYS = [
  ...[
    "scans",
    "optimized",
    "Optm",
    "method",
    "PNGInterlaceType",
    "PNGFilter",
    "compression",
    "embedIccProfileLastState",
  ],
  ...["byteOrder", "encoding", "LZWCompression", "LZWC", "layerCompression", "maximizeCompatibility"],
];

export function pathAt(fields: Fields, key: string): string {
  const file = fields.needs(key, fields.object(key));
  file.accept("_kind");
  return file.needs("_path", file.string("_path"));
}

function formatNamed(name: string): Format {
  if (!Object.hasOwn(FORMATS, name)) throw unsupported(`Saving as ${name}`);
  return FORMATS[name];
}

/** A path on the machine where the step was recorded becomes one under plugin-temp:/. A folder takes the document's name. */
function jobPathFor(path: string, extension: string, { files, open }: Session): string {
  if (files.holds(path)) return path;
  const name = fileNameIn(path);
  return `plugin-temp:/${/.\.\w{2,4}$/.test(name) ? name : `${open.title.replace(/\.\w{2,4}$/, "")}.${extension}`}`;
}

async function saveCopy(
  path: string,
  [mediaType, extension]: Format,
  spec: OutputSpec,
  session: Session,
): Promise<void> {
  const { bytes } = await new Exporter(session.document, session.context).encode({ ...spec, mediaType });
  session.files.write(jobPathFor(path, extension, session), bytes);
}

/** A smart object's contents go back into it. Any other document has no file to go to but the job's outputs. */
export async function saveInPlace(session: Session): Promise<void> {
  const { document, context, open } = session;
  const { owner } = open;
  if (!owner || !document.isEdited) return;
  if (!session.documents.includes(owner.open))
    throw invalidParameters("The document of this smart object has been closed");
  await storeContents(findLayer(owner.open.document, { id: owner.layerId }), document, true, context);
  if (session.keepsHistory) owner.open.remember();
}

const save: Run = async (step, session) => {
  step.accept("copy", "lowerCase", "saveStage", "embedProfiles");
  if (!step.has("as")) {
    // Newer versions also record the path that the document has already.
    step.acceptWhole("in");
    return saveInPlace(session);
  }
  const isNamed = typeof step.json.as === "string" || "_class" in Object(step.json.as);
  const options = isNamed ? undefined : step.object("as");
  const format = formatNamed(options?.className ?? String(Object(step.raw("as"))._class ?? step.json.as));
  options?.accept(...PACKING_KEYS);
  if (!["none", "white", undefined].includes(options?.string("matteColor"))) options?.refuse("matteColor");
  const level = options?.number("extendedQuality", 0, 12);
  const quality = level === undefined ? undefined : JPEG_QUALITIES[Math.floor(level / 2)];
  await saveCopy(pathAt(step, "in"), format, { quality }, session);
};

/** Save for Web. Its keys have no long names, and all but these few say how the file is packed or sliced. */
const saveForWeb: Run = async (step, session) => {
  const using = step.needs("using", step.object("using"));
  if (using.className !== "SaveForWeb") throw unsupported(`Exporting by ${using.className}`);
  const read = <T>(code: string, get: (key: string) => T): T => get(using.has(code) ? code : `$${code}`);
  const format = formatNamed(read("Fmt ", (key) => using.string(key)) ?? using.string("format") ?? "");
  const percent = read("Qlty", (key) => using.number(key, 0, 100)) ?? using.number("quality", 0, 100);
  const quality =
    percent === undefined ? undefined : JPEG_QUALITIES[Math.round((percent / 100) * (JPEG_QUALITIES.length - 1))];
  const scale = read("HScl", (key) => using.number(key, 1, 10_000)) ?? 100;
  const width = scale === 100 ? undefined : Math.max(1, Math.round((session.document.header.width * scale) / 100));
  const ownName = read("ovFN", (key) => using.string(key));
  const path = pathAt(using, "in");
  step.acceptWhole("using");
  await saveCopy(ownName ? `${path}/${ownName}` : path, format, { quality, width }, session);
};

export const SAVING_COMMANDS: Commands = {
  save: { needs: "pixels", isUndoable: false, run: save },
  export: { needs: "pixels", isUndoable: false, run: saveForWeb },
};
