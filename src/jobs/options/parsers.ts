// From a flag's text to its value. A RangeError says what was expected, and the caller adds which flag it was.

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least) throw new RangeError(`Expected a whole number, ${least} or more.`);
    return Number(text);
  };
}

export function positiveNumber(text: string): number {
  if (!(Number(text) > 0)) throw new RangeError("Expected a number above 0.");
  return Number(text);
}

/** A kB is 1,000 bytes, so that a cap is kept however its owner counts. */
const BYTE_UNITS: Record<string, number> = { b: 1, kb: 1e3, mb: 1e6, kib: 2 ** 10, mib: 2 ** 20 };

export function byteCount(text: string): number {
  const [, amount, unit = "b"] = /^(\d+(?:\.\d+)?) ?([km]?i?b)?$/.exec(text.toLowerCase()) ?? [];
  const bytes = Math.round(Number(amount) * BYTE_UNITS[unit]);
  if (!(bytes >= 1)) throw new RangeError("Expected a size such as 150000, 150kB or 1.5MB.");
  return bytes;
}
