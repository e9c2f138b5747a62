import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { PDFiumLibrary } from "@hyzyla/pdfium";
import { bufferOf } from "../../base/buffers.js";
import type { SuppliedFont, WantedFont } from "./protocol.js";

// PDFium asks a struct of callbacks, FPDF_SYSFONTINFO, for each font that a file does not hold. Its package has no way
// to give it one, and its table of functions cannot grow. So the default struct's own slots in that table are taken over.

interface Module {
  HEAPU8: Uint8Array;
  wasmExports: { __indirect_function_table: WebAssembly.Table };
  _FPDF_GetDefaultSystemFontInfo(): number;
  _FPDF_SetSystemFontInfo(struct: number): void;
}

type Callback = (...parameters: number[]) => number;

/** Where the struct has each callback. */
const Field = {
  enumFonts: 8,
  mapFont: 12,
  getFont: 16,
  getFontData: 20,
  getFaceName: 24,
  getFontCharset: 28,
  deleteFont: 32,
};
const BOLD_WEIGHT = 600;
const I32 = 0x7f;

/**
 * A table takes only WebAssembly's own functions, so this makes a module that imports one and exports it again. Its
 * type follows from the number of parameters, which must be as in C.
 */
function asWasmFunction(callback: Callback): unknown {
  const section = (id: number, ...bytes: number[]): number[] => [id, bytes.length, ...bytes];
  const name = [1, "f".charCodeAt(0)];
  const bytes = [
    ...[0, ...Buffer.from("asm"), 1, 0, 0, 0],
    ...section(1, 1, 0x60, callback.length, ...new Array(callback.length).fill(I32), 1, I32),
    ...section(2, 1, ...name, ...name, 0, 0),
    ...section(7, 1, ...name, 0, 0),
  ];
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes)), { f: { f: callback } }).exports.f;
}

/** Answers the library's questions for fonts. A font's handle is its place among those on offer, from 1. */
export class FontSource {
  /** What has been asked for since the last offer. */
  asked: WantedFont[] = [];
  private fonts: readonly SuppliedFont[] = [];
  private readonly module: Module;

  constructor(library: PDFiumLibrary) {
    this.module = (library as unknown as { module: Module }).module;
    const struct = this.module._FPDF_GetDefaultSystemFontInfo();
    const takeOver = (field: number, callback: Callback): void => {
      const slot = this.memory.readUInt32LE(struct + field);
      this.module.wasmExports.__indirect_function_table.set(slot, asWasmFunction(callback));
    };
    takeOver(Field.mapFont, (_, weight, italic, charset, _pitch, name, _isExact) => {
      const text = this.memory.toString("latin1", name, this.memory.indexOf(0, name));
      return this.handleOf({ name: text, isBold: weight >= BOLD_WEIGHT, isItalic: italic !== 0, charset });
    });
    // Table 0 is the whole file.
    takeOver(Field.getFontData, (_, handle, table, room, size) =>
      table === 0 ? this.copy(this.fonts[handle - 1].file, room, size) : 0,
    );
    // The library keeps faces by this name, so it must tell files apart.
    takeOver(Field.getFaceName, (_, handle, room, size) => {
      const name = createHash("sha1")
        .update(this.fonts[handle - 1].file)
        .digest("hex");
      return this.copy(Buffer.from(`${name}\0`), room, size);
    });
    for (const field of [Field.enumFonts, Field.getFont, Field.getFontCharset, Field.deleteFont])
      this.memory.writeUInt32LE(0, struct + field);
    this.module._FPDF_SetSystemFontInfo(struct);
  }

  /** The fonts for the next file. */
  offer(fonts: readonly SuppliedFont[]): void {
    [this.fonts, this.asked] = [fonts, []];
  }

  private get memory(): Buffer {
    return bufferOf(this.module.HEAPU8);
  }

  private handleOf(font: WantedFont): number {
    if (!this.asked.some((other) => isDeepStrictEqual(other, font))) this.asked.push(font);
    return this.fonts.findIndex(({ wanted }) => isDeepStrictEqual(wanted, font)) + 1;
  }

  /** The library asks once for the length, and again with room for that. */
  private copy(bytes: Uint8Array, room: number, size: number): number {
    if (room !== 0 && size >= bytes.length) this.memory.set(bytes, room);
    return bytes.length;
  }
}
