// Names every form that a PSD uses, so that ours can be compared with those in Photoshop's own files.
import {
  blockOf,
  Cursor,
  descriptorsOf,
  linkedFilesOf,
  metadataOf,
  readDescriptor,
  readEngineData,
} from "./structure.mjs";

/** Resources that are a descriptor: layer comps, measurement scale, timeline, count, print settings and the like. */
const DESCRIPTOR_RESOURCES = [1065, 1074, 1075, 1076, 1078, 1080, 1082, 1083, 1088, 3000];

/** Blocks that hold the same descriptor. */
const FAMILIES = { lmfx: "lfx2", lfxs: "lfx2", SoCo: "vscg", GdFl: "vscg", PtFl: "vscg", SoLE: "SoLd" };

/** Saved paths and the resources of plug-ins are numbered from the start of a range. */
const resourceName = (id) => (id >= 2000 && id <= 2997 ? "path" : id >= 4000 && id <= 4999 ? "plug-in" : id);

/** Gathers `forms`; for each kind of block, its `lengths`; and for each class of descriptor, its lists of `keys`. */
class Survey {
  forms = new Set();
  lengths = new Map();
  keys = new Map();

  measure(name, { length }) {
    this.forms.add(name);
    this.lengths.set(name, (this.lengths.get(name) ?? new Set()).add(length));
  }

  value(place, { type, kind, value, list, items }) {
    this.forms.add(`${place}: ${type}${kind ? ` ${kind}` : ""}`);
    if (type === "enum") this.forms.add(`enumeration ${kind}: ${value}`);
    for (const item of list ?? []) this.value(`${place}[]`, item);
    if (items) this.descriptor(place.endsWith(".Lefx") ? "lfx2" : place.replace(/^key /, ""), { kind, items });
  }

  /** A descriptor without a class is known by where it stands. */
  descriptor(place, { kind, items }) {
    const name = kind === "null" ? place : kind;
    this.keys.set(name, (this.keys.get(name) ?? new Set()).add([...items.keys()].join("|")));
    for (const [key, value] of items) this.value(`key ${name}.${key}`, value);
  }

  engineData(place, value) {
    if (value instanceof Map) for (const [key, item] of value) this.engineData(`${place}/${key}`, item);
    else if (Array.isArray(value)) for (const item of value) this.engineData(`${place}[]`, item);
    else this.forms.add(`${place}: ${engineType(value)}`);
  }

  block(scope, block) {
    this.measure(`${scope} block ${block.key}`, block.data);
    if (scope === "layer")
      this.forms.add(`layer block ${block.key}, ${block.data.length % 4} bytes over a multiple of 4`);
    const descriptors = descriptorsOf(block);
    for (const descriptor of descriptors) this.descriptor(FAMILIES[block.key] ?? block.key, descriptor);
    if (block.key === "TySh")
      this.engineData("EngineData ", readEngineData(descriptors[0].items.get("EngineData").value));
  }

  layer(layer) {
    this.forms.add(`blend mode ${layer.blendKey}`).add(`mask record of ${layer.mask.length} bytes`);
    for (const { data } of layer.channels) this.forms.add(`channel compression ${data.readUInt16BE()}`);
    for (const block of layer.blocks) this.block("layer", block);
    for (const item of metadataOf(layer)) this.block("metadata", item);
  }

  document(psd) {
    this.forms.add(`mode ${psd.mode} at ${psd.depth} bits`);
    for (const [id, data] of psd.resources) {
      this.measure(`resource ${resourceName(id)}`, data);
      if (DESCRIPTOR_RESOURCES.includes(id)) this.descriptor(`resource ${id}`, readDescriptor(new Cursor(data)));
    }
    for (const block of psd.blocks) this.block("document", block);
    for (const layer of psd.layers) this.layer(layer);
    for (const { block, kind, version, descriptors } of linkedFilesOf(psd)) {
      this.forms.add(`${kind} of version ${version} in ${block}`);
      for (const descriptor of descriptors) this.descriptor(kind, descriptor);
    }
    if (blockOf(psd, "Txt2")) this.engineData("Txt2 ", readEngineData(blockOf(psd, "Txt2")));
  }
}

function engineType(token = "") {
  if (/^(true|false)$/.test(token)) return "boolean";
  if (/^-?\d+$/.test(token)) return "integer";
  if (/^-?\d*\.\d+$/.test(token)) return "real";
  return { "(": "string", "/": "name" }[token[0]] ?? "unknown";
}

/** The forms of a file, as `readStructure` gives it. */
export function surveyOf(psd) {
  const survey = new Survey();
  survey.document(psd);
  return survey;
}

/** With fewer files than this, that they all agree may be chance. */
const ENOUGH_FILES = 20;
/** A block that has had more lengths than this, or has been an empty list, is taken to have any. */
const FIXED_LENGTHS = 4;

/** What has been seen in Photoshop's files. */
export class KnownForms {
  #forms = new Set();
  #enumerations = new Set();
  #lengths = new Map();
  #usualKeys = new Map();

  learn({ forms, lengths, keys }) {
    for (const form of forms) this.#forms.add(form);
    for (const form of forms) if (form.startsWith("enumeration ")) this.#enumerations.add(form.split(":")[0]);
    for (const [name, found] of lengths) {
      const { files = 0, seen = [] } = this.#lengths.get(name) ?? {};
      this.#lengths.set(name, { files: files + 1, seen: new Set([...seen, ...found]) });
    }
    for (const [name, found] of keys) {
      const lists = [...found].map((list) => list.split("|"));
      const { files = 0, always = lists[0] } = this.#usualKeys.get(name) ?? {};
      this.#usualKeys.set(name, {
        files: files + 1,
        always: always.filter((key) => lists.every((list) => list.includes(key))),
      });
    }
  }

  get size() {
    return this.#forms.size;
  }

  /** A file's unknown forms and lengths, and the keys that its descriptors lack although Photoshop's always have them. */
  strangeIn({ forms, lengths, keys }) {
    // An unknown class or enumeration is told once, where it stands, and not again for each of its members.
    const isOfUnknownClass = (form) =>
      form.startsWith("key ") && !this.#usualKeys.has(form.slice(4, form.lastIndexOf(".")));
    const isOfUnknownEnumeration = (form) =>
      form.startsWith("enumeration ") && !this.#enumerations.has(form.split(":")[0]);
    const strange = [...forms].filter(
      (form) => !this.#forms.has(form) && !isOfUnknownClass(form) && !isOfUnknownEnumeration(form),
    );
    for (const [name, found] of lengths) {
      const { files = 0, seen } = this.#lengths.get(name) ?? {};
      if (files < ENOUGH_FILES || seen.size > FIXED_LENGTHS || seen.has(0)) continue;
      for (const length of found) if (!seen.has(length)) strange.push(`${name} of ${length} bytes`);
    }
    for (const [name, found] of keys) {
      const { files = 0, always } = this.#usualKeys.get(name) ?? {};
      for (const list of files < ENOUGH_FILES ? [] : found) {
        const lacking = always.filter((key) => key && !list.split("|").includes(key));
        if (lacking.length > 0) strange.push(`${name} without ${lacking.join(", ")}`);
      }
    }
    return [...new Set(strange)];
  }
}
