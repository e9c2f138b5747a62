import { posix } from "node:path";
import { childrenOf, readPart } from "./xml.js";
import type { Zip } from "./zip.js";

// The parts of an xlsx file find each other through lists of relations.

export interface Relation {
  id: string;
  /** The last word of its type, such as `worksheet`. */
  kind: string;
  /** Undefined for what lies outside the file. */
  part?: string;
}

/** Those of the part `name`, or of the whole file for "". */
export function relationsOf(zip: Zip, name: string): Relation[] {
  const folder = posix.dirname(name);
  const list = posix.join(folder, "_rels", `${posix.basename(name)}.rels`);
  return childrenOf(zip.has(list) ? readPart(zip, list) : undefined).map(({ attributes }) => {
    const { Id = "", Type = "", Target = "", TargetMode } = attributes;
    const part = TargetMode === "External" ? undefined : posix.resolve("/", folder, Target).slice(1);
    return { id: Id, kind: posix.basename(Type).toLowerCase(), part };
  });
}

export function partOfKind(relations: readonly Relation[], kind: string): string | undefined {
  return relations.find((relation) => relation.kind === kind.toLowerCase())?.part;
}

export function partsById(relations: readonly Relation[]): Map<string | undefined, string | undefined> {
  return new Map(relations.map(({ id, part }) => [id, part]));
}
