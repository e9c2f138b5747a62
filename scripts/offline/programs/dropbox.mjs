import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { Dropbox } from "dropbox";
import { render } from "./photoshop.mjs";

const CHUNK = 8 << 20;
const dropbox = new Dropbox({ accessToken: process.env.DROPBOX_ACCESS_TOKEN });

async function upload(path, contents) {
  if (contents.length <= CHUNK) return dropbox.filesUpload({ path, contents });
  const { session_id } = (await dropbox.filesUploadSessionStart({ contents: contents.subarray(0, CHUNK) })).result;
  for (let offset = CHUNK; ; offset += CHUNK) {
    const chunk = { cursor: { session_id, offset }, contents: contents.subarray(offset, offset + CHUNK) };
    if (offset + CHUNK >= contents.length) return dropbox.filesUploadSessionFinish({ ...chunk, commit: { path } });
    await dropbox.filesUploadSessionAppendV2(chunk);
  }
}

const contentOf = async (path) => (await dropbox.filesDownload({ path })).result.fileBinary;

for (const name of process.argv.slice(2)) {
  const [template, result] = [`/templates/${name}`, `/done/${name}.png`];
  await upload(template, readFileSync(name));
  const source = (await dropbox.filesGetTemporaryLink({ path: template })).result.link;
  const url = (await dropbox.filesGetTemporaryUploadLink({ commit_info: { path: result } })).result.link;
  await render(source, { url, storageType: "dropbox" });
  writeFileSync(`downloads/${name}.png`, await contentOf(result));
  writeFileSync(`downloads/${name}`, await contentOf(template));
}

// The other calls, signed in with a refresh token.
const app = new Dropbox({ clientId: "id", clientSecret: "secret", refreshToken: "token" });
const failsWith = (call, summary) => assert.rejects(call, ({ error }) => error.error_summary.startsWith(summary));
assert.ok((await app.usersGetCurrentAccount()).result.account_id);
const path = "/More/ü &.txt";
await app.filesCreateFolderV2({ path: "/More" });
await app.filesUpload({ path, contents: "first" });
await failsWith(app.filesUpload({ path, contents: "second" }), "path/conflict/file");
assert.equal((await app.filesUpload({ path, contents: "second", autorename: true })).result.name, "ü & (1).txt");
await app.filesUpload({ path, contents: "third", mode: { ".tag": "overwrite" } });
const { size, path_display, id } = (await app.filesGetMetadata({ path: path.toUpperCase() })).result;
assert.deepEqual([size, path_display, String(await contentOf(id))], [5, path, "third"]);
await app.filesCopyV2({ from_path: path, to_path: "/more/copy" });
await app.filesMoveV2({ from_path: "/more/copy", to_path: "/more/in/moved" });
assert.equal(String(await contentOf("/more/in/moved")), "third");
const first = (await app.filesListFolder({ path: "/more", limit: 2 })).result;
const second = (await app.filesListFolderContinue({ cursor: first.cursor })).result;
const names = [...first.entries, ...second.entries].map(({ name }) => name);
assert.deepEqual([names, first.has_more, second.has_more], [["in", "ü & (1).txt", "ü &.txt"], true, false]);
await assert.rejects(app.filesSearchV2({ query: "a" }), { status: 400 });
await app.filesDeleteV2({ path: "/more" });
await failsWith(app.filesDownload({ path }), "path/not_found");
