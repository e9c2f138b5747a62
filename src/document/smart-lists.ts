import { JobError } from "../base/errors.js";
import { Derived } from "../base/memo.js";
import { Span } from "../base/span.js";
import { readFilePath } from "../psd/file-paths.js";
import {
  FILTER_BLOCKS,
  type FilterCache,
  type FilterRecord,
  readFilterRecords,
  writeFilterRecords,
} from "../psd/filter-effects.js";
import {
  EMBEDDED_BLOCK,
  EXTERNAL_BLOCK,
  LINK_BLOCKS,
  type LinkedFile,
  readLinkedFiles,
  writeLinkedFiles,
} from "../psd/linked-files.js";
import { withBlock } from "../psd/records.js";
import type { PsdDocument } from "./document.js";
import type { Layer } from "./layer.js";
import { type Placement, readPlacement } from "./placement.js";

/** A list that smart objects refer to, which a document spreads over several blocks. Edits build no bytes until a save. */
class DocumentList<Entry> {
  private readonly parsed = new Derived<Span, readonly Entry[]>();

  constructor(
    private readonly keys: readonly string[],
    private readonly read: (block: Span) => Entry[],
    private readonly write: (entries: readonly Entry[]) => Uint8Array,
  ) {}

  all(document: PsdDocument): Entry[] {
    return this.keys.flatMap((key) => this.entries(document, key));
  }

  add(document: PsdDocument, key: string, entry: Entry): void {
    this.store(document, key, [...this.entries(document, key), entry]);
  }

  /** Puts `entries` in place of `old`, in whichever block that is. */
  replace(document: PsdDocument, old: Entry, ...entries: Entry[]): void {
    for (const key of this.keys) {
      const list = this.entries(document, key);
      if (list.includes(old)) this.store(document, key, list.toSpliced(list.indexOf(old), 1, ...entries));
    }
  }

  /** Blocks that lose nothing stay as they are. */
  keep(document: PsdDocument, isKept: (entry: Entry) => boolean): void {
    for (const key of this.keys) {
      const entries = this.entries(document, key);
      if (!entries.every(isKept)) this.store(document, key, entries.filter(isKept));
    }
  }

  entries(document: PsdDocument, key: string): readonly Entry[] {
    const block = document.block(key);
    return block ? this.parsed.get(block, () => this.read(block)) : [];
  }

  private store(document: PsdDocument, key: string, entries: readonly Entry[]): void {
    const block = entries.length > 0 ? Span.deferred(() => this.write(entries)) : undefined;
    if (block) this.parsed.set(block, entries);
    document.update({ blocks: withBlock(document.file.blocks, key, block) });
  }
}

const files = new DocumentList(LINK_BLOCKS, readLinkedFiles, writeLinkedFiles);
const filterRecords = new DocumentList(FILTER_BLOCKS, readFilterRecords, writeFilterRecords);

export function linkedFiles(document: PsdDocument): LinkedFile[] {
  return files.all(document);
}

export function findLinkedFile(document: PsdDocument, id: string): LinkedFile | undefined {
  return files.all(document).find((file) => file.id === id);
}

export function fileNameIn(path: string): string {
  return path.replace(/^.*[\\/]/s, "");
}

/** The listed file that a filter names, by its id or by its name. */
export function filterFileEntry(document: PsdDocument, path: string): LinkedFile | undefined {
  return findLinkedFile(document, path) ?? files.all(document).find(({ name }) => name === fileNameIn(path));
}

/** The files that a smart object's filters name. */
export function filterFilePaths({ descriptor }: Placement): string[] {
  const entries = descriptor.object("filterFX")?.objects("filterFXList") ?? [];
  const options = entries.flatMap((entry) => [...(entry.object("Fltr")?.items.values() ?? [])]);
  return options.flatMap((item) => readFilePath(item) ?? []);
}

function filterFileIds(document: PsdDocument, placement: Placement): string[] {
  return filterFilePaths(placement).flatMap((path) => filterFileEntry(document, path)?.id ?? []);
}

/** Lists a file, in place of the one with the id `replaced`. */
export function addLinkedFile(document: PsdDocument, file: LinkedFile, replaced?: string): void {
  files.add(document, file.link ? EXTERNAL_BLOCK : EMBEDDED_BLOCK, file);
  files.keep(document, ({ id }) => id !== replaced);
}

/** Lists in `to` the files of `from` that it lacks. A list that `to` does not have at all is taken over unread. */
export function shareLinkedFiles(from: PsdDocument, to: PsdDocument): void {
  for (const key of LINK_BLOCKS) {
    const [theirs, ours] = [from.block(key), to.block(key)];
    if (!theirs || theirs === ours) continue;
    if (!ours) to.update({ blocks: withBlock(to.file.blocks, key, theirs) });
    else for (const file of files.entries(from, key)) if (!findLinkedFile(to, file.id)) files.add(to, key, file);
  }
}

export function replaceLinkedFile(document: PsdDocument, old: LinkedFile, file: LinkedFile): void {
  files.replace(document, old, file);
}

/** A smart object's unfiltered pixels and filter mask. */
export function filterCacheOf(layer: Layer): FilterCache | undefined {
  const records = layer.kind === "smartObject" ? filterRecords.all(layer.document) : [];
  const id = records.length > 0 && readPlacement(layer).instanceId;
  return records.find(({ instanceId }) => instanceId === id);
}

/** Photoshop minds the order of the records, so one keeps its place, and a copy comes right after its `original`. */
export function setFilterCache(document: PsdDocument, cache: FilterCache, original?: FilterCache): void {
  const record: FilterRecord = { ...cache, stored: undefined };
  const records = filterRecords.all(document);
  const old = records.find(({ instanceId }) => instanceId === cache.instanceId);
  if (old) filterRecords.replace(document, old, record);
  else if (original && records.includes(original)) filterRecords.replace(document, original, original, record);
  else filterRecords.add(document, FILTER_BLOCKS.find((key) => document.block(key)) ?? FILTER_BLOCKS[0], record);
}

export function dropFilterCache(layer: Layer): void {
  const cache = filterCacheOf(layer);
  filterRecords.keep(layer.document, (record) => record !== cache);
}

/** Drops the files and filter records that no layer uses. Where damage hides what is used, all of them stay. */
export function dropUnusedContent(document: PsdDocument): void {
  try {
    const placements = document
      .descendants()
      .filter(({ kind }) => kind === "smartObject")
      .map(readPlacement);
    const used = new Set(placements.flatMap(({ fileId, instanceId }) => [fileId, instanceId]));
    for (const id of placements.flatMap((placement) => filterFileIds(document, placement))) used.add(id);
    files.keep(document, ({ id }) => used.has(id));
    filterRecords.keep(document, ({ instanceId }) => used.has(instanceId));
  } catch (error) {
    if (!(error instanceof JobError && error.errorCode === "FILE_CORRUPTED")) throw error;
  }
}
