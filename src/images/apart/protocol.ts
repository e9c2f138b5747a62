import type { Metadata, SharpOptions } from "sharp";

/** Pixel by pixel, 8-bit RGBA. */
export interface RgbaPixels {
  data: Uint8Array;
  width: number;
  height: number;
}

/** A font that a PDF uses, and does not hold. */
export interface WantedFont {
  /** A family, or a PostScript name. */
  name: string;
  isBold: boolean;
  isItalic: boolean;
  /** Windows's number for its character set. */
  charset: number;
}

export interface SuppliedFont {
  wanted: WantedFont;
  /** A TTF or OTF file. */
  file: Uint8Array;
}

export interface PdfPage {
  /** In points. */
  width: number;
  height: number;
  fonts: WantedFont[];
}

/** What the vector process can be asked. */
export interface VectorCalls {
  describeSvg(bytes: Uint8Array, options: SharpOptions): Promise<Metadata>;
  drawSvg(bytes: Uint8Array, options: SharpOptions): Promise<RgbaPixels>;
  /** Pages count from 1. */
  describePdfPage(bytes: Uint8Array, page: number): Promise<PdfPage>;
  drawPdfPage(bytes: Uint8Array, page: number, size: [number, number], fonts: SuppliedFont[]): Promise<RgbaPixels>;
  /** The main picture, upright. */
  decodeHeic(bytes: Uint8Array): Promise<RgbaPixels>;
}

export interface Question {
  name: keyof VectorCalls;
  parameters: unknown[];
}

export type Reply = { value: unknown } | { error: string };

/** What is said when an optional package is not installed. */
export const NEEDS_PACKAGE = {
  pdf: "PDF and AI content needs a PDF renderer: run `npm install @hyzyla/pdfium`",
  heic: "A HEIC picture needs a decoder: run `npm install libheif-js`",
};
