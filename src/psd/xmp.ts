// Changes single properties of an XMP packet, and leaves every other byte of it alone. Photoshop writes a simple
// property as an element or as an attribute, always under the same prefix.

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way to write a control character, and Photoshop puts a space in its place. */
export function escapedXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character]).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
}

/** Gives a property new contents, which are XML, or removes it. One that the packet lacks is not added. */
export function withXmpProperty(xmp: string, name: string, contents: string | undefined): string {
  const element = `<${name}>${contents}</${name}>`;
  const [start, end] = [xmp.indexOf(`<${name}>`), xmp.indexOf(`</${name}>`)];
  if (start >= 0 && end > start)
    return xmp.slice(0, start) + (contents === undefined ? "" : element) + xmp.slice(end + name.length + 3);
  return xmp.replace(new RegExp(`\\s${name}="[^"]*"`), () => (contents === undefined ? "" : ` ${name}="${contents}"`));
}

/** The contents of `photoshop:TextLayers`. */
export function textLayersXml(layers: readonly { name: string; words: string }[]): string {
  const items = layers.map(({ name, words }) => {
    const fields = `<photoshop:LayerName>${escapedXml(name)}</photoshop:LayerName><photoshop:LayerText>${escapedXml(words)}</photoshop:LayerText>`;
    return `<rdf:li rdf:parseType="Resource">${fields}</rdf:li>`;
  });
  return `<rdf:Bag>${items.join("")}</rdf:Bag>`;
}
