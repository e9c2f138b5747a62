// The request schemas as TypeScript interfaces, with each field's description where an editor shows it.

function objectType({ properties, required = [] }, indent) {
  const fields = Object.entries(properties).map(([name, field]) => {
    const note = field["x-extension"] ? " The cloud does not have this field." : "";
    const type = typeOf(field, `${indent}  `);
    const declared = required.includes(name) ? `${name}: ${type}` : `${name}?: ${type} | undefined`;
    return `${indent}  /** ${field.description}${note} */\n${indent}  ${declared};\n`;
  });
  return `{\n${fields.join("")}${indent}}`;
}

function typeOf(schema, indent) {
  if (schema.$ref) return schema.$ref;
  if (schema.anyOf) return schema.anyOf.map((option) => typeOf(option, indent)).join(" | ");
  if (schema.enum || "const" in schema)
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(" | ");
  if (schema.properties) return objectType(schema, indent);
  if (schema.items) return `Array<${typeOf(schema.items, indent)}>`;
  if (!schema.type) throw new Error(`No type can be written for ${JSON.stringify(schema)}`);
  return schema.type === "integer" ? "number" : schema.type;
}

export function requestTypes({ describedSchemas }) {
  return Object.entries(describedSchemas((name) => name))
    .map(([name, schema]) => `export type ${name} = ${typeOf(schema, "")};\n`)
    .join("\n");
}
