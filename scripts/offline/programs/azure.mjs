import assert from "node:assert/strict";
import { createReadStream } from "node:fs";
import { DefaultAzureCredential } from "@azure/identity";
import { BlobSASPermissions, BlobServiceClient } from "@azure/storage-blob";
import { render } from "./photoshop.mjs";

const service = BlobServiceClient.fromConnectionString(process.env.AZURE_STORAGE_CONNECTION_STRING);
const container = service.getContainerClient("art");
await container.createIfNotExists();
const expiresOn = new Date(Date.now() + 3600_000);
const allowing = (letters) => ({ permissions: BlobSASPermissions.parse(letters), expiresOn });

for (const name of process.argv.slice(2)) {
  const [template, result] = [`templates/${name}`, `done/${name}.png`].map((key) => container.getBlockBlobClient(key));
  await template.uploadStream(createReadStream(name));
  const url = await result.generateSasUrl(allowing("cw"));
  await render(await template.generateSasUrl(allowing("r")), { url, storageType: "azure" });
  await result.downloadToFile(`downloads/${name}.png`);
  await template.downloadToFile(`downloads/${name}`);
}

// The other calls, signed in without a password.
const signedIn = new BlobServiceClient("https://shop.blob.core.windows.net", new DefaultAzureCredential());
const { containerClient: more } = await signedIn.createContainer("more");
const [blob, copy] = ["a b+c/ü&.txt", "copy"].map((key) => more.getBlockBlobClient(key));
await blob.uploadData(Buffer.from("0123456789"), {
  blobHTTPHeaders: { blobContentType: "a/b" },
  metadata: { by: "me" },
});
const { contentLength, contentType, metadata } = await blob.getProperties();
assert.deepEqual([contentLength, contentType, metadata], [10, "a/b", { by: "me" }]);
assert.equal(String(await blob.downloadToBuffer(2, 3)), "234");
await (await copy.beginCopyFromURL(blob.url)).pollUntilDone();
const key = await signedIn.getUserDelegationKey(new Date(), expiresOn);
assert.equal(await (await fetch(await copy.generateUserDelegationSasUrl(allowing("r"), key))).text(), "0123456789");

const pages = [];
for await (const { segment } of more.listBlobsFlat().byPage({ maxPageSize: 1 }))
  pages.push(segment.blobItems.map(({ name }) => name));
assert.deepEqual(pages, [[blob.name], ["copy"]]);
assert.equal((await more.listBlobsByHierarchy("/").next()).value.name, "a b+c/");
await assert.rejects(blob.createSnapshot(), { code: "UnsupportedQueryParameter" });
await blob.delete();
assert.deepEqual([await blob.exists(), (await blob.deleteIfExists()).succeeded], [false, false]);
await assert.rejects(blob.download(), { code: "BlobNotFound" });
await more.delete();
assert.equal(await more.exists(), false);
