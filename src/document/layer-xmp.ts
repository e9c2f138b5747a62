import { Span } from "../base/span.js";
import { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "../psd/descriptor-codec.js";
import { type MetadataItem, readLayerMetadata, writeLayerMetadata } from "../psd/layer-metadata.js";
import type { Layer } from "./layer.js";

// A layer's own XMP packet, which Photoshop keeps for scripts and plug-ins.

const CUSTOM = "cust";

function descriptorIn(item: MetadataItem | undefined): Descriptor | undefined {
  return item && readVersionedDescriptor(new ByteReader(Span.of(item.data), "layer metadata"));
}

export function layerXmpOf(layer: Layer): string | undefined {
  return descriptorIn(readLayerMetadata(layer.block("shmd")).find(({ key }) => key === CUSTOM))?.text("layerXMP");
}

export function setLayerXmp(layer: Layer, packet: string): void {
  const items = readLayerMetadata(layer.block("shmd"));
  const old = items.find(({ key }) => key === CUSTOM);
  const custom = (descriptorIn(old) ?? new Descriptor("metadata")).set("layerXMP", values.text(packet));
  const data = writeVersionedDescriptor(new ByteWriter(), custom).pad(4).toBytes();
  const others = items.filter((item) => item !== old);
  layer.setBlock("shmd", writeLayerMetadata([...others, { signature: "8BIM", key: CUSTOM, flags: 0, ...old, data }]));
}
