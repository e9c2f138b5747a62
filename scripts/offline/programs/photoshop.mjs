import { setTimeout as sleep } from "node:timers/promises";
import imsLibrary from "@adobe/aio-lib-ims";

const { CLIENT_ID, CLIENT_SECRET } = process.env;

/** Draws the template at `source` as a PNG, and waits until that is at its destination. */
export async function render(source, destination) {
  const ims = new imsLibrary.Ims("prod");
  const scopes = ["openid", "AdobeID"];
  const { token, expiry } = (await ims.getAccessTokenByClientCredentials(CLIENT_ID, CLIENT_SECRET, "org", scopes))
    .access_token;
  if (!(expiry > Date.now()) || !(await ims.validateToken(token)).valid) throw new Error("The token is not valid");
  const headers = { authorization: `Bearer ${token}`, "x-api-key": CLIENT_ID, "content-type": "application/json" };
  const job = { image: { source: { url: source } }, outputs: [{ destination, mediaType: "image/png", width: 300 }] };
  const body = JSON.stringify(job);
  const posted = await fetch("https://photoshop-api.adobe.io/v2/create-composite", { method: "POST", headers, body });
  const { statusUrl } = await posted.json();
  for (;;) {
    const { status, errorDetails } = await (await fetch(statusUrl, { headers })).json();
    if (status === "succeeded") return;
    if (status === "failed") throw new Error(errorDetails[0].message);
    await sleep(100);
  }
}
