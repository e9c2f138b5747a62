import { isRecord, type Json, recordAt, recordsIn } from "../../schema/json.js";

// A field that no translation knows is carried over as it is, so that the V2 check reports it.

const NUMERIC_FIELDS = new Set(
  `id index width height maxWidth left top x y quality resolution depth opacity from to fontSize size leading tracking
  red green blue cyan magenta yellowColor black gray luminance a b brightness contrast exposure offset gammaCorrection
  hue saturation lightness shadowLevels midtoneLevels highlightLevels hightoneLevels rotate verticalScale
  horizontalScale startIndent endIndent firstLineIndent spaceBefore spaceAfter`.split(/\s+/),
);

/** V1 took numbers as strings too. */
export function withNumbers(value: unknown, key: string = ""): unknown {
  if (key === "actionJSON") return value;
  if (Array.isArray(value)) return value.map((item) => withNumbers(item, key));
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withNumbers(item, name)]));
  return typeof value === "string" && NUMERIC_FIELDS.has(key) && /^\s*-?\d+(\.\d+)?\s*$/.test(value)
    ? Number(value)
    : value;
}

/** `convert` of an object; anything else stays as it is. */
export function ifRecord(value: unknown, convert: (record: Json) => unknown): unknown {
  return isRecord(value) ? convert(value) : value;
}

/** `convert` of each object in a list; anything else stays as it is. */
export function eachRecord(value: unknown, convert: (record: Json) => unknown): unknown {
  return Array.isArray(value) ? value.map((item) => ifRecord(item, convert)) : value;
}

/** The object, unless it has nothing in it. */
export function unlessEmpty(record: Json): Json | undefined {
  return Object.values(record).some((value) => value !== undefined) ? record : undefined;
}

export function respelled(value: unknown, spellings: Record<string, string>): unknown {
  return typeof value === "string" && Object.hasOwn(spellings, value) ? spellings[value] : value;
}

export function locationOf({ href, storage }: Json): Json {
  if (storage !== "adobe" || typeof href !== "string" || /^https?:/i.test(href)) return { url: href };
  return /^urn:/i.test(href) ? { creativeCloudFileId: href } : { creativeCloudPath: href.replace(/^\/+/, "") };
}

/** `{ source }` for a V1 file. */
export function sourced(file: unknown): unknown {
  return ifRecord(file, (record) => ({ source: locationOf(record) }));
}

export function mainImage({ inputs }: Json): unknown {
  return sourced(Array.isArray(inputs) ? inputs[0] : inputs);
}

export function fontOptionsOf({ fonts, globalFont, manageMissingFonts }: Json): Json | undefined {
  return unlessEmpty({
    additionalFonts: eachRecord(fonts, sourced),
    defaultFontPostScriptName: globalFont,
    missingFontStrategy: respelled(manageMissingFonts, { useDefault: "use_default" }),
  });
}

const QUALITIES = [
  "low",
  "low",
  "medium",
  "medium",
  "high",
  "high",
  "maximum",
  "maximum",
  ...new Array(4).fill("photoshop_max"),
];

function profileOf({ profileName, input, ...rest }: Json): Json {
  return input
    ? { type: "custom", name: profileName ?? "Custom", source: locationOf(recordAt(input)), ...rest }
    : { type: "standard", name: profileName, ...rest };
}

export function destinationOf({ href, storage }: Json): Json {
  return {
    ...locationOf({ href, storage }),
    storageType: storage === "azure" || storage === "dropbox" ? storage : undefined,
  };
}

function outputOf(output: Json): Json {
  const {
    href,
    storage,
    type = "image/jpeg",
    overwrite,
    quality,
    compression,
    trimToCanvas,
    trimToLayer,
    layers,
    iccProfile,
    includeMetadata: _,
    embedICCProfiles: __,
    ...rest
  } = output;
  const mediaType = respelled(type, { "vnd.adobe.photoshop": "image/vnd.adobe.photoshop" });
  const isCroppedToLayer =
    recordsIn(layers).length === 1 && (String(trimToLayer) === "true" || String(trimToCanvas) === "false");
  return {
    destination: destinationOf({ href, storage }),
    shouldOverwrite: overwrite,
    mediaType,
    // V1 took both settings for any format, and used the one that applied.
    quality: mediaType === "image/jpeg" ? (QUALITIES[Number(quality ?? 7) - 1] ?? quality) : undefined,
    compression: mediaType === "image/png" ? respelled(compression, { small: "maximum", large: "low" }) : undefined,
    layers: eachRecord(layers, ({ visible: _, ...reference }) => reference),
    cropMode: isCroppedToLayer ? "layer_bounds" : recordsIn(layers).length > 0 ? "document_bounds" : undefined,
    iccProfile: ifRecord(iccProfile, profileOf),
    ...rest,
  };
}

/** A warning for each setting of the outputs that asks for what we do not do. */
export function ignoredOutputFields({ outputs }: Json): string[] {
  return recordsIn(outputs).flatMap(({ includeMetadata, embedICCProfiles, type }, index) => {
    const isFlat = !String(type).includes("photoshop");
    return [
      ...(includeMetadata && isFlat ? [`outputs[${index}].includeMetadata: a flat file gets no XMP or EXIF`] : []),
      ...(embedICCProfiles === false
        ? [`outputs[${index}].embedICCProfiles: a document's profile is always embedded`]
        : []),
    ];
  });
}

export function outputsOf({ outputs }: Json): unknown {
  return eachRecord(outputs, outputOf);
}
