// Writes docs/fields.md from the request schemas and their descriptions.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadReference } from "./load.mjs";

const INTRODUCTION = `# Request fields

Every field of the V2 requests, as the default mode takes them. A star marks a field that is required, and "ours" one
that the cloud does not have. [Compatibility](compatibility.md) lists the values and the earlier forms that strict mode
refuses, and [Effects](effects.md) the defaults of effects.

\`node scripts/reference/fields.mjs\` writes this page from \`src/schema/\`. The types and \`/openapi.json\` come from there too.
`;

/** Beyond this a bound only says that a number must fit its field in the file. */
const LARGEST_SHOWN = 100_000;

function range({ minimum = -Infinity, maximum = Infinity }) {
  const [hasLeast, hasMost] = [minimum > -LARGEST_SHOWN, maximum < LARGEST_SHOWN];
  if (hasLeast && hasMost) return `, ${minimum} to ${maximum}`;
  return hasLeast ? `, ${minimum} or more` : "";
}

function valuesOf(schema) {
  if (schema.$ref) return `[${schema.$ref}](#${schema.$ref.toLowerCase()})`;
  if (schema.anyOf) return schema.anyOf.map(valuesOf).join("; or ");
  if (schema.items) return `list of ${valuesOf(schema.items)}`;
  if (schema.enum?.includes("hard_mix")) return "a [blend mode](#blend-modes)";
  if (schema.enum || "const" in schema)
    return (schema.enum ?? [schema.const]).map((value) => `\`${value}\``).join(", ");
  return schema.type + range(schema);
}

export function fieldsPage({ describedSchemas, forEachField }) {
  const schemas = describedSchemas((name) => name);
  const sections = Object.entries(schemas).map(([name, schema]) => {
    const lines = [];
    forEachField(schema, [], (field, path, { required = [] }) => {
      const label = `\`${path.at(-1)}\`${required.includes(path.at(-1)) ? "\\*" : ""}`;
      const kind = [valuesOf(field), ...(field["x-extension"] ? ["ours"] : [])].join("; ");
      lines.push(`${"  ".repeat(path.length - 1)}- ${label} (${kind}): ${field.description}`);
    });
    return `## ${name}\n\n${lines.join("\n")}\n`;
  });
  const blendModes = valuesOf({
    anyOf: schemas.LayerEdit.properties.blendOptions.properties.blendMode.enum.map((mode) => ({ const: mode })),
  });
  return [INTRODUCTION, ...sections, `## Blend modes\n\n${blendModes.replaceAll("; or", ",")}\n`].join("\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL("../../docs/fields.md", import.meta.url), fieldsPage(await loadReference()));
