import { latin1Text } from "./byte-reader.js";

// The slices resource is binary up to version 6, with a descriptor after it from Photoshop CS on. Later ones are a
// descriptor alone. We never rewrite it, and only ask what it holds.

const BINARY_VERSION = 6;
const NAME_AT = 20;

/** Whether there is more than the one slice that every file has for its whole canvas. */
export function hasOwnSlices(resource: Uint8Array): boolean {
  if (/(user|layer)Generated/.test(latin1Text(resource))) return true;
  const bytes = Buffer.from(resource);
  if (bytes.length < NAME_AT + 4 || bytes.readUInt32BE() !== BINARY_VERSION) return false;
  const countAt = NAME_AT + 4 + 2 * bytes.readUInt32BE(NAME_AT);
  return countAt + 4 <= bytes.length && bytes.readUInt32BE(countAt) > 1;
}

/** The ids of the layers that slices follow. */
export function layersWithSlices(resource: Uint8Array): number[] {
  const found = latin1Text(resource).matchAll(/layerIDlong(.{4})/gs);
  return Array.from(found, ([, id]) => Buffer.from(id, "latin1").readUInt32BE());
}
