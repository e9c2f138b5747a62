// The parts of an .atn file.

export const u32 = (value) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const unicode = (text) => join(u32(text.length + 1), Buffer.from(`${text}\0`, "utf16le").swap16());
export const counted = (text) => join(u32(text.length), text);
export const key = (code) => join(u32(0), code);
export const descriptor = (classId, ...items) => join(unicode(""), key(classId), u32(items.length), ...items);
export const target = (name) => join(key("null"), "obj ", u32(1), "name", unicode(""), key("Lyr "), unicode(name));
export const step = (event, fields, isEnabled = true) =>
  join([0, Number(isEnabled), 0, 0], event, counted("Step"), u32(-1), fields);
export const action = (name, ...steps) => join([0, 0, 0, 0, 0, 0], unicode(name), [0], u32(steps.length), ...steps);
export const actionSet = (...actions) => join(u32(16), unicode("Set"), [0], u32(actions.length), ...actions);
