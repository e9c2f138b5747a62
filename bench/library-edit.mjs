// What a small script does with the library. usage: library-edit.mjs OUT.jpg
import { fileURLToPath } from "node:url";
import { createComposite } from "../dist/index.js";

await createComposite({
  image: { source: { url: fileURLToPath(new URL("../fixtures/banner.psd", import.meta.url)) } },
  edits: { layers: [{ name: "Headline", text: { content: "Autumn sale" } }] },
  outputs: [{ destination: { url: process.argv[2] }, mediaType: "image/jpeg" }],
});
