import { dirname } from "node:path";
import type { JobOptions } from "../../../api/job.js";
import { validationError } from "../../../base/errors.js";
import { mediaTypeFor } from "../../../export/media-types.js";
import { MediaType } from "../../../schema/outputs.js";
import { isWebUrl, localPath } from "../../../storage/access.js";
import { removeLeftovers } from "../../../storage/leftovers.js";
import type { FileClaims } from "../file-claims.js";
import type { FinishedRow } from "../results.js";

/** One file that is made from all the rows of a batch. */
export interface Overview {
  readonly path: string;
  add(row: FinishedRow): void;
  /** Writes it whole or not at all, and says in a line what it shows. */
  write(): Promise<string>;
}

interface Wanted {
  contactSheet?: string;
  report?: string;
  baseDir?: string;
}

/** `patterns` are the batch's outputs. Each overview's code is loaded only if it is asked for. */
export async function openOverviews(
  { contactSheet, report, baseDir }: Wanted,
  patterns: readonly string[],
  setting: JobOptions,
  claims: FileClaims,
): Promise<Overview[]> {
  const reserved = (name: string, role: string): string => {
    const path = localPath(name, { baseDir });
    claims.reserve(path, role);
    return path;
  };
  const overviews: Overview[] = [];
  if (contactSheet !== undefined) {
    if (mediaTypeFor(contactSheet) === MediaType.json)
      throw validationError("--contact-sheet needs the name of a picture");
    if (patterns.length > 0 && patterns.every(isWebUrl))
      throw validationError("--contact-sheet needs an output on this machine");
    const { ContactSheet } = await import("./contact-sheet.js");
    overviews.push(new ContactSheet(reserved(contactSheet, "the contact sheet"), contactSheet, setting));
  }
  if (report !== undefined) {
    const { Report } = await import("./report.js");
    overviews.push(new Report(reserved(report, "the report"), report, patterns, setting));
  }
  return overviews;
}

export function writeOverview(overview: Overview): Promise<string> {
  removeLeftovers(dirname(overview.path));
  return overview.write();
}
