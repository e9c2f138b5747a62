import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Storage } from "@google-cloud/storage";
import { render } from "./photoshop.mjs";

const storage = new Storage();
const bucket = storage.bucket("art");
const expires = Date.now() + 3600_000;

for (const name of process.argv.slice(2)) {
  const [template] = await bucket.upload(name, { destination: `templates/${name}` });
  const result = bucket.file(`done/${name}.png`);
  const [source] = await template.getSignedUrl({ version: "v4", action: "read", expires });
  const [url] = await result.getSignedUrl({ version: "v4", action: "write", expires, contentType: "image/png" });
  await render(source, { url });
  await result.download({ destination: `downloads/${name}.png` });
  await template.download({ destination: `downloads/${name}` });
}

// The other calls.
const [more] = await storage.createBucket("more");
const file = more.file("a b+c/ü&.txt");
await file.save("0123456789", { resumable: false, metadata: { contentType: "a/b", metadata: { by: "me" } } });
const [{ size, contentType, metadata }] = await file.getMetadata();
assert.deepEqual([Number(size), contentType, metadata], [10, "a/b", { by: "me" }]);
assert.equal(String((await file.download({ start: 2, end: 4 }))[0]), "234");
await assert.rejects(file.save("new", { preconditionOpts: { ifGenerationMatch: 0 } }), { code: 412 });
const [copy] = await file.copy("copy");
const [older] = await copy.getSignedUrl({ version: "v2", action: "read", expires, virtualHostedStyle: true });
assert.equal(await (await fetch(older)).text(), "0123456789");
const [both] = await more.combine([file, copy], "both.txt");
assert.equal(String((await both.download())[0]), "01234567890123456789");
const chunked = Buffer.concat([readFileSync("banner.psd"), Buffer.alloc(600_000, 7)]);
await more.file("chunked").save(chunked, { chunkSize: 256 * 1024 });
assert.ok((await more.file("chunked").download())[0].equals(chunked));
await more.file("zipped").save("packed", { gzip: true });
assert.equal(String((await more.file("zipped").download())[0]), "packed");

const [firstPage, next] = await more.getFiles({ maxResults: 2 });
const [secondPage] = await more.getFiles(next);
assert.deepEqual(
  [...firstPage, ...secondPage].map(({ name }) => name),
  [file.name, "both.txt", "chunked", "copy"],
);
await assert.rejects(file.makePublic(), { code: 501 });
await file.delete();
assert.deepEqual(await file.exists(), [false]);
await assert.rejects(file.download(), { code: 404 });
await more.deleteFiles();
await more.delete();
assert.deepEqual(
  (await storage.getBuckets())[0].map(({ name }) => name),
  ["art"],
);
