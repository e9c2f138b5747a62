import type { Color } from "../color/convert.js";
import type { ToolColors } from "../edit/smart-objects/index.js";
import { rgbValue } from "../edit/smart-objects/index.js";
import { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, type ReferenceItem, type Value, values } from "../psd/descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "../psd/descriptor-codec.js";
import { readColor } from "../psd/descriptor-colors.js";
import { filePathValue, readFilePath } from "../psd/file-paths.js";
import { codeOf, nameOf } from "../psd/terms.js";
import { isRecord, type Json, recordAt } from "../schema/json.js";
import type { Fields } from "./fields.js";

// Between ActionJSON and the descriptors that files hold.

/** The classes and the keys whose numbers Photoshop stores as doubles, even when they are whole. */
const DOUBLES = new Set([
  ...["RGBColor", "CMYKColorClass", "HSBColorClass", "labColor", "grayscale", "curvePoint", "paint"],
  ...["interfaceIconFrameDimmed", "strokeStyleMiterLimit", "strokeStyleResolution"],
]);

function referenceJson({ form, classId, enumType = "", key = "", text, number }: ReferenceItem): Json {
  const details: Record<ReferenceItem["form"], Json> = {
    Clss: {},
    prop: { _property: nameOf(key) },
    Enmr: { _enum: nameOf(enumType), _value: nameOf(key) },
    rele: { _offset: number },
    Idnt: { _id: number },
    indx: { _index: number },
    name: { _name: text },
  };
  return { _ref: nameOf(classId), ...details[form] };
}

function valueJson(item: Value): unknown {
  if (item.value instanceof Descriptor) return toActionJson(item.value);
  if (item.type === "UntF") return { _unit: nameOf(item.unit), _value: item.value };
  if (item.type === "UnFl") return { _unit: nameOf(item.unit), list: item.value };
  if (item.type === "enum") return { _enum: nameOf(item.enumType), _value: nameOf(item.value) };
  if (item.type === "VlLs") return item.value.map(valueJson);
  if (item.type === "type" || item.type === "GlbC") return { _class: nameOf(item.value) };
  if (item.type === "obj ")
    return item.value.length === 1 ? referenceJson(item.value[0]) : item.value.map(referenceJson);
  if (item.type === "Pth " || item.type === "alis") return { _path: readFilePath(item) ?? "" };
  if (item.value instanceof Uint8Array) return { _data: Buffer.from(item.value).toString("base64") };
  return item.type === "comp" ? Number(item.value) : item.value;
}

export function toActionJson({ classId, items, stringIds }: Descriptor): Json {
  const spelled = (id: string): string => (stringIds.has(id) ? id : nameOf(id));
  return {
    ...Object.fromEntries([...items].map(([key, item]) => [spelled(key), valueJson(item)])),
    _obj: spelled(classId),
  };
}

export function storedValue(json: unknown, owner: Fields, place: string): Value {
  if (typeof json === "boolean") return values.bool(json);
  const isDouble = DOUBLES.has(owner.className) || DOUBLES.has(place);
  if (typeof json === "number") return json === (json | 0) && !isDouble ? values.integer(json) : values.double(json);
  if (Array.isArray(json) && json.some(Array.isArray)) throw owner.invalid(place, "a list without lists in it");
  if (Array.isArray(json)) return values.list(json.map((item, i) => storedValue(item, owner, `${place}[${i}]`)));
  if (!isRecord(json)) return values.text(String(json));
  if (typeof json._data === "string") return values.data(Buffer.from(json._data, "base64"));
  if (typeof json._path === "string") return filePathValue(json._path);
  if (json._unit) return values.unit(codeOf(String(json._unit)), Number(json._value) || 0);
  if (json._ref && json._enum) {
    const [classId, enumType, key] = [json._ref, json._enum, json._value].map((name) => codeOf(String(name)));
    return { type: "obj ", value: [{ form: "Enmr", name: "", classId, enumType, key }] };
  }
  if (json._enum) return values.enum(codeOf(String(json._enum)), codeOf(String(json._value)));
  return values.object(new FieldsDescriptor(owner.child(place, json)));
}

/** Fields as a file would hold them. What is read from it counts as used. */
export class FieldsDescriptor extends Descriptor {
  private readonly names = new Map<string, string>();

  constructor(private readonly fields: Fields) {
    super(codeOf(fields.className || "null"));
    for (const name of Object.keys(fields.json).filter((key) => !key.startsWith("_") && fields.has(key))) {
      this.names.set(codeOf(name), name);
      this.set(codeOf(name), storedValue(fields.json[name], fields, name));
    }
  }

  override get(key: string): Value | undefined {
    this.fields.accept(this.names.get(key) ?? key);
    return super.get(key);
  }

  override number(key: string): number | undefined {
    return this.fields.number(this.names.get(key) ?? key);
  }
}

/** Components beyond their range are clipped, since Adobe's own examples have some. */
export function colorAt(fields: Fields, key: string): Color | undefined {
  const given = fields.object(key);
  if (!given) return undefined;
  const color = readColor(new FieldsDescriptor(given));
  if (!color) throw fields.invalid(key, "a colour, such as an RGBColor with red, green and blue from 0 to 255");
  if (color.values.some((value) => value < 0 || value > 1.001)) fields.noteClipped(key);
  return { ...color, values: color.values.map((value) => Math.max(0, Math.min(1, value))) };
}

export function colorJson(color: Color): unknown {
  return valueJson(rgbValue(color));
}

/** Gradient stops that stand for a tool colour get that colour, since a file cannot look it up. */
export function resolveToolColors(json: unknown, colors: ToolColors): void {
  if (typeof json !== "object" || json === null) return;
  for (const inner of Object.values(json)) resolveToolColors(inner, colors);
  if (!isRecord(json) || json._obj !== "colorStop") return;
  const kind = recordAt(json.type)._value;
  if (kind !== "foregroundColor" && kind !== "backgroundColor") return;
  json.color = colorJson(kind === "foregroundColor" ? colors.foreground : colors.background);
  json.type = { _enum: "colorStopType", _value: "userStop" };
}

/** The descriptor under a key, to be stored in the file with all that it holds. */
export function descriptorAt(fields: Fields, key: string): Descriptor | undefined {
  const given = fields.object(key);
  if (!given) return undefined;
  // Read back from its bytes, it no longer depends on the step.
  const bytes = writeVersionedDescriptor(new ByteWriter(), new FieldsDescriptor(given)).toBytes();
  fields.acceptWhole(key);
  return readVersionedDescriptor(new ByteReader(bytes, "descriptor"));
}
