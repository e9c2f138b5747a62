// What holds between the parts of every PSD that Photoshop writes. `scripts/corpus/saving.mjs` checks that it does.
import {
  blockOf,
  Cursor,
  descriptorsOf,
  engineString,
  engineValue,
  isPsd,
  linkedFilesOf,
  metadataOf,
  objectsIn,
  patternsOf,
  readDescriptor,
  readEngineData,
  readStructure,
  rowLengths,
} from "./structure.mjs";

const COLOR_CHANNELS = { 0: 1, 1: 1, 2: 1, 3: 3, 4: 4, 8: 1, 9: 3 };
const PATTERN_BLOCKS = { 16: "Pat2", 32: "Pat3" };
const [MASK, REAL_MASK] = [-2, -3];

const isUnique = (items) => new Set(items).size === items.length;
const sum = (numbers) => numbers.reduce((total, number) => total + Number(number), 0);
const hasChannel = ({ channels }, wanted) => channels.some(({ id }) => id === wanted);
const eachLayer = (holds) => (psd) => psd.layers.every((layer) => holds(layer, psd));
const ifResource = (id, holds) => (psd) => !psd.resources.has(id) || holds(psd.resources.get(id), psd);
const blocksWith = ({ layers }, pattern) =>
  layers.flatMap(({ blocks }) => blocks.filter(({ key }) => pattern.test(key)));
const xmpValue = (xmp, name) => new RegExp(`${name}(?:>|=")([^<"]*)`).exec(xmp)?.[1];

function textsOf(psd) {
  return blocksWith(psd, /^TySh$/).map((block) => {
    const [{ items }] = descriptorsOf(block);
    const engine = engineValue(readEngineData(items.get("EngineData").value), "EngineDict");
    return { index: items.get("TextIndex")?.value, engine, words: engineString(engineValue(engine, "Editor", "Text")) };
  });
}

function textEntriesOf(psd) {
  const engine = readEngineData(blockOf(psd, "Txt2"));
  const entries = engineValue(engine, [1, "DocumentObjects"], [1, "TextObjects"]) ?? [];
  return entries.map((entry) => engineValue(entry, [0, "Model"]));
}

function runsFill(model, key) {
  const runs = engineValue(model, key, [0, "RunArray"]);
  const length = engineString(engineValue(model, [0, "Text"])).length;
  return !runs || sum(runs.map((run) => engineValue(run, [1, "Length"]))) === length;
}

/** The ids of the patterns that fills, strokes and effects show. */
function shownPatterns(psd) {
  const objects = blocksWith(psd, /^(PtFl|vscg|vstk|lfx2|lmfx|lfxs)$/).flatMap((block) => [
    ...objectsIn(descriptorsOf(block)[0]),
  ]);
  const isShown = ({ items }) =>
    items.get("enab")?.value !== false &&
    items.get("useTexture")?.value !== false &&
    (items.get("PntT")?.value ?? "Ptrn") === "Ptrn";
  return objects.filter(isShown).flatMap(({ items }) => items.get("Ptrn")?.items?.get("Idnt")?.value ?? []);
}

function mergedIsWhole(psd) {
  const { merged, width, height, depth, channels, large } = psd;
  const rows = rowLengths(psd);
  if (merged.readUInt16BE() > 1) return false;
  const length =
    rows.length > 0 ? sum(rows) + rows.length * (large ? 4 : 2) : Math.ceil((width * depth) / 8) * height * channels;
  return merged.length === 2 + length;
}

function exifSize(exif) {
  const read = (at, size) => (exif[0] === 0x49 ? exif.readUIntLE(at, size) : exif.readUIntBE(at, size));
  const valueIn = (directory, tag) => {
    const entries = Array.from({ length: directory ? read(directory, 2) : 0 }, (_, i) => directory + 2 + 12 * i);
    const entry = entries.find((at) => read(at, 2) === tag);
    return entry && read(entry + 8, read(entry + 2, 2) === 3 ? 2 : 4);
  };
  const details = valueIn(read(4, 4), 0x8769);
  return [valueIn(details, 0xa002), valueIn(details, 0xa003)];
}

const unescaped = (xml) =>
  xml.replace(/&(#x\w+|\w+);/g, (_, name) => ({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" })[name] ?? " ");
const lettersOf = (words) => words.replace(/[^\p{L}\p{N}]/gu, "");

function xmpWordsAreInLayers(xmp, psd) {
  const layers = textsOf(psd).map(({ words }) => lettersOf(words));
  const listed = Array.from(
    xmp.toString().matchAll(/<photoshop:LayerText>([^<]*)|LayerText="([^"]*)/g),
    (match) => match[1] ?? match[2],
  );
  return (
    blocksWith(psd, /^tySh$/).length > 0 ||
    listed.every((words) => layers.some((all) => all.startsWith(lettersOf(unescaped(words)))))
  );
}

function hasComps(comps) {
  return readDescriptor(new Cursor(comps)).items.get("$list")?.list.length > 0;
}

export const RULES = {
  "a side over 30,000 px is in a PSB": ({ large, width, height }) => large || Math.max(width, height) <= 30_000,
  "the merged image is raw or packed, and has every plane": mergedIsWhole,
  "a merged image with transparency has a plane for it": (psd) =>
    !psd.hasMergedAlpha || psd.channels > (COLOR_CHANNELS[psd.mode] ?? 0),
  "32 bits come with their toning data": ({ depth, colorModeData }) => depth !== 32 || colorModeData.includes("hdrt"),
  "layers of 16 or 32 bits are in their own block": (psd) =>
    psd.depth <= 8 || psd.layers.length === 0 || blockOf(psd, `Lr${psd.depth}`) !== undefined,
  "in a PSB, FMsk, cinf and lnkE are signed 8B64": ({ large, blocks }) =>
    blocks.every(({ key, signature }) => !/^(FMsk|cinf|lnkE)$/.test(key) || large === (signature === "8B64")),

  "a layer has each colour channel once": eachLayer(({ channels }, { mode }) => {
    const ids = channels.map(({ id }) => id);
    return isUnique(ids) && ids.filter((id) => id >= 0).length === COLOR_CHANNELS[mode];
  }),
  "a layer's blocks have even lengths, and each key once": eachLayer(
    ({ blocks }) => blocks.every(({ data }) => data.length % 2 === 0) && isUnique(blocks.map(({ key }) => key)),
  ),
  "a layer has flag bit 3": eachLayer(({ flags }) => (flags & 8) > 0),
  "a layer has 40 bytes of blending ranges, or none": eachLayer(
    ({ ranges }) => ranges.length === 40 || ranges.length === 0,
  ),
  "a mask record comes with a mask channel": eachLayer((layer) => layer.mask.length > 0 === hasChannel(layer, MASK)),
  "a mask record of 36 bytes or more comes with a real mask": eachLayer(
    (layer) => layer.mask.length >= 36 === hasChannel(layer, REAL_MASK),
  ),
  "each layer has an id of its own": ({ layers }) =>
    isUnique(layers.map(({ id }) => id)) && layers.every(({ id }) => id !== undefined),
  "no id is above the seed": ({ layers, resources }) =>
    layers.every(({ id = 0 }) => id <= (resources.get(1044)?.readUInt32BE() ?? 0)),
  "the target layer exists": ifResource(
    1024,
    (target, { layers }) => target.readUInt16BE() < Math.max(1, layers.length),
  ),
  "the selected layers exist": ifResource(1069, (selected, { layers }) => {
    const ids = Array.from({ length: selected.readUInt16BE() }, (_, i) => selected.readUInt32BE(2 + 4 * i));
    return layers.length === 0 || ids.every((id) => layers.some((layer) => layer.id === id));
  }),
  "links are listed for each layer": ifResource(
    1026,
    (links, { layers }) => layers.length === 0 || links.length === 2 * layers.length,
  ),
  "beside layer comps, each layer has its settings for them": ifResource(
    1065,
    (comps, { layers }) =>
      !hasComps(comps) || layers.every((layer) => metadataOf(layer).some(({ key }) => key === "cmls")),
  ),

  "text ends in a break, and its runs add up": (psd) =>
    textsOf(psd).every(
      ({ engine, words }) =>
        words.endsWith("\r") &&
        ["StyleRun", "ParagraphRun"].every((key) => sum(engineValue(engine, key, "RunLengthArray")) === words.length),
    ),
  "each text has an index of its own": (psd) => isUnique(textsOf(psd).map(({ index }) => index)),
  "Txt2 has the words of the text layers, by their indexes, and no others": (psd) => {
    if (!blockOf(psd, "Txt2")) return true;
    const [texts, entries] = [textsOf(psd), textEntriesOf(psd)];
    const matches = ({ index, words }) => engineString(engineValue(entries[index], [0, "Text"])) === words;
    return texts.length > 0 && texts.length === entries.length && texts.every(matches);
  },
  "the runs in Txt2 add up": (psd) =>
    !blockOf(psd, "Txt2") ||
    textEntriesOf(psd).every((model) =>
      [
        [5, "ParagraphRun"],
        [6, "StyleRun"],
        [8, "KernRun"],
      ].every((key) => runsFill(model, key)),
    ),

  "each smart object's file is listed": (psd) => {
    const listed = linkedFilesOf(psd).map(({ id }) => id);
    return blocksWith(psd, /^SoL[dE]$/).every((block) =>
      listed.includes(descriptorsOf(block)[0].items.get("Idnt").value),
    );
  },
  "FEid comes with FMsk": (psd) => !blockOf(psd, "FEid") || blockOf(psd, "FMsk") !== undefined,
  "beside FEid, no embedded document has a packed row of odd length": (psd) => {
    const embedded = blockOf(psd, "FEid") ? linkedFilesOf(psd).filter(({ data }) => data && isPsd(data)) : [];
    return embedded.every(({ data }) => rowLengths(readStructure(data)).every((length) => length % 2 === 0));
  },
  "each pattern that is shown is listed": (psd) => {
    const listed = patternsOf(psd).map(({ id }) => id);
    return shownPatterns(psd).every((id) => listed.includes(id));
  },
  "patterns are in the block of the document's depth": (psd) =>
    patternsOf(psd).every(({ block }) => block === (PATTERN_BLOCKS[psd.depth] ?? "Patt")),
  "patterns are in the document's mode": (psd) => patternsOf(psd).every(({ mode }) => mode === psd.mode),

  "XMP has no words that the layers lack": ifResource(1060, xmpWordsAreInLayers),
  "XMP has the document's mode": ifResource(
    1060,
    (xmp, { mode }) => Number(xmpValue(xmp, "photoshop:ColorMode") ?? mode) === mode,
  ),
  "XMP has the document's width": ifResource(
    1060,
    (xmp, { width }) => Number(xmpValue(xmp, "exif:PixelXDimension") ?? width) === width,
  ),
  "EXIF has the document's size": ifResource(1058, (exif, psd) => {
    const [width = psd.width, height = psd.height] = exifSize(exif);
    return width === psd.width && height === psd.height;
  }),
  "the thumbnail has the document's shape": ifResource(1036, (thumbnail, { width, height }) => {
    const [across, down] = [thumbnail.readUInt32BE(4), thumbnail.readUInt32BE(8)];
    return Math.abs(across * height - down * width) <= Math.max(width, height);
  }),
  "the slices cover the canvas": ifResource(1050, (slices, { width, height }) => {
    const cursor = new Cursor(slices);
    if (cursor.number(4) !== 6) return true;
    const { right, bottom } = cursor.rect();
    return right === width && bottom === height;
  }),
};

export const UNREADABLE = "its sections have the lengths that they state";

/** The names of the rules that a file breaks. A rule that cannot even be checked is broken. */
export function brokenRules(bytes) {
  const attempt = (work) => {
    try {
      return work();
    } catch {
      return false;
    }
  };
  const psd = attempt(() => readStructure(bytes));
  return psd ? Object.keys(RULES).filter((name) => !attempt(() => RULES[name](psd))) : [UNREADABLE];
}
