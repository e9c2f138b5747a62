import type { FastifyInstance } from "fastify";
import { STORAGE_TOKEN_HEADER } from "../storage/access.js";
import { RELAYED_URL_HEADER } from "../storage/stand-ins.js";
import { checkStorageAccess, RELAY_PATH, refusal, type Site } from "./site.js";

/** Jobs and `api.fetch` have no proxy. They send a call for a stand-in here, with its URL in a header. */
export function addRelayRoute(app: FastifyInstance, site: Site): void {
  app.all(
    RELAY_PATH,
    {
      // Before the body is read, since it may be a file of any size.
      async onRequest(request, reply): Promise<void> {
        checkStorageAccess(request, site);
        const { raw } = request;
        const given = String(raw.headers[RELAYED_URL_HEADER]);
        const url = URL.canParse(given) ? new URL(given) : undefined;
        const role = url && site.hosts.roleOf(url);
        if (!url || !role) throw refusal(400, "The relay takes only calls for the hosts that the mock answers for");
        delete raw.headers[RELAYED_URL_HEADER];
        if (role !== "adobe") delete raw.headers[STORAGE_TOKEN_HEADER];
        raw.url = url.pathname + url.search;
        reply.hijack().raw.removeHeader("x-content-type-options");
        await site.hosts.answer(role, url, raw, reply.raw);
      },
    },
    async () => {},
  );
}
