import { createHash, randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { LoadedFile } from "../../base/loaded-file.js";
import type { FolderFiles } from "../options/job-options.js";
import type { Submission } from "../store.js";
import { fileKey, putFile } from "./connection.js";
import { parcelOf, travels } from "./parcels.js";

/** How long a batch's files stay in Redis if it is killed. */
export const TRANSIT_SECONDS = 6 * 3600;

/** The local inputs of a batch's unfinished tasks, in Redis. The last task to use one removes it. */
export class Uploads {
  /** Keeps this batch's uploads apart from another's, which may remove its own. */
  private readonly batchId = randomUUID();
  private readonly digests = new WeakMap<LoadedFile, string>();
  private readonly uploads = new Map<string, { isThere: Promise<void>; users: number }>();

  constructor(private readonly redis: Redis) {}

  /** Gives the file's digest, which is to be released. */
  async add(file: LoadedFile): Promise<string> {
    const digest =
      this.digests.get(file) ?? createHash("sha256").update(this.batchId).update(file.data.bytes()).digest("hex");
    this.digests.set(file, digest);
    const upload = this.uploads.get(digest) ?? { isThere: Promise.resolve(), users: 0 };
    this.uploads.set(digest, upload);
    upload.users++;
    // One after the other, so that a file that is missing is sent once.
    const ensure = (): Promise<void> => this.ensure(digest, file);
    upload.isThere = upload.isThere.then(ensure, ensure);
    await upload.isThere;
    return digest;
  }

  /** Gives the folders as a job lists them. Their digests are to be released. */
  async addFolders(folders: readonly FolderFiles[]): Promise<NonNullable<Submission["folders"]>> {
    // All are packed first, so that one that cannot be leaves nothing behind.
    const parcels = folders.filter(travels).map((files) => ({ option: files.option, parcel: parcelOf(files) }));
    return Promise.all(
      parcels.map(async ({ option, parcel }) => ({
        option,
        digest: await this.add(parcel),
        name: String(parcel.name),
      })),
    );
  }

  async areThere(digests: readonly string[]): Promise<boolean> {
    return digests.length === 0 || (await this.redis.exists(digests.map(fileKey))) === digests.length;
  }

  async release(digest: string): Promise<void> {
    const upload = this.uploads.get(digest);
    if (!upload || --upload.users > 0) return;
    this.uploads.delete(digest);
    await this.redis.del(fileKey(digest));
  }

  private async ensure(digest: string, file: LoadedFile): Promise<void> {
    const expiresAt = Date.now() + TRANSIT_SECONDS * 1000;
    if (await this.redis.pexpireat(fileKey(digest), expiresAt)) return;
    await putFile(this.redis, digest, { bytes: file.data.bytes(), mediaType: "application/octet-stream", expiresAt });
  }
}
