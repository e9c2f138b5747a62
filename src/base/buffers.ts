/** The same bytes as a Buffer, without a copy. */
export function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

export function latin1Text(bytes: Uint8Array): string {
  return bufferOf(bytes).toString("latin1");
}
