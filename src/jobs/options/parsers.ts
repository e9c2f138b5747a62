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
