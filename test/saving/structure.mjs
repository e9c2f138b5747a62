// Reads the structure of a PSD. It shares no code with the product, so that it can judge what the product writes.

const LONG_KEYS =
  /^(LMsk|Lr16|Lr32|Layr|Mt16|Mt32|Mtrn|Alph|FMsk|lnk2|lnk3|lnkE|FEid|FXid|FELS|PxSD|pths|extd|extn|cinf|artd)$/;

export class Cursor {
  constructor(bytes, at = 0) {
    Object.assign(this, { bytes, at });
  }

  get left() {
    return this.bytes.length - this.at;
  }

  take(length) {
    if (length > this.left) throw new RangeError(`${length} bytes at ${this.at} pass the end`);
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  number(size) {
    return size === 8 ? Number(this.take(8).readBigUInt64BE()) : this.take(size).readUIntBE(0, size);
  }

  signed(size) {
    return this.take(size).readIntBE(0, size);
  }

  key(length = 4) {
    return this.take(length).toString("latin1");
  }

  unicode() {
    return Buffer.from(this.take(2 * this.number(4)))
      .swap16()
      .toString("utf16le")
      .replace(/\0$/, "");
  }

  section(size = 4) {
    return new Cursor(this.take(this.number(size)));
  }

  rect() {
    return { top: this.signed(4), left: this.signed(4), bottom: this.signed(4), right: this.signed(4) };
  }

  pad(length, multiple) {
    this.at += -length & (multiple - 1);
  }
}

function readBlocks(cursor, large, padding) {
  const blocks = [];
  while (cursor.left >= 12) {
    const [signature, key] = [cursor.key(), cursor.key()];
    if (!/^8(BIM|B64|ELE)$/.test(signature)) throw new RangeError(`a block starts with ${JSON.stringify(signature)}`);
    const data = cursor.section(large && (LONG_KEYS.test(key) || signature === "8B64") ? 8 : 4).bytes;
    cursor.pad(data.length, padding);
    blocks.push({ signature, key, data });
  }
  return blocks;
}

function readLayer(cursor, large) {
  const bounds = cursor.rect();
  const channels = Array.from({ length: cursor.number(2) }, () => ({
    id: cursor.signed(2),
    length: cursor.number(large ? 8 : 4),
  }));
  const [, blendKey, , , flags] = [cursor.key(), cursor.key(), ...cursor.take(4)];
  const extra = cursor.section();
  const [mask, ranges] = [extra.section().bytes, extra.section().bytes];
  const name = extra.section(1).bytes;
  extra.pad(name.length + 1, 4);
  const blocks = readBlocks(extra, large, 1);
  const id = blockOf({ blocks }, "lyid")?.readUInt32BE();
  return { id, name: name.toString("latin1"), bounds, channels, blendKey, flags, mask, ranges, blocks };
}

function readLayers(cursor, large) {
  const count = cursor.left > 0 ? cursor.signed(2) : 0;
  const layers = Array.from({ length: Math.abs(count) }, () => readLayer(cursor, large));
  for (const channel of layers.flatMap(({ channels }) => channels)) channel.data = cursor.take(channel.length);
  return { layers, hasMergedAlpha: count < 0 };
}

/** The data of the first block of a layer or a document that has one of these keys. */
export function blockOf({ blocks }, ...keys) {
  return blocks.find(({ key }) => keys.includes(key))?.data;
}

export function isPsd(bytes) {
  return bytes.toString("latin1", 0, 4) === "8BPS";
}

export function readStructure(file) {
  const cursor = new Cursor(Buffer.from(file.buffer, file.byteOffset, file.length), 4);
  const large = cursor.number(2) === 2;
  cursor.take(6);
  const [channels, height, width, depth, mode] = [2, 4, 4, 2, 2].map((size) => cursor.number(size));
  const colorModeData = cursor.section().bytes;
  const resources = new Map();
  for (const list = cursor.section(); list.left >= 12; ) {
    const [, id, name] = [list.key(), list.number(2), list.section(1).bytes];
    list.pad(name.length + 1, 2);
    resources.set(id, list.section().bytes);
    list.pad(resources.get(id).length, 2);
  }
  const section = cursor.section(large ? 8 : 4);
  const shallow = section.left > 0 ? section.section(large ? 8 : 4) : section;
  if (section.left >= 4) section.section();
  const blocks = readBlocks(section, large, 4);
  const deep = blockOf({ blocks }, "Lr16", "Lr32", "Layr");
  const layerInfo = readLayers(deep?.length ? new Cursor(deep) : shallow, large);
  return {
    large,
    channels,
    height,
    width,
    depth,
    mode,
    colorModeData,
    resources,
    blocks,
    ...layerInfo,
    merged: cursor.take(cursor.left),
  };
}

/** The packed length of each row of the merged image; none if it is not packed. */
export function rowLengths({ merged, height, channels, large }) {
  const rows = new Cursor(merged);
  return rows.number(2) === 1 ? Array.from({ length: height * channels }, () => rows.number(large ? 4 : 2)) : [];
}

/** The entries of a list in which each has its length in front, and is padded to 4 bytes. */
function entriesOf(data, lengthSize) {
  const entries = [];
  for (const list = new Cursor(data); list.left > lengthSize; ) {
    entries.push(list.section(lengthSize));
    list.pad(entries.at(-1).left, 4);
  }
  return entries.filter(({ left }) => left > 0);
}

export function patternsOf({ blocks }) {
  return blocks
    .filter(({ key }) => /^Pat[t23]$/.test(key))
    .flatMap(({ key, data }) =>
      entriesOf(data, 4).map((entry) => {
        const [, mode] = [entry.number(4), entry.number(4), entry.number(4), entry.unicode()];
        return { block: key, mode, id: entry.section(1).bytes.toString("latin1").replace(/\0$/, "") };
      }),
    );
}

export function linkedFilesOf({ blocks }) {
  return blocks
    .filter(({ key }) => /^lnk[23DE]$/.test(key))
    .flatMap(({ key, data }) =>
      entriesOf(data, 8).map((entry) => {
        const [kind, version, id] = [entry.key(), entry.number(4), entry.section(1).bytes.toString("latin1")];
        const [, , length] = [entry.unicode(), entry.take(8), entry.number(8)];
        const descriptors = entry.number(1) ? [readDescriptor(entry)] : [];
        if (kind === "liFE") descriptors.push(readDescriptor(entry));
        return { block: key, kind, version, id, descriptors, data: kind === "liFD" ? entry.take(length) : undefined };
      }),
    );
}

/** The bytes of a file, and of every PSD or PSB inside it at any depth. */
export function documentsIn(bytes) {
  const inner = linkedFilesOf(readStructure(bytes)).filter(({ data }) => data && isPsd(data));
  return [bytes, ...inner.flatMap(({ data }) => documentsIn(data))];
}

/** The items of a layer's `shmd` block. */
export function metadataOf(layer) {
  const list = new Cursor(blockOf(layer, "shmd") ?? Buffer.alloc(4));
  return Array.from({ length: list.number(4) }, () => {
    const [, key] = [list.key(), list.key(), list.take(4)];
    return { key, data: list.section().bytes };
  });
}

/** An id of four letters is a code, unless it is stored with its length. Then it has a `$` in front here. */
function readId(cursor) {
  const length = cursor.number(4);
  return (length === 4 ? "$" : "") + cursor.key(length || 4);
}

const REFERENCE_PARTS = { prop: [readId], Clss: [], Enmr: [readId, readId], name: [(cursor) => cursor.unicode()] };

function readReference(cursor) {
  const [form] = [cursor.key(), cursor.unicode(), readId(cursor)];
  for (const read of REFERENCE_PARTS[form] ?? [() => cursor.take(4)]) read(cursor);
  return form;
}

const times = (cursor, read) => Array.from({ length: cursor.number(4) }, () => read(cursor));
const real = (cursor) => cursor.take(8).readDoubleBE();
const data = (cursor) => ({ value: cursor.section().bytes });
const className = (cursor) => ({ value: [cursor.unicode(), readId(cursor)][1] });

/** `kind` is the unit, the enumeration or the class. */
const VALUES = {
  bool: (cursor) => ({ value: cursor.number(1) > 0 }),
  long: (cursor) => ({ value: cursor.signed(4) }),
  comp: (cursor) => ({ value: cursor.take(8) }),
  doub: (cursor) => ({ value: real(cursor) }),
  UntF: (cursor) => ({ kind: cursor.key(), value: real(cursor) }),
  UnFl: (cursor) => ({ kind: cursor.key(), value: times(cursor, real) }),
  TEXT: (cursor) => ({ value: cursor.unicode() }),
  enum: (cursor) => ({ kind: readId(cursor), value: readId(cursor) }),
  Objc: readObject,
  GlbO: readObject,
  ObAr: (cursor) => cursor.take(4) && readObject(cursor),
  VlLs: (cursor) => ({ list: times(cursor, readValue) }),
  "obj ": (cursor) => ({ value: times(cursor, readReference) }),
  type: className,
  GlbC: className,
  tdta: data,
  alis: data,
  "Pth ": data,
};

function readValue(cursor) {
  const type = cursor.key();
  if (!VALUES[type]) throw new RangeError(`a value has the type ${JSON.stringify(type)}`);
  return { type, ...VALUES[type](cursor) };
}

function readObject(cursor) {
  const { value: kind } = className(cursor);
  return { kind, items: new Map(times(cursor, () => [readId(cursor), readValue(cursor)])) };
}

/** A descriptor behind its version number. */
export function readDescriptor(cursor) {
  if (cursor.number(4) !== 16) throw new RangeError("a descriptor is not of version 16");
  return readObject(cursor);
}

/** How many bytes stand before the descriptor of each block that has one. */
const DESCRIPTOR_BLOCKS = {
  0: "SoCo GdFl PtFl vstk artb artd abdd CgEd blwh vibA cinf pths extd PxSc cmls cust",
  2: "clrL",
  4: "lfx2 lfxs lmfx vscg vogk",
  8: "SoLd SoLE",
  52: "TySh",
};

/** The descriptors in a block. Text has two: its words and its warp. */
export function descriptorsOf({ key, data: bytes }) {
  const [start] = Object.entries(DESCRIPTOR_BLOCKS).find(([, keys]) => keys.split(" ").includes(key)) ?? [];
  if (start === undefined) return [];
  const cursor = new Cursor(bytes, Number(start));
  const first = readDescriptor(cursor);
  return key === "TySh" && cursor.take(2) ? [first, readDescriptor(cursor)] : [first];
}

/** A descriptor and every one inside it. */
export function* objectsIn(value) {
  if (value.items) yield value;
  for (const item of value.list ?? value.items?.values() ?? []) yield* objectsIn(item);
}

const ENGINE_TOKEN = /<<|>>|[[\]]|\((?:\\.|[^\\)])*\)|\/?[^\s\0/[\]()<>]+/gs;

/** EngineData or `Txt2`, as Maps, arrays and, for every other value, its text. */
export function readEngineData(bytes) {
  const tokens = bytes.toString("latin1").match(ENGINE_TOKEN) ?? [];
  let at = tokens[0] === "<<" ? 1 : 0;
  const until = (end, read) => {
    const items = [];
    while (at < tokens.length && tokens[at] !== end) items.push(read());
    at++;
    return items;
  };
  const dictionary = () => new Map(until(">>", () => [tokens[at++].slice(1), value()]));
  const value = () => {
    const token = tokens[at++];
    if (token === "[") return until("]", value);
    return token === "<<" ? dictionary() : token;
  };
  return dictionary();
}

/** The value at the end of a path. A step is a key, or a list of the spellings of one. */
export function engineValue(root, ...path) {
  return path.reduce(
    (parent, step) =>
      [step]
        .flat()
        .map((key) => parent?.get?.(String(key)))
        .find(Boolean),
    root,
  );
}

export function engineString(token = "()") {
  const bytes = Buffer.from(token.slice(1, -1).replace(/\\(.)/gs, "$1"), "latin1");
  return bytes.subarray(2).swap16().toString("utf16le");
}
