import { createHash } from "node:crypto";

/** A slot is three words of a name's digest, and then its number. */
const [DIGEST_WORDS, SLOT_WORDS] = [3, 4];
const FIRST_SLOTS = 256;

function digestOf(name: string): Int32Array {
  const bytes = createHash("sha256").update(name).digest();
  return Int32Array.from({ length: DIGEST_WORDS }, (_, word) => bytes.readInt32LE(4 * word));
}

/** Where in `words` the digest's slot starts: its own, or else the empty one that it would take. */
function slotOf(words: Int32Array, digest: Int32Array): number {
  const mask = words.length - 1;
  let at = (digest[0] * SLOT_WORDS) & mask;
  while (words[at + DIGEST_WORDS] !== 0 && digest.some((word, i) => word !== words[at + i]))
    at = (at + SLOT_WORDS) & mask;
  return at;
}

/**
 * A whole number other than 0 for each name, in at most 64 bytes outside the heap. A batch notes a name or two for each
 * row, and a Map of them would let the heap grow by several times their size.
 */
export class NameTable {
  private words = new Int32Array(FIRST_SLOTS * SLOT_WORDS);
  private count = 0;

  get(name: string): number | undefined {
    return this.words[slotOf(this.words, digestOf(name)) + DIGEST_WORDS] || undefined;
  }

  set(name: string, value: number): void {
    const digest = digestOf(name);
    const at = slotOf(this.words, digest);
    if (this.words[at + DIGEST_WORDS] === 0) this.count++;
    this.words.set([...digest, value], at);
    if (2 * this.count * SLOT_WORDS > this.words.length) this.grow();
  }

  private grow(): void {
    const old = this.words;
    this.words = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + DIGEST_WORDS] === 0) continue;
      this.words.set(old.subarray(at, at + SLOT_WORDS), slotOf(this.words, old.subarray(at, at + DIGEST_WORDS)));
    }
  }
}
