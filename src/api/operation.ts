import type * as z from "zod";
import type { ValidationMode } from "../schema/fields.js";
import type { Json } from "../schema/json.js";
import { validate } from "../schema/validate.js";
import { type Delivery, type JobContext, type JobResult, type JobSetting, runJob } from "./job.js";
import { apartFromV1, v1TraitsOf } from "./v1/traits.js";

/** One of the cloud's endpoints. */
export interface Operation {
  schema: z.ZodType;
  /** The request in its canonical form. Throws the RequestError that the cloud answers with at once. */
  check(request: unknown, mode: ValidationMode): unknown;
  run(request: unknown, setting: JobSetting): Promise<JobResult>;
}

export function defineOperation<T extends z.ZodType>(
  schema: T,
  rewriteAliases: ((body: Json) => void) | undefined,
  make: (request: z.output<T>, context: JobContext) => Promise<Delivery[]>,
): Operation {
  const check = (request: unknown, mode: ValidationMode): z.output<T> =>
    validate(schema, apartFromV1(request, mode).request, mode, rewriteAliases);
  const run = async (request: unknown, setting: JobSetting): Promise<JobResult> => {
    const checked = check(request, setting);
    const v1 = setting.v1 ?? v1TraitsOf(request);
    return runJob({ ...setting, v1 }, (context) => {
      for (const message of v1?.ignored ?? []) context.warn("field_ignored", message);
      return make(checked, context);
    });
  };
  return { schema, check, run };
}
