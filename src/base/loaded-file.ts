import type { Span } from "./span.js";

/** An input of a job. While a file is unchanged it loads as the same object, so what is made from it can be kept. */
export interface LoadedFile {
  readonly data: Span;
  /** The last part of its path, if it has one. */
  readonly name?: string;
  /** Where it is, if it is on this machine. */
  readonly path?: string;
  /** Its path, or its URL without the signature, for messages. */
  readonly origin: string;
}
