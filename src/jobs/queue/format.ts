import type { JobOptions } from "../../api/job.js";
import { travellingOptions } from "../options/job-options.js";
import type { Submission } from "../store.js";

// Version 2 adds to 1 a task that fills in a template, or that has `failOn`. Version 3 adds every other option that
// changes a picture, `folders`, a task that is traced, more kinds of changes to a template, and a server's stand-ins
// for other hosts. A server's job that needs none of this is still sent as 1.

export const KNOWN_VERSIONS: readonly unknown[] = [1, 2, 3];

const OPTIONS_OF_VERSION_1 = ["strict", "subjectMask"];

/** A job as it goes into the queue: with the sender's options, in a version that no worker takes who would drop one. */
export function forQueue(job: Omit<Submission, "version">, sender: JobOptions): Submission {
  const task = { ...job.task, ...travellingOptions(sender), ...travellingOptions(job.task), strict: job.task.strict };
  const hasLaterOptions = Object.keys(travellingOptions(task)).some((name) => !OPTIONS_OF_VERSION_1.includes(name));
  const isLater = hasLaterOptions || task.isTraced || job.folders?.length || task.ownStorage?.relay !== undefined;
  return { ...job, task, version: isLater ? 3 : 1 };
}
