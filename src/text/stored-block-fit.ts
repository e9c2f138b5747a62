import { attempt } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import { layerXmpOf, setLayerXmp } from "../document/layer-xmp.js";
import type { BlockFit } from "./model.js";

// Adobe has not published how a file records dynamic text. We note it in the layer's XMP, under a namespace of our own.

const NAMESPACE = 'xmlns:psdComposite="urn:psd-composite:1"';
const EMPTY_PACKET =
  '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"></rdf:RDF></x:xmpmeta>';
/** The line gap and the word gap. Other programs may rewrite the attribute as an element. */
const PROPERTY = /(psdComposite:BlockFit(?:="|>))([^"<]*)/;

export function readBlockFit(layer: Layer): BlockFit | undefined {
  const [, , stored = ""] = PROPERTY.exec(attempt(() => layerXmpOf(layer)) ?? "") ?? [];
  const [lineGap, wordGap] = stored.split(" ").map(Number);
  return lineGap >= 0 && lineGap <= 2 && wordGap >= 0 && wordGap <= 3 ? { lineGap, wordGap } : undefined;
}

export function writeBlockFit(layer: Layer, blockFit: BlockFit | undefined): void {
  if (JSON.stringify(readBlockFit(layer)) === JSON.stringify(blockFit)) return;
  const value = blockFit ? `${blockFit.lineGap} ${blockFit.wordGap}` : "none";
  const old = layerXmpOf(layer) ?? "";
  const packet = old.includes("</rdf:RDF>") ? old : EMPTY_PACKET;
  const description = `<rdf:Description rdf:about="" ${NAMESPACE} psdComposite:BlockFit="${value}"/>`;
  const changed = PROPERTY.test(packet)
    ? packet.replace(PROPERTY, (_, start) => start + value)
    : packet.replace("</rdf:RDF>", `${description}</rdf:RDF>`);
  setLayerXmp(layer, changed);
}
