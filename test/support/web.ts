import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A server on loopback that lasts as long as the test. Gives it with its base `url`. */
export async function listen(answer, create = createServer) {
  const server = create(answer);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return Object.assign(server, { url: `http://127.0.0.1:${server.address().port}` });
}
