/** What one thread may keep, between jobs, of all that it has worked out from files. */
const KEPT_BYTES = 256 << 20;

interface Entry {
  bytes: number;
  forget(): void;
}

/** Least recently used first. It holds no value itself, so what belongs to a forgotten file is collected. */
const ledger = new Set<Entry>();
let keptBytes = 0;

function strikeOut(entry: Entry): void {
  if (ledger.delete(entry)) keptBytes -= entry.bytes;
  entry.forget();
}

/** Forgets the least recently used values until the rest fit. The newest few may be `spared`, as they are in use. */
export function trimKept(spared: number = 0): void {
  for (const entry of ledger) {
    if (keptBytes <= KEPT_BYTES || ledger.size <= spared) return;
    strikeOut(entry);
  }
}

/** Values that are kept while their key lives and while there is room. All such maps of a thread share that room. */
export class Kept<Key extends object, Value> {
  private readonly slots = new WeakMap<Key, { value: Value; entry: Entry }>();

  get(key: Key): Value | undefined {
    const slot = this.slots.get(key);
    if (slot && ledger.delete(slot.entry)) ledger.add(slot.entry);
    return slot?.value;
  }

  /** `bytes` is the memory that the value holds, decoded. */
  set(key: Key, value: Value, bytes: number): void {
    this.delete(key);
    const entry = this.entryFor(new WeakRef(key), bytes);
    this.slots.set(key, { value, entry });
    ledger.add(entry);
    keptBytes += entry.bytes;
    trimKept(2);
  }

  delete(key: Key): void {
    const slot = this.slots.get(key);
    if (slot) strikeOut(slot.entry);
  }

  private entryFor(key: WeakRef<Key>, bytes: number): Entry {
    // Small values count for something too, or the ledger would grow without bound.
    const leastBytes = 16 << 10;
    return { bytes: Math.max(bytes, leastBytes), forget: () => void this.slots.delete(key.deref() as Key) };
  }
}
