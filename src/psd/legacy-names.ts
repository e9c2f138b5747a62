import { latin1Bytes } from "../../native-free-codecs/bytes.js";
import { Derived } from "../base/memo.js";
import { decodeAs } from "../base/text-files.js";
import { findBlock, type LayerRecord } from "./records.js";

// A layer without a Unicode name has only the bytes of its author's code page, and the file does not say which.

/** Each code page is known by its kana, or by the names that editors give new layers in its language. */
const TELLTALES: Record<string, RegExp> = {
  "utf-8": /./,
  gbk: /图层|背景|副本|形状/,
  big5: /圖層|背景|拷貝|形狀/,
  "euc-kr": /레이어|배경|그룹/,
  shift_jis: /[ぁ-ヿ]{2}|背景/,
  "windows-1251": /Слой|Фон|Группа|Шар/,
};
const WESTERN = "windows-1252";

const encodings = new Derived<readonly LayerRecord[], string | undefined>();

function isAscii(name: string): boolean {
  return !/[\x80-\xff]/.test(name);
}

function decoded(name: string, encoding: string): string | undefined {
  try {
    return decodeAs(latin1Bytes(name), encoding);
  } catch {
    return undefined;
  }
}

function guessEncoding(records: readonly LayerRecord[]): string | undefined {
  const names = records
    .filter(({ legacyName, blocks }) => !isAscii(legacyName) && !findBlock(blocks, "luni"))
    .map(({ legacyName }) => legacyName);
  if (names.length === 0) return undefined;
  const fits = ([encoding, telltale]: [string, RegExp]): boolean => {
    const texts = names.map((name) => decoded(name, encoding));
    return texts.every((text) => text !== undefined) && texts.some((text) => telltale.test(text));
  };
  return Object.entries(TELLTALES).find(fits)?.[0] ?? WESTERN;
}

/** The likeliest code page of a file's layer names; undefined if every name is Unicode or ASCII. */
export function legacyEncodingOf(records: readonly LayerRecord[]): string | undefined {
  return encodings.get(records, () => guessEncoding(records));
}

/** The name of a record that has no Unicode one. `records` are all those of its file. */
export function legacyNameOf({ legacyName }: LayerRecord, records: readonly LayerRecord[]): string {
  return isAscii(legacyName) ? legacyName : (decoded(legacyName, legacyEncodingOf(records) ?? WESTERN) ?? legacyName);
}
