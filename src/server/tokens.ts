import { randomBytes, randomUUID } from "node:crypto";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { bodyOf, isAcceptedKey, refusal, type Site } from "./site.js";
import { wrongHostOf } from "./strict-routes.js";

// Adobe's token service. Its tokens are JWTs, whose times are milliseconds written as text.

const TOKEN_SECONDS = 86_399;
const ISSUER = "psd-composite";

function jwtOf(claims: object): string {
  const parts = [{ alg: "RS256", itt: "at" }, claims].map((part) => Buffer.from(JSON.stringify(part)));
  return [...parts, randomBytes(32)].map((part) => part.toString("base64url")).join(".");
}

function claimsOf(token: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(Buffer.from(token.split(".")[1], "base64url").toString());
  } catch {
    return undefined;
  }
}

/** Any token passes, but for one of ours that has expired. */
export function validTokenOf({ headers }: FastifyRequest, { controls }: Site): string | undefined {
  const [, token = ""] = /^Bearer\s+(\S+)/i.exec(headers.authorization ?? "") ?? [];
  const { iss, created_at, expires_in } = claimsOf(token) ?? {};
  const hasExpired = iss === ISSUER && Number(created_at) + Number(expires_in) < controls.now();
  return token && !hasExpired ? token : undefined;
}

/** Clients post the token's form in either encoding. One that does not parse has no fields. */
async function formOf(request: FastifyRequest): Promise<object> {
  const [text, type = ""] = [bodyOf(request).toString(), request.headers["content-type"]];
  if (!/^multipart\//i.test(type)) return Object.fromEntries(new URLSearchParams(text));
  return new Response(text, { headers: { "content-type": type } }).formData().then(Object.fromEntries, () => ({}));
}

async function issueToken(site: Site, request: FastifyRequest, reply: FastifyReply): Promise<object> {
  // There is no job to warn of.
  const wrongHost = wrongHostOf(request, site);
  if (wrongHost) throw refusal(404, wrongHost, "not_found");
  const fields = { ...(request.query as object), ...(await formOf(request)) } as Record<string, string>;
  const refuse = (error: string, error_description: string): object => {
    reply.code(400);
    return { error, error_description };
  };
  if (fields.grant_type !== "client_credentials")
    return refuse("unsupported_grant_type", "grant_type must be client_credentials");
  if (!isAcceptedKey(fields.client_id, site.options)) return refuse("invalid_client", "invalid client_id parameter");
  if (!fields.client_secret) return refuse("invalid_client", "invalid client_secret parameter");
  const access_token = jwtOf({
    id: randomUUID(),
    iss: ISSUER,
    type: "access_token",
    as: "ims-na1",
    client_id: fields.client_id,
    user_id: `${"0".repeat(24)}@techacct.adobe.com`,
    org: fields.org_id ?? `${"0".repeat(24)}@AdobeOrg`,
    scope: fields.scope ?? "",
    created_at: String(Math.floor(site.controls.now())),
    expires_in: String(TOKEN_SECONDS * 1000),
  });
  return { access_token, token_type: "bearer", expires_in: TOKEN_SECONDS };
}

export function addTokenRoutes(app: FastifyInstance, site: Site): void {
  for (const version of [2, 3])
    app.post(`/ims/token/v${version}`, async (request, reply) => issueToken(site, request, reply));
  app.post("/ims/validate_token/v1", async (request) => {
    const token = validTokenOf(request, site);
    return token ? { valid: true, token: claimsOf(token) } : { valid: false, reason: "expired" };
  });
}
