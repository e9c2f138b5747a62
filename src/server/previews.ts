import { ThreadPool } from "../jobs/pool.js";
import type { PortableSetting } from "../jobs/task.js";
import { MediaType } from "../schema/outputs.js";
import { type EncodedFile, hostAsDataUrl } from "../storage/destinations.js";
import { refusal } from "./site.js";

const BROWSER_TYPES: string[] = [MediaType.png, MediaType.jpeg, MediaType.webp, MediaType.json];
const PREVIEW_WIDTH = 800;

/** Makes the job page's pictures, on a thread that starts when the first one is asked for. */
export class Previews {
  private pool: ThreadPool | undefined;

  constructor(private readonly setting: PortableSetting) {}

  /** An output as a browser can show it. */
  async viewable(file: EncodedFile | undefined): Promise<EncodedFile | undefined> {
    if (!file || BROWSER_TYPES.includes(file.mediaType)) return file;
    this.pool ??= new ThreadPool({ ...this.setting, redraw: undefined, failOn: undefined }, 1);
    const request = {
      image: { source: { url: hostAsDataUrl(file, 0) } },
      outputs: [{ destination: { embedded: "base64" }, mediaType: MediaType.png, maxWidth: PREVIEW_WIDTH }],
    };
    const { result, error } = await this.pool.run({ operation: "create-composite", request });
    if (!result) throw refusal(422, `The output cannot be shown: ${error?.message}`);
    return { mediaType: MediaType.png, bytes: Buffer.from(String(result.outputs[0].destination.content), "base64") };
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }
}
