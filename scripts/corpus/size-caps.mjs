// usage: node scripts/corpus/size-caps.mjs [EVERY]
// Writes the designs, at most 1,200 pixels wide, under half of their size in each format, and tells how full the cap is.
import { openPsd } from "../../dist/index.js";
import { corpusFiles } from "./files.mjs";

const every = Number(process.argv[2] ?? 1);
const shares = { jpeg: [], webp: [], avif: [], png: [] };
for (const { url } of corpusFiles("designs", "").filter((_, i) => i % every === 0)) {
  const design = await openPsd(url, { systemFonts: false });
  const flat = await openPsd(await design.toBytes({ mediaType: "image/png", maxWidth: 1200 }));
  await design.close();
  for (const [format, list] of Object.entries(shares)) {
    const mediaType = `image/${format}`;
    const maxBytes = Math.ceil((await flat.toBytes({ mediaType })).length / 2);
    try {
      list.push((await flat.toBytes({ mediaType, maxBytes })).length / maxBytes);
    } catch (error) {
      if (error.errorCode !== "limit_exceeded") throw error;
      list.push(undefined);
    }
  }
}
for (const [format, list] of Object.entries(shares)) {
  const met = list.filter((share) => share !== undefined);
  const [over, full] = [met.filter((share) => share > 1).length, met.filter((share) => share >= 0.8).length];
  console.log(`${format}: ${met.length} of ${list.length} written, ${over} over the cap, ${full} at 80% of it or more`);
  if (over > 0) process.exitCode = 1;
}
