// Corrects, in place, the few EXIF fields that describe the picture itself.

export interface ExifFacts {
  readonly width: number;
  readonly height: number;
  readonly pixelsPerInch: number;
  /** Undefined leaves the field as it is. */
  readonly isSrgb?: boolean;
}

const Tag = {
  width: 0x100,
  height: 0x101,
  xResolution: 0x11a,
  yResolution: 0x11b,
  resolutionUnit: 0x128,
  thumbnailStart: 0x201,
  thumbnailLength: 0x202,
  details: 0x8769,
  colorSpace: 0xa001,
  pixelWidth: 0xa002,
  pixelHeight: 0xa003,
} as const;
const [SHORT, LONG, RATIONAL] = [3, 4, 5];
const [INCHES, SRGB, UNCALIBRATED] = [2, 1, 0xffff];
const ENTRY_BYTES = 12;
const RESOLUTION_DIVISOR = 10_000;

class Directories {
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittleEndian = bytes[0] === "I".charCodeAt(0);
  }

  long(at: number): number {
    return this.view.getUint32(at, this.isLittleEndian);
  }

  /** Where the directory after this one starts; 0 if there is none. */
  next(directory: number): number {
    return this.long(directory + 2 + ENTRY_BYTES * this.short(directory));
  }

  get(directory: number, tag: number): number {
    const entry = this.find(directory, tag);
    return entry === undefined ? 0 : this.long(entry + 8);
  }

  set(directory: number, tag: number, value: number): void {
    const entry = this.find(directory, tag);
    if (entry === undefined) return;
    const { view, isLittleEndian } = this;
    const type = this.short(entry + 2);
    if (type === RATIONAL) {
      view.setUint32(this.long(entry + 8), Math.round(value * RESOLUTION_DIVISOR), isLittleEndian);
      view.setUint32(this.long(entry + 8) + 4, RESOLUTION_DIVISOR, isLittleEndian);
    } else if (type === SHORT && value <= 0xffff) {
      view.setUint16(entry + 8, value, isLittleEndian);
    } else {
      view.setUint16(entry + 2, LONG, isLittleEndian);
      view.setUint32(entry + 8, value, isLittleEndian);
    }
  }

  private short(at: number): number {
    return this.view.getUint16(at, this.isLittleEndian);
  }

  private find(directory: number, tag: number): number | undefined {
    const entries = Array.from(
      { length: directory ? this.short(directory) : 0 },
      (_, i) => directory + 2 + ENTRY_BYTES * i,
    );
    return entries.find((entry) => this.short(entry) === tag);
  }
}

/** A copy that says these facts, and has no thumbnail of the old picture. Undefined if the block is damaged. */
export function withExifFacts(
  exif: Uint8Array,
  { width, height, pixelsPerInch, isSrgb }: ExifFacts,
): Uint8Array | undefined {
  const directories = new Directories(Uint8Array.from(exif));
  try {
    const main = directories.long(4);
    const [details, thumbnail] = [directories.get(main, Tag.details), directories.next(main)];
    const fields = [
      [main, Tag.width, width],
      [main, Tag.height, height],
      [main, Tag.xResolution, pixelsPerInch],
      [main, Tag.yResolution, pixelsPerInch],
      [main, Tag.resolutionUnit, INCHES],
      [details, Tag.pixelWidth, width],
      [details, Tag.pixelHeight, height],
    ];
    for (const [directory, tag, value] of fields) directories.set(directory, tag, value);
    if (isSrgb !== undefined) directories.set(details, Tag.colorSpace, isSrgb ? SRGB : UNCALIBRATED);
    const start = directories.get(thumbnail, Tag.thumbnailStart);
    directories.bytes.fill(0, start, start + directories.get(thumbnail, Tag.thumbnailLength));
    directories.set(thumbnail, Tag.thumbnailLength, 0);
    return directories.bytes;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
