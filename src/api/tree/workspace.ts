import { invalidParameters } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import type { Picture } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import { encodePicture } from "../../export/formats.js";
import { rewriteComposite } from "../../schema/aliases.js";
import { enumOf, object } from "../../schema/fields.js";
import { checkEncoding, encodingFields, MediaType } from "../../schema/outputs.js";
import { type CreateCompositeRequest, createCompositeRequest } from "../../schema/requests.js";
import { validate } from "../../schema/validate.js";
import type { OpenFile } from "../../storage/files.js";
import { inJob, type JobContext, type JobOptions } from "../job.js";
import type { FontOptions } from "../request-forms.js";
import { type Rendering, renderingOf } from "./rendering.js";

export interface PsdOptions extends JobOptions {
  /** As in a request. */
  fontOptions?: FontOptions;
}

const flatEncoding = object({
  mediaType: enumOf([MediaType.png, MediaType.jpeg, MediaType.webp, MediaType.tiff]),
  ...encodingFields,
}).superRefine(checkEncoding);

/** Checks parts of a create-composite request, as if they stood in a whole one. */
export function checkParts(parts: object, options: PsdOptions): CreateCompositeRequest {
  const request = { image: {}, outputs: [{ destination: { embedded: "base64" } }], ...parts };
  return validate(createCompositeRequest, request, options, rewriteComposite);
}

/** What an open document and its layers share. */
export class Workspace {
  readonly warnings: Warning[] = [];
  private isClosed = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly document: PsdDocument,
    readonly options: PsdOptions,
    private readonly openFiles: OpenFile[],
  ) {}

  /** Closes the document's files, once the work that was asked for has ended. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    for (const file of this.openFiles.splice(0)) file.close();
  }

  /** Runs `work` as a job, after those before it. If it fails, the document is as it was. */
  run<T>(work: (context: JobContext) => T | Promise<T>): Promise<T> {
    if (this.isClosed) return Promise.reject(invalidParameters("The document has been closed"));
    const job = async (context: JobContext, warnings: Warning[]): Promise<T> => {
      const restore = this.document.snapshot();
      try {
        const result = await work(context);
        const isNew = (warning: Warning): boolean =>
          !this.warnings.some(({ message, layer }) => message === warning.message && layer === warning.layer);
        this.warnings.push(...warnings.filter(isNew));
        return result;
      } catch (error) {
        restore();
        throw error;
      }
    };
    const result = this.queue.then(() => inJob({ ...this.options, openFiles: this.openFiles }, job));
    this.queue = result.catch(() => {});
    return result;
  }

  check(parts: object): CreateCompositeRequest {
    return checkParts(parts, this.options);
  }

  rendering(picture: Picture): Rendering {
    return renderingOf(picture, (encoding) =>
      this.run(({ warn }) =>
        encodePicture(
          picture,
          validate(flatEncoding, { mediaType: MediaType.png, ...encoding }, {}),
          this.document,
          warn,
        ),
      ),
    );
  }
}
