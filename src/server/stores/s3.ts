import { S3_HOST } from "../../storage/stand-ins.js";
import { AmazonProtocol } from "./amazon-protocol.js";
import {
  type Answer,
  bucketAndKey,
  type Call,
  decoded,
  Refusal,
  type Store,
  type Trouble,
  type Wording,
} from "./call.js";
import type { Folder } from "./folder.js";
import type { Spool } from "./uploads.js";
import { xmlAnswer } from "./xml.js";

export const S3_WORDINGS: Record<Trouble, Wording> = {
  noBucket: [404, "NoSuchBucket"],
  bucketExists: [409, "BucketAlreadyOwnedByYou"],
  noObject: [404, "NoSuchKey"],
  objectExists: [412, "PreconditionFailed"],
  badName: [400, "InvalidArgument"],
  badRequest: [400, "InvalidArgument"],
  badDigest: [400, "BadDigest"],
  badRange: [416, "InvalidRange"],
  conditionFails: [412, "PreconditionFailed"],
  noUpload: [404, "NoSuchUpload"],
  expired: [403, "AccessDenied"],
  unsupported: [501, "NotImplemented"],
  internal: [500, "InternalError"],
};

const LONGEST_VALIDITY_SECONDS = 7 * 24 * 3600;

export function s3Error(refusal: Refusal, wordings: Record<Trouble, Wording> = S3_WORDINGS): Answer {
  const [status, Code] = refusal.wordedBy(wordings);
  return { ...xmlAnswer("Error", { Code, Message: refusal.message }), status };
}

/** Version 4 of a signature has a time and a number of seconds under `prefix`, and version 2 has `Expires`. */
export function checkExpiry({ query, now }: Call, prefix: string): void {
  const asked = new Map([...query].map(([name, value]) => [name.toLowerCase(), value]));
  const [signedAt = "", seconds] = [asked.get(`${prefix}date`), asked.get(`${prefix}expires`)];
  const start = Date.parse(signedAt.replace(/^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\dZ)$/, "$1-$2-$3:$4:$5"));
  if (Number(seconds) > LONGEST_VALIDITY_SECONDS)
    throw new Refusal([400, "AuthorizationQueryParametersError"], "A signed URL must expire within 604800 seconds");
  const end =
    seconds === undefined ? Number(query.get("Expires") ?? Number.NaN) * 1000 : start + Number(seconds) * 1000;
  if (now > end) throw new Refusal("expired", "Request has expired");
}

/** For either style of URL: with the bucket in the host, or first in the path. */
export function placeOf({ path }: Call, bucketInHost: string | undefined): { bucket: string; key: string } {
  const [bucket, key] = bucketInHost ? [bucketInHost, decoded(path.slice(1))] : bucketAndKey(path);
  return { bucket, key };
}

export function s3Store(folder: Folder, spool: Spool): Store {
  const protocol = new AmazonProtocol(folder, spool, { prefix: "x-amz-", usualType: "binary/octet-stream" });
  return {
    async answer(call: Call): Promise<Answer> {
      const [, bucket, region] = S3_HOST.exec(call.host) ?? [];
      checkExpiry(call, "x-amz-");
      return protocol.answer({ ...call, ...placeOf(call, bucket), region });
    },
    refuse: (refusal) => s3Error(refusal),
  };
}
