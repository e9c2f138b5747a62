/** The same bytes as a Buffer, without a copy. */
export function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

export function latin1Text(bytes: Uint8Array): string {
  return bufferOf(bytes).toString("latin1");
}

export function dataUrlOf(bytes: Uint8Array, mediaType: string = "application/octet-stream"): string {
  return `data:${mediaType};base64,${bufferOf(bytes).toString("base64")}`;
}
