/** A cache of at most `capacity` values, which forgets the oldest first. */
export class Memo<Value> {
  private readonly values = new Map<string, Value>();

  constructor(private readonly capacity: number) {}

  get(key: string, make: () => Value): Value {
    if (this.values.has(key)) return this.values.get(key) as Value;
    const value = make();
    if (this.values.size >= this.capacity) this.values.delete(this.values.keys().next().value as string);
    this.values.set(key, value);
    return value;
  }
}

/** Values that follow from objects which never change. Each is kept for as long as its object lives, and is shared. */
export class Derived<Key extends object, Value> {
  private readonly values = new WeakMap<Key, Value>();

  /** `holds` is for a value that follows from more than its key: one that no longer holds is made again. */
  get(key: Key, make: () => Value, holds?: (known: Value) => boolean): Value {
    const known = this.values.get(key) as Value;
    if (this.values.has(key) && (holds?.(known) ?? true)) return known;
    const value = make();
    this.values.set(key, value);
    return value;
  }

  /** For whoever makes an object from its value, and so has that already. */
  set(key: Key, value: Value): void {
    this.values.set(key, value);
  }
}

/** `derive`, worked out once for each object. */
export function oncePer<Key extends object, Value>(derive: (key: Key) => Value): (key: Key) => Value {
  const known = new Derived<Key, Value>();
  return (key) => known.get(key, () => derive(key));
}
