import { isIP } from "node:net";
import * as z from "zod";
import {
  enumOf,
  extension,
  type Issues,
  notBlank,
  object,
  only,
  presentKeys,
  refuse,
  refuseVerbatim,
} from "./fields.js";

function isPublicHttps({ protocol, port, hostname }: URL): boolean {
  return protocol === "https:" && port === "" && hostname !== "localhost" && !isIP(hostname.replace(/[[\]]/g, ""));
}

const url = z.string().superRefine((text, issues) => {
  const refuseUrl = (through: Issues): void => refuseVerbatim(through, "{where}The url is malformed or blocked");
  const isWeb = /^\s*https?:/i.test(text);
  if (isWeb ? !URL.canParse(text) : !/\S/.test(text) || text.includes("\0")) return refuseUrl(issues);
  if (isWeb && /\s/.test(text)) refuseUrl(only("strict", issues));
  if (!isWeb || !isPublicHttps(new URL(text))) refuseUrl(only("cloudUrls", issues));
});

const adobeId = z.string().regex(/^urn:aaid:/i, "must start with urn:aaid:");

function needsOneOf<T extends object>(kinds: readonly (keyof T & string)[]): (value: T, issues: Issues) => void {
  return (value, issues) => {
    if (presentKeys(value, kinds).length !== 1) refuse(issues, `must have exactly one of ${kinds.join(", ")}`);
    else if ("storageType" in value && !("url" in value)) refuse(issues, "is only applicable to a url", "storageType");
  };
}

export const sourceFields = {
  url: url.optional(),
  creativeCloudPath: notBlank.optional(),
  creativeCloudProjectId: adobeId.optional(),
  creativeCloudFileId: adobeId.optional(),
};

/** Where a file comes from. */
export const source = object(sourceFields).superRefine(needsOneOf(["url", "creativeCloudPath", "creativeCloudFileId"]));

const lightroomPath = z
  .string()
  .regex(/^\/v2(\/(?!\.\.(\/|$))[\w.-]+)+$/, "must be a Lightroom path that starts with /v2/");

export const mainSource = object({ ...sourceFields, lightroomPath: lightroomPath.optional() }).superRefine(
  needsOneOf(["url", "creativeCloudPath", "creativeCloudFileId", "lightroomPath"]),
);

export type Source = z.output<typeof mainSource>;

export const destination = object({
  url: url.optional(),
  storageType: enumOf(["azure", "dropbox"]).optional(),
  validityPeriod: z
    .int()
    .superRefine((seconds, issues) => {
      if (seconds < 60 || seconds > 86400)
        refuseVerbatim(issues, "validityPeriod must be between 60 and 86400 seconds");
    })
    .optional(),
  embedded: enumOf(["json", "string", "base64"]).optional(),
  creativeCloudPath: notBlank.optional(),
  creativeCloudProjectId: adobeId.optional(),
  creativeCloudFileId: extension(adobeId),
  shouldOverwrite: extension(z.boolean()),
}).superRefine((value, issues) => {
  needsOneOf<typeof value>(["url", "validityPeriod", "embedded", "creativeCloudPath", "creativeCloudFileId"])(
    value,
    issues,
  );
  if (/^https:\/\/[^/]+\.blob\.core\.windows\.net\//i.test(value.url ?? "") && value.storageType !== "azure") {
    refuseVerbatim(issues, "Azure Blob Storage URL requires 'storageType': 'azure'");
  }
});

export type Destination = z.output<typeof destination>;
