import type { Metadata, SharpOptions } from "sharp";

/** Pixel by pixel, 8-bit RGBA. */
export interface DrawnVector {
  data: Uint8Array;
  width: number;
  height: number;
}

/** What the vector process can be asked. */
export interface VectorCalls {
  describeSvg(bytes: Uint8Array, options: SharpOptions): Promise<Metadata>;
  drawSvg(bytes: Uint8Array, options: SharpOptions): Promise<DrawnVector>;
  /** In points. Pages count from 1. */
  pdfPageSize(bytes: Uint8Array, page: number): Promise<[number, number]>;
  drawPdfPage(bytes: Uint8Array, page: number, width: number, height: number): Promise<DrawnVector>;
}

export interface Question {
  name: keyof VectorCalls;
  parameters: unknown[];
}

export type Reply = { value: unknown } | { error: string };

export const NO_PDF_RENDERER = "PDF and AI content needs a PDF renderer: run `npm install @hyzyla/pdfium`";
