import { createHash } from "node:crypto";
import { type Answer, type Call, jsonAnswer, Refusal } from "./call.js";
import { textIn, xmlAnswer, xmlBody } from "./xml.js";

// Who may do what in Azure. No signature is checked, but a SAS says when it holds, and for what.

/** Where Azure's libraries are told to ask for a managed identity's token. No container can have this name. */
export const IDENTITY_PATH = "/.identity";
export const STAND_IN_KEY = createHash("sha512").update("psd-composite").digest("base64");
const TOKEN_SECONDS = 24 * 3600;

/** `permissions` are the letters of which a SAS must have one. */
export function checkSas({ query, now }: Pick<Call, "query" | "now">, permissions: string): void {
  const [start, expiry, granted] = ["st", "se", "sp"].map((name) => query.get(name));
  if (now > Date.parse(expiry ?? "") || now < Date.parse(start ?? "")) {
    const times = `Start [${start ?? ""}] - Expiry [${expiry}] - Current [${new Date(now).toISOString()}]`;
    throw new Refusal("expired", `Signature not valid in the specified time frame: ${times}`);
  }
  if (granted !== null && ![...permissions].some((letter) => granted.includes(letter)))
    throw new Refusal(
      [403, "AuthorizationPermissionMismatch"],
      "This request is not authorized to perform this operation using this permission.",
    );
}

export function identityToken({ query, now }: Call): Answer {
  const expires_on = String(Math.floor(now / 1000) + TOKEN_SECONDS);
  return jsonAnswer({ access_token: "stand-in", token_type: "Bearer", expires_on, resource: query.get("resource") });
}

/** The key with which an identity signs a SAS. */
export async function delegationKey(call: Call): Promise<Answer> {
  const request = await xmlBody(call, "InvalidXmlDocument");
  const nobody = "00000000-0000-0000-0000-000000000000";
  return xmlAnswer("UserDelegationKey", {
    SignedOid: nobody,
    SignedTid: nobody,
    SignedStart: textIn(request, "Start") || new Date(call.now).toISOString(),
    SignedExpiry: textIn(request, "Expiry"),
    SignedService: "b",
    SignedVersion: call.headers["x-ms-version"],
    Value: STAND_IN_KEY,
  });
}
