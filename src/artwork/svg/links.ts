import { JobError } from "../../base/errors.js";
import { checkpoint } from "../../base/limits.js";
import { shownUrl } from "../../base/secrets.js";
import type { ArtworkContext } from "../context.js";

const STOPS_THE_JOB = ["limit_exceeded", "JOB_TIMEOUT"];

/**
 * What `use` makes of the bytes that a link leads to. If they cannot be had or used, the result is undefined and a
 * warning says so. `noun` is such as "picture".
 */
export async function throughLink<T>(
  link: string,
  noun: string,
  context: ArtworkContext,
  use: (bytes: Uint8Array) => T | Promise<T>,
): Promise<T | undefined> {
  try {
    return await use((await context.follow(link.trim())).data.bytes());
  } catch (error) {
    checkpoint();
    if (!(error instanceof JobError) || STOPS_THE_JOB.includes(error.errorCode)) throw error;
    const what = /^\s*data:/i.test(link) ? `An embedded ${noun}` : `The linked ${noun} ${shownUrl(link)}`;
    context.warn("not_rendered", `${what} is left out: ${error.message}`);
    return undefined;
  }
}
