import assert from "node:assert/strict";
import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { GetObjectCommand, PutObjectCommand, paginateListObjectsV2, S3 } from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { createPresignedPost } from "@aws-sdk/s3-presigned-post";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import { render } from "./photoshop.mjs";

const client = new S3({ region: "eu-west-1" });
const Bucket = "art";

for (const name of process.argv.slice(2)) {
  const [template, result] = [`templates/${name}`, `done/${name}.png`];
  await new Upload({ client, params: { Bucket, Key: template, Body: createReadStream(name) } }).done();
  const source = await getSignedUrl(client, new GetObjectCommand({ Bucket, Key: template }), { expiresIn: 3600 });
  const url = await getSignedUrl(client, new PutObjectCommand({ Bucket, Key: result }), { expiresIn: 3600 });
  await render(source, { url });
  await pipeline((await client.getObject({ Bucket, Key: result })).Body, createWriteStream(`downloads/${name}.png`));
  await pipeline((await client.getObject({ Bucket, Key: template })).Body, createWriteStream(`downloads/${name}`));
}

// The other calls, in both styles of host.
for (const s3 of [new S3({}), new S3({ forcePathStyle: true })]) {
  const [Bucket, Key] = ["more", "a b+c/ü&.psd"];
  const bytesOf = async (more) =>
    Buffer.from(await (await s3.getObject({ Bucket, ...more })).Body.transformToByteArray());
  const banner = readFileSync("banner.psd");
  await s3.createBucket({ Bucket });
  await s3.headBucket({ Bucket });
  await s3.putObject({ Bucket, Key, Body: createReadStream("banner.psd"), ContentType: "a/b", Metadata: { by: "me" } });
  const { ContentLength, ContentType, ContentEncoding, Metadata } = await s3.headObject({ Bucket, Key });
  assert.deepEqual(
    [ContentLength, ContentType, ContentEncoding, Metadata],
    [banner.length, "a/b", undefined, { by: "me" }],
  );
  assert.deepEqual(await bytesOf({ Key, Range: "bytes=2-9" }), banner.subarray(2, 10));
  await s3.copyObject({ Bucket, Key: "copy", CopySource: `${Bucket}/${encodeURIComponent(Key)}` });
  assert.deepEqual(await bytesOf({ Key: "copy" }), banner);

  const post = await createPresignedPost(s3, { Bucket, Key: "posted" });
  const form = new FormData();
  for (const field of [...Object.entries(post.fields), ["file", new Blob(["by form"])]]) form.append(...field);
  assert.equal((await fetch(post.url, { method: "POST", body: form })).status, 204);
  assert.equal(String(await bytesOf({ Key: "posted" })), "by form");

  const pages = [];
  for await (const page of paginateListObjectsV2({ client: s3, pageSize: 2 }, { Bucket }))
    pages.push(page.Contents.map((object) => object.Key));
  assert.deepEqual(pages, [[Key, "copy"], ["posted"]]);
  assert.deepEqual((await s3.listObjects({ Bucket, Delimiter: "/" })).CommonPrefixes, [{ Prefix: "a b+c/" }]);
  await assert.rejects(s3.getObjectAcl({ Bucket, Key }), { name: "NotImplemented" });
  await assert.rejects(s3.deleteBucket({ Bucket }), { name: "BucketNotEmpty" });
  await s3.deleteObject({ Bucket, Key });
  await assert.rejects(s3.getObject({ Bucket, Key }), { name: "NoSuchKey" });
  await s3.deleteObjects({ Bucket, Delete: { Objects: [{ Key: "copy" }, { Key: "posted" }] } });
  await s3.deleteBucket({ Bucket });
  assert.deepEqual(
    (await s3.listBuckets()).Buckets.map(({ Name }) => Name),
    ["art"],
  );
}
