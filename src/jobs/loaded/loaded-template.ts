import { setMaxListeners } from "node:events";
import { FILL_TEMPLATE } from "../../api/fill-template.js";
import type { FileSpec, FontOptions } from "../../api/request-forms.js";
import { invalidParameters } from "../../base/errors.js";
import { Memo } from "../../base/memo.js";
import { MediaType } from "../../schema/outputs.js";
import type { FillOptions, Row, TemplateColumn } from "../../template/changes.js";
import { Columns } from "../../template/columns.js";
import { describedColumns } from "../../template/described-columns.js";
import { withLayersFound } from "../../template/selection.js";
import { FILL_OPTIONS } from "../options/fill-options.js";
import { optionsIn } from "../options/table.js";
import { errorOf, type PortableSetting, type Runner, type Task } from "../task.js";
import type { HeldTemplate } from "./held-template.js";
import type { Abortable, Template, TemplateRendering } from "./types.js";

const KEPT_OPTION_SETS = 16;
/** A hosted file is one that comes back from its thread as bytes. */
const AS_BYTES = { destination: { validityPeriod: 60 }, hosting: { url: "", secret: "" } };

/** What all renders of a template run under. */
export interface TemplateSetting extends Abortable {
  setting: PortableSetting;
  fill?: FillOptions;
  fontOptions?: FontOptions;
}

/** Runs `work` with a signal that follows all of these, and rejects as soon as one fires. */
async function untilAborted<T>(
  signals: readonly AbortSignal[],
  work: (signal?: AbortSignal) => Promise<T>,
): Promise<T> {
  if (signals.length === 0) return work();
  for (const signal of signals) signal.throwIfAborted();
  // Not AbortSignal.any, under which the collector may take a timeout before it fires.
  const stopper = new AbortController();
  const follow = (): void => stopper.abort(signals.find(({ aborted }) => aborted)?.reason);
  const aborted = new Promise<never>((_, reject) => {
    stopper.signal.addEventListener("abort", () => reject(stopper.signal.reason));
  });
  setMaxListeners(0, ...signals);
  for (const signal of signals) signal.addEventListener("abort", follow);
  try {
    return await Promise.race([aborted, work(stopper.signal)]);
  } finally {
    for (const signal of signals) signal.removeEventListener("abort", follow);
  }
}

export class LoadedTemplate implements Template {
  readonly #columns = new Memo<Columns>(KEPT_OPTION_SETS);
  readonly #running = new Set<Promise<unknown>>();
  #described: TemplateColumn[] | undefined;
  #closing: Promise<void> | undefined;

  /** `release` frees whatever else the template has had the use of. */
  constructor(
    readonly held: HeldTemplate,
    private readonly runner: Runner,
    private readonly given: TemplateSetting,
    private readonly release?: () => Promise<void>,
  ) {}

  get width(): number {
    return this.held.document.header.width;
  }

  get height(): number {
    return this.held.document.header.height;
  }

  /** Finding the windows takes some drawing, so it waits until someone asks. */
  get columns(): readonly TemplateColumn[] {
    if (!this.#described) this.#checkIsOpen();
    this.#described ??= describedColumns(this.columnsUnder({}).index);
    return this.#described;
  }

  #checkIsOpen(): void {
    if (this.#closing) throw invalidParameters("The template has been closed");
  }

  /** Throws if an option is wrong. */
  columnsUnder(options: FillOptions): Columns {
    const fill = { ...this.given.fill, ...optionsIn(FILL_OPTIONS, options) };
    return this.#columns.get(JSON.stringify(fill), () => new Columns(this.held.document, fill));
  }

  #taskFor(row: Row, output: FileSpec, options: FillOptions): Task {
    const columns = this.columnsUnder(options);
    const filling = columns.rowFilling(row);
    const spec = { mediaType: MediaType.psd, ...output, destination: AS_BYTES.destination };
    const { outputs, changes } = withLayersFound([spec], columns.index);
    const request = {
      image: { source: { url: this.held.path } },
      fontOptions: this.given.fontOptions,
      filling: { ...filling, layers: [...filling.layers, ...changes] },
      outputs,
    };
    return { operation: FILL_TEMPLATE, request, strict: this.given.setting.strict, hosting: AS_BYTES.hosting };
  }

  async render(
    row: Row,
    { signal: outputSignal, ...output }: FileSpec & Abortable = {},
    options: FillOptions & Abortable = {},
  ): Promise<TemplateRendering> {
    this.#checkIsOpen();
    const task = this.#taskFor(row, output, options);
    const signals = [outputSignal, options.signal, this.given.signal].filter((signal) => signal !== undefined);
    const { result, error, hosted } = await untilAborted(signals, (signal) => {
      const running = this.held.run(task, this.runner, { signal, setting: this.given.setting });
      this.#running.add(running);
      return running.finally(() => this.#running.delete(running));
    });
    if (error) throw errorOf(error);
    return { bytes: hosted[0].bytes, warnings: result?.warnings ?? [] };
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#running).then(() => {
      this.held.remove();
      return this.release?.();
    });
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
