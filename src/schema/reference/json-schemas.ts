import * as z from "zod";
import { executeActionsRequest } from "../actions.js";
import { adjustments } from "../adjustments.js";
import { fontOptions, iccProfile, rgb } from "../common.js";
import { documentEdits, image } from "../documents.js";
import { contour, gradient, layerEffects } from "../effect-requests.js";
import { EXTENSIONS } from "../fields.js";
import { type Json, recordAt, recordsIn } from "../json.js";
import { layerEdit } from "../layers.js";
import { destination, mainSource, source } from "../locations.js";
import { encodingFields, JPEG_QUALITIES, output, PNG_COMPRESSIONS, WEBP_COMPRESSIONS } from "../outputs.js";
import { createArtboardRequest, createCompositeRequest, generateManifestRequest } from "../requests.js";
import { removeBackgroundRequest } from "../subjects.js";
import { text } from "../text.js";
import { DESCRIPTIONS, descriptionKeyOf } from "./descriptions.js";

/** The schemas that the types and the manual call by a name, in the manual's order. */
export const NAMED_SCHEMAS: Record<string, z.ZodType> = {
  CreateCompositeRequest: createCompositeRequest,
  GenerateManifestRequest: generateManifestRequest,
  CreateArtboardRequest: createArtboardRequest,
  ExecuteActionsRequest: executeActionsRequest,
  RemoveBackgroundRequest: removeBackgroundRequest,
  MainImage: image,
  Source: mainSource,
  FileSource: source,
  Destination: destination,
  Output: output,
  IccProfile: iccProfile,
  FontOptions: fontOptions,
  DocumentEdits: documentEdits,
  LayerEdit: layerEdit,
  TextEdit: text,
  Adjustments: adjustments,
  LayerEffects: layerEffects,
  Contour: contour,
  Gradient: gradient,
  Rgb: rgb,
};

/** These are checked by their format, so their own schemas do not list their values. */
const VALUES = new Map<object, Json>([
  [
    encodingFields.quality,
    {
      anyOf: [
        { type: "string", enum: JPEG_QUALITIES },
        { type: "integer", minimum: 0, maximum: 100 },
      ],
    },
  ],
  [encodingFields.compression, { enum: [...PNG_COMPRESSIONS, ...WEBP_COMPRESSIONS] }],
]);

/** Calls `visit` for each field in a schema, at any depth but not across references. */
export function forEachField(
  schema: Json,
  path: readonly string[],
  visit: (field: Json, path: string[], parent: Json) => void,
): void {
  for (const [name, field] of Object.entries(recordAt(schema, "properties"))) {
    visit(recordAt(field), [...path, name], schema);
    forEachField(recordAt(field), [...path, name], visit);
  }
  for (const inner of [...recordsIn([schema.items]), ...recordsIn(schema.anyOf)]) forEachField(inner, path, visit);
}

/** The JSON Schema of each named schema in the default mode, with every field's description. */
export function describedSchemas(uri: (name: string) => string): Record<string, Json> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(NAMED_SCHEMAS)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, {
    io: "input",
    uri,
    override: ({ zodSchema, jsonSchema }) =>
      Object.assign(jsonSchema, VALUES.get(zodSchema), EXTENSIONS.has(zodSchema) && { "x-extension": true }),
  });
  const entries = Object.keys(NAMED_SCHEMAS).map((name): [string, Json] => {
    const { $schema: _, $id: __, ...schema } = JSON.parse(JSON.stringify(schemas[name]));
    forEachField(schema, [name], (field, path) =>
      Object.assign(field, { description: DESCRIPTIONS[descriptionKeyOf(path) ?? ""] }),
    );
    return [name, schema];
  });
  return Object.fromEntries(entries);
}
