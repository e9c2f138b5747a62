// Bodies made from Adobe's V1 specification: for each route a least body, and then each value of each field by itself.
// All must be accepted, and their jobs must succeed.

import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { startServer } from "../../dist/index.js";
import { readShared } from "./files.mjs";

const { paths, components } = readShared("contract/openapi-v1.json");
const api = await startServer({ systemFonts: false });
const put = (path) => ({
  href: api.storage.put(path, readFileSync(new URL(`../../${path}`, import.meta.url))),
  storage: "external",
});
const [template, picture] = [put("fixtures/banner.psd"), put("docs/images/mug.png")];
const outputs = [{ href: api.storage.url("out"), storage: "external", type: "image/jpeg" }];
const top = { insertTop: true };
const frame = { left: 1, top: 2, width: 30, height: 20 };

/** Each least body, by its route. A route has one for each kind of layer, since the fields of a layer depend on it. */
const edit = (layer) => ({ inputs: [template], options: { layers: [layer] }, outputs });
const BODIES = [
  ["documentManifest", { inputs: [template] }],
  ["renditionCreate", { inputs: [template], outputs }],
  [
    "documentCreate",
    { options: { document: { width: 9, height: 9, resolution: 72, fill: "white", mode: "rgb" } }, outputs },
  ],
  ["documentOperations", edit({ edit: {}, name: "Frame" })],
  ["documentOperations", edit({ edit: {}, name: "Headline", text: { content: "New" } }), /\.text\./],
  ["documentOperations", edit({ add: top, type: "adjustmentLayer" }), /\.adjustments\./],
  ["documentOperations", edit({ add: top, type: "fillLayer" }), /\.fill\./],
  ["documentOperations", edit({ add: top, type: "layer", input: picture, mask: { input: picture } }), /\.mask\./],
  ["smartObject", edit({ name: "Photo", input: picture })],
  ["text", edit({ name: "Headline", text: { content: "New" } })],
  ["actionJSON", { inputs: [picture], options: { actionJSON: [{ _obj: "invert" }] }, outputs }],
  ["productCrop", { inputs: [picture], options: { unit: "Pixels", width: 1, height: 1 }, outputs }],
  ["artboardCreate", { options: { artboard: [picture] }, outputs }],
];
/** These name files, layers or operations, which a made-up value cannot. */
const NAMING =
  /^(href|input|id|index|name|fonts|patterns|brushes|additionalImages|actionJSON|children|edit|delete|move|insert.*|globalFont|fontName|fontPostScriptName)$/;
const BY_KIND = /layers\.0\.(text|adjustments|fill|mask|smartObject|type)\b/;

function resolved(schema) {
  if (schema.$ref) return resolved(components.schemas[schema.$ref.split("/").at(-1)]);
  return schema.allOf ? resolved(schema.allOf[0]) : schema;
}

function valuesOf({ type, enum: listed, minimum, maximum }) {
  if (listed) return listed;
  if (type === "boolean") return [true, false];
  return type === "string" ? ["Words"] : [minimum ?? 8, maximum ?? 20];
}

/** The least value that has what the schema requires. */
function least(given) {
  const schema = resolved(given);
  if (schema.items) return [least(schema.items)];
  if (schema.title === "Bounds") return { ...frame };
  if (!schema.properties) return valuesOf(schema)[0];
  return Object.fromEntries((schema.required ?? []).map((key) => [key, least(schema.properties[key])]));
}

/** Each copy of `value` that differs in one field, with that field's path. */
function* variants(given, value, path) {
  const schema = resolved(given);
  if (schema.items && !resolved(schema.items).properties)
    yield* valuesOf(resolved(schema.items)).map((each) => [[each, each, each], path]);
  else if (schema.items) for (const [item, at] of variants(schema.items, value?.[0], `${path}.0`)) yield [[item], at];
  else if (!schema.properties) yield* valuesOf(schema).map((each) => [each, `${path}.=${each}`]);
  else {
    const base = value ?? least(schema);
    for (const [key, field] of Object.entries(schema.properties)) {
      if (NAMING.test(key) || `${path}.${key}`.endsWith("outputs.0.layers")) continue;
      for (const [changed, at] of variants(field, base[key], `${path}.${key}`)) yield [{ ...base, [key]: changed }, at];
    }
  }
}

/** The specification allows it, but there is no standard CMYK profile. */
const NEEDS_A_FILE = /iccProfile\.imageMode\.=cmyk/;

/** Why the body is refused or its job fails, if it does. */
async function problemWith(route, body) {
  const headers = { authorization: "Bearer token", "x-api-key": "key" };
  const answer = await (
    await fetch(`${api.url}/pie/psdService/${route}`, { method: "POST", headers, body: JSON.stringify(body) })
  ).json();
  while (answer._links) {
    const [{ status, errors }] = (await (await fetch(answer._links.self.href, { headers })).json()).outputs;
    if (status === "succeeded" || status === "failed") return errors?.title;
    await setTimeout(10);
  }
  return answer.title;
}

let count = 0;
const problems = [];
for (const [route, body, only] of BODIES) {
  const { schema } = paths[`/pie/psdService/${route}`].post.requestBody.content["application/json"];
  for (const [variant, at] of variants(schema, body, route)) {
    const belongs = only
      ? only.test(at)
      : route !== "documentOperations"
        ? !/documentCreate.options.layers/.test(at)
        : !BY_KIND.test(at);
    if (!belongs || NEEDS_A_FILE.test(at)) continue;
    count++;
    const problem = await problemWith(route, variant);
    if (problem) problems.push(`${at}: ${problem.slice(0, 200)}`);
  }
}
await api.close();
for (const problem of problems) console.log(problem);
console.log(`V1 bodies: ${count - problems.length} of ${count} succeed`);
process.exitCode = Number(problems.length > 0);
