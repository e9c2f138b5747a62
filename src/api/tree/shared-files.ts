import type { OpenFile } from "../../storage/files.js";

/** The files that a document has open. They stay so until its clones are closed too. */
export class SharedFiles {
  readonly opened: OpenFile[] = [];
  private users = 1;

  constructor(private readonly original?: SharedFiles) {
    if (original) original.users++;
  }

  release(): void {
    if (--this.users > 0) return;
    for (const file of this.opened.splice(0)) file.close();
    this.original?.release();
  }
}
