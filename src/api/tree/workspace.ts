import { invalidParameters } from "../../base/errors.js";
import { failOnWarnings, type Warning } from "../../base/warnings.js";
import type { Picture } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { contentsIdOf, openContents, storeContents } from "../../edit/smart-objects/index.js";
import { encodePicture } from "../../export/formats.js";
import type { LayerRecord } from "../../psd/records.js";
import { rewriteComposite } from "../../schema/aliases.js";
import { enumOf, object } from "../../schema/fields.js";
import { checkEncoding, encodingFields, MediaType } from "../../schema/outputs.js";
import { type OwnOutput, ownOutput } from "../../schema/own-outputs.js";
import { type CreateCompositeRequest, createCompositeRequest } from "../../schema/requests.js";
import { validate } from "../../schema/validate.js";
import { inJob, type JobContext, type JobOptions } from "../job.js";
import type { FontOptions } from "../request-forms.js";
import { type Rendering, renderingOf } from "./rendering.js";
import { SharedFiles } from "./shared-files.js";

export interface PsdOptions extends JobOptions {
  /** As in a request. */
  fontOptions?: FontOptions;
}

const flatEncoding = object({
  mediaType: enumOf([MediaType.png, MediaType.jpeg, MediaType.webp, MediaType.tiff]),
  ...encodingFields,
}).superRefine(checkEncoding);

const ownOutputs = object({ outputs: ownOutput.array() });

/** Checks parts of a create-composite request, as if they stood in a whole one. */
export function checkParts(parts: object, options: PsdOptions): CreateCompositeRequest {
  const request = { image: {}, outputs: [{ destination: { embedded: "base64" } }], ...parts };
  return validate(createCompositeRequest, request, options, rewriteComposite);
}

/** The layers inside a smart object, once they have been asked for. */
interface OpenContents {
  workspace: Workspace;
  /** The smart object, and the id of the file that it showed when these layers were last read from it or put into it. */
  holder: Layer;
  fileId: string | undefined;
  /** As they were then. */
  stored: readonly LayerRecord[];
}

function closedError(): Error {
  return invalidParameters("The document has been closed");
}

/** What an open document and its layers share. The layers inside a smart object have one of their own. */
export class Workspace {
  readonly warnings: Warning[] = [];
  private isClosed = false;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly contents: OpenContents[] = [];
  /** While a job runs: a copy from before it. */
  private atRest: Workspace | undefined;

  constructor(
    readonly document: PsdDocument,
    readonly options: PsdOptions,
    private readonly files: SharedFiles,
    private readonly outer?: Workspace,
  ) {}

  /** Closes the document's files, once the work that was asked for has ended. */
  async close(): Promise<void> {
    const wasOpen = !this.isClosed;
    this.isClosed = true;
    await this.queue;
    if (wasOpen) this.files.release();
  }

  clone(): Workspace {
    if (this.isClosed) throw closedError();
    const clone = (this.atRest ?? this).copy(new SharedFiles(this.files));
    clone.warnings.push(...this.warnings);
    return clone;
  }

  /** With the edits inside smart objects that have not reached them yet. */
  private copy(files: SharedFiles, outer?: Workspace): Workspace {
    const copy = new Workspace(this.document.clone(), this.options, files, outer);
    for (const open of this.contents) {
      const holder = copy.document.descendants().find(({ id }) => id === open.holder.id);
      if (holder) copy.contents.push({ ...open, holder, workspace: open.workspace.copy(files, copy) });
    }
    return copy;
  }

  /** The workspace of the layers inside a smart object. Their edits reach it before the document is next used. */
  inside(holder: Layer): Workspace {
    const fileId = contentsIdOf(holder);
    const known = this.contents.find((open) => open.fileId === fileId);
    if (known) return known.workspace;
    const document = openContents(holder);
    if (!document) throw invalidParameters(`Layer "${holder.name}" embeds no layers`);
    const workspace = new Workspace(document, this.options, this.files, this);
    this.contents.push({ workspace, holder, fileId, stored: document.records() });
    return workspace;
  }

  /** Runs `work` as a job, after those before it. If it fails, the document is as it was. */
  run<T>(work: (context: JobContext) => T | Promise<T>): Promise<T> {
    return this.enqueue(async (context, warnings) => {
      await this.storeEditedContents(context);
      const restore = this.document.snapshot();
      try {
        const result = await work(context);
        failOnWarnings(warnings, this.options.failOn);
        return result;
      } catch (error) {
        restore();
        throw error;
      }
    });
  }

  private enqueue<T>(work: (context: JobContext, warnings: Warning[]) => Promise<T>): Promise<T> {
    if (this.outer) return this.outer.enqueue(work);
    if (this.isClosed) return Promise.reject(closedError());
    const job = async (context: JobContext, warnings: Warning[]): Promise<T> => {
      const result = await work(context, warnings);
      const isNew = (warning: Warning): boolean =>
        !this.warnings.some(({ message, layer }) => message === warning.message && layer === warning.layer);
      this.warnings.push(...warnings.filter(isNew));
      return result;
    };
    const result = this.queue.then(async () => {
      this.atRest = this.copy(this.files);
      try {
        return await inJob({ ...this.options, openFiles: this.files.opened }, job);
      } finally {
        this.atRest = undefined;
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }

  private async storeEditedContents(context: JobContext): Promise<void> {
    for (const open of this.contents) {
      const { workspace, holder, stored } = open;
      await workspace.storeEditedContents(context);
      const records = workspace.document.records();
      if (records.length === stored.length && records.every((record, i) => record === stored[i])) continue;
      open.stored = records;
      if (contentsIdOf(holder) !== open.fileId)
        throw invalidParameters(
          `The contents of "${holder.name}" have changed since a layer inside it was looked up: look it up again`,
        );
      await storeContents(holder, workspace.document, true, context);
      open.fileId = contentsIdOf(holder);
    }
  }

  check(parts: object): CreateCompositeRequest {
    return checkParts(parts, this.options);
  }

  checkOutput(spec: object): OwnOutput {
    const outputs = [{ ...spec, destination: { embedded: "base64" } }];
    return validate(ownOutputs, { outputs }, this.options, rewriteComposite).outputs[0];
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
