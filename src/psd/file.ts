import { latin1Text } from "../base/buffers.js";
import { JobError } from "../base/errors.js";
import type { Span } from "../base/span.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";
import { type LayerInfo, readLayerInfo, writeLayerInfo } from "./layer-records.js";
import { FILE_MODES, type FileMode, type Header, type ImageResource, type PsdFile } from "./records.js";
import { readTaggedBlocks, writeTaggedBlocks } from "./tagged-blocks.js";

const SIGNATURE = "8BPS";
const LAYER_BLOCKS = new Set(["Layr", "Lr16", "Lr32"]);

export function isPsd(data: Span): boolean {
  return latin1Text(data.slice(0, 4).bytes()) === SIGNATURE;
}

function readHeader(reader: ByteReader): Header {
  reader.skip(SIGNATURE.length);
  const version = reader.u16();
  if (version !== 1 && version !== 2) throw reader.error(`expected version 1 (PSD) or 2 (PSB), got ${version}`);
  reader.skip(6);
  const [channels, height, width, depth, code] = [reader.u16(), reader.u32(), reader.u32(), reader.u16(), reader.u16()];
  const mode = (Object.keys(FILE_MODES) as FileMode[]).find((name) => FILE_MODES[name] === code);
  if (!mode) throw reader.error(`expected a known colour mode, got ${code}`);
  return { large: version === 2, channels, height, width, depth, mode };
}

function readResources(reader: ByteReader): ImageResource[] {
  const resources: ImageResource[] = [];
  while (reader.remaining >= 12) {
    const resource = {
      signature: reader.key(),
      id: reader.u16(),
      name: reader.pascal(2),
      data: reader.slice(reader.u32()),
    };
    reader.skipPadding(resource.data.length, 2);
    resources.push(resource);
  }
  return resources;
}

function readLayerSection(reader: ByteReader, large: boolean): LayerInfo & Pick<PsdFile, "globalMask" | "blocks"> {
  const shallow = reader.section(reader.remaining > 0 ? reader.length(large) : 0, "layer info");
  const hasGlobalMask = reader.remaining >= 4 && reader.peekKey() !== "8BIM";
  const globalMask = reader.bytes(hasGlobalMask ? reader.u32() : 0);
  const blocks = readTaggedBlocks(reader, "document", large);
  const deep = blocks.find(({ key, data }) => LAYER_BLOCKS.has(key) && data.length > 0);
  const info = readLayerInfo(deep ? new ByteReader(deep.data, "layer info") : shallow, large);
  const isMarked = info.layers.length > 0 && blocks.some(({ key }) => key === "Mt16" || key === "Mt32");
  const alpha = isMarked && !info.mergedHasAlpha && { mergedHasAlpha: true, alphaByBlockOnly: true };
  return { ...info, ...alpha, globalMask, blocks: blocks.filter(({ key }) => !LAYER_BLOCKS.has(key)) };
}

/** Reads a PSD or PSB's structure. Pixels and the contents of blocks stay where they are. */
export function readPsdFile(data: Span): PsdFile {
  if (!isPsd(data)) {
    const found = data.length ? JSON.stringify(latin1Text(data.slice(0, 4).bytes())) : "an empty file";
    throw new JobError("invalid_file_type", `Not a PSD file: expected "${SIGNATURE}" at byte 0, got ${found}`);
  }
  const reader = new ByteReader(data, "PSD file");
  const header = readHeader(reader);
  const colorModeData = reader.bytes(reader.u32());
  const resources = readResources(reader.section(reader.u32(), "image resources"));
  const layerSection = readLayerSection(reader.section(reader.length(header.large), "layers and masks"), header.large);
  return { header, colorModeData, resources, ...layerSection, merged: reader.slice(reader.remaining) };
}

function writeLayerSection(file: PsdFile): ByteWriter {
  const { large, depth } = file.header;
  const writer = new ByteWriter();
  if (file.layers.length + file.blocks.length + file.globalMask.length === 0) return writer;
  const info = file.layers.length > 0 ? writeLayerInfo(file, file.header) : new ByteWriter();
  const isDeep = info.size > 0 && (depth === 16 || depth === 32);
  writer.section(isDeep ? new ByteWriter() : info, large);
  writer.u32(file.globalMask.length).bytes(file.globalMask);
  // Photoshop puts the merged transparency block, if there is one, before the deep layers.
  const leading = file.blocks.filter(({ key }, index) => index === 0 && key.startsWith("Mt"));
  writeTaggedBlocks(writer, leading, "document", large);
  if (isDeep)
    writer
      .key(large && depth === 32 ? "8B64" : "8BIM")
      .key(`Lr${depth}`)
      .section(info, large);
  writeTaggedBlocks(writer, file.blocks.slice(leading.length), "document", large);
  return writer;
}

/** What no edit has touched stays on the disk until the bytes are asked for. */
export function writePsdFile(file: PsdFile): ByteWriter {
  const { large, channels, height, width, depth, mode } = file.header;
  const resources = new ByteWriter();
  for (const { signature, id, name, data } of file.resources) {
    resources.key(signature).u16(id).pascal(name, 2).u32(data.length).bytes(data).pad(2);
  }
  const writer = new ByteWriter()
    .key(SIGNATURE)
    .u16(large ? 2 : 1)
    .zeros(6);
  writer.u16(channels).u32(height).u32(width).u16(depth).u16(FILE_MODES[mode]);
  writer.u32(file.colorModeData.length).bytes(file.colorModeData);
  return writer.section(resources).section(writeLayerSection(file), large).bytes(file.merged);
}
