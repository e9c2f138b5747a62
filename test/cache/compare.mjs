import { batch, createComposite, executeActions, openPsd } from "../../dist/index.js";

/** What `randomSequence` needs to know of a file. */
export async function describeTemplate(url) {
  const psd = await openPsd(url);
  const layers = psd.descendants().map(({ id, type }) => ({ id, type }));
  await psd.close();
  return { url, width: psd.width, height: psd.height, layers };
}

async function uncached(request, options) {
  try {
    const { outputs, warnings } = await (request.options ? executeActions : createComposite)(request, options);
    return { outputs, warnings };
  } catch (error) {
    return { outputs: [], warnings: [], failure: error.message };
  }
}

/** Single jobs keep some things too, such as letters and a warp's map. In another order, a stale one would differ. */
const JOBS_TURNED_ROUND = 20;

/**
 * Runs requests in turn on one thread, which keeps all that it can from job to job, and each again by itself. Gives
 * the requests whose files, warnings or error differ, and how many of all gave a picture.
 */
export async function compareWithUncached(requests, given = {}) {
  const options = { systemFonts: false, ...given };
  const sent = [];
  async function* rows() {
    for await (const request of requests) {
      sent.push(request);
      yield request;
    }
  }
  const summary = { jobs: 0, pictures: 0, different: [] };
  const anyTemplate = new URL("../../fixtures/mug.psd", import.meta.url).href;
  const unchecked = [];
  const checkBackwards = async () => {
    for (const { request, cached } of unchecked.splice(0).reverse())
      if (JSON.stringify(cached) !== JSON.stringify(await uncached(request, options))) summary.different.push(request);
  };
  for await (const { outputs, warnings, error } of batch(anyTemplate, rows(), { ...options, workers: 1 })) {
    unchecked.push({ request: sent.shift(), cached: { outputs, warnings, failure: error?.message } });
    if (unchecked.length === JOBS_TURNED_ROUND) await checkBackwards();
    summary.jobs++;
    summary.pictures += Number(!error);
  }
  await checkBackwards();
  return summary;
}
