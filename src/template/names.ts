/** A name without the differences that typing it again brings: letter case, spacing and Unicode form. */
export function foldName(name: string): string {
  return name.normalize().trim().replace(/\s+/g, " ").toLowerCase();
}
