import { dateFromSerial, format, getFormatDateInfo, getFormatFromId, isDateFormat, type Token, tokenize } from "numfmt";
import { messageOf } from "../../../base/errors.js";
import { Memo } from "../../../base/memo.js";
import { chosenLocale, codedLocale, type Locale, libraryLocale } from "./locales.js";
import type { Cell } from "./sheet.js";

// A value as Excel shows it in a format.

export interface Shown {
  text: string;
  doubt?: string;
  /** Whether it is in the short date of a computer that we know nothing of. */
  isGuessedDate?: boolean;
}

/** A format in the terms of the library. */
interface Pattern extends Omit<Shown, "text"> {
  code: string;
  /** The library's name for its marks and words. */
  locale: string;
  isDate?: boolean;
  /** Whether it shows a day of the calendar, and not only hours. */
  hasCalendar?: boolean;
  hasEra?: boolean;
}

/** Excel's Short Date, alone or with a time. It follows each computer's settings, which the file does not record. */
const NEUTRAL_DATES: Record<number, string> = { 14: "yyyy-mm-dd", 22: "yyyy-mm-dd hh:mm" };
const CURRENCY_IDS = [5, 6, 7, 8, 42, 44];
const SYSTEM_CODES: Record<string, "sysdate" | "systime"> = {
  f800: "sysdate",
  "x-sysdate": "sysdate",
  f400: "systime",
  "x-systime": "systime",
};
/** In `[$€-407]`, a currency and a locale. Before a locale's number, or after its tag, come digits and a calendar. */
const LOCALE_CODE = /^([^-]*)(?:-(?:([\da-f]{1,4}?)??([\da-f]{3,4})|([^,]*)(?:,([\da-f]+))?))?$/i;
/** Those that a spreadsheet keeps of a number. */
const DIGITS = 15;
const DAYS_TO_1904 = 1462;
const LAST_DAY = 2_958_465;
/** The library's number for that order of a date's parts. */
const DAY_FIRST = 1;
const KEPT_PATTERNS = 4096;
const NEEDS_LOCALE = "differs from computer to computer. Name a locale (--locale)";

/** Those whose meaning depends on the language of Excel itself, such as Japanese or Thai dates. */
function isRegional(id: number): boolean {
  return (id >= 23 && id <= 36) || id >= 50;
}

/** What a token asks for that the library leaves out. */
function unfollowed({ type, value }: Token): string | undefined {
  if (type === "DBNUM") return "East Asian numerals";
  return type === "FILL" && value.trim() !== "" ? `"${value}" repeated across the cell` : undefined;
}

/** Whether a code's byte for digits and its byte for a calendar ask for no more than Western and Gregorian ones. */
function isWestern(hex: string = "0"): boolean {
  const code = Number.parseInt(hex, 16);
  return code >> 8 <= 1 && (code & 0x7f) <= 2;
}

function quoted(text: string): string {
  return text && `"${text.replaceAll('"', "")}"`;
}

function isEra({ type, value }: Token): boolean {
  return type === "DATETIME" && /^g/i.test(value);
}

/** A format with the Japanese era of one day, and its year, written out. The library has no eras. */
function withEra(code: string, serial: number): string {
  const [year, month, day] = dateFromSerial(serial);
  const partOf = (type: string, era: "narrow" | "long"): string => {
    const calendar = new Intl.DateTimeFormat("ja-JP-u-ca-japanese", { era, year: "numeric", timeZone: "UTC" });
    return calendar.formatToParts(Date.UTC(year, month - 1, day)).find((part) => part.type === type)?.value ?? "";
  };
  const [name, number] = [partOf("era", "long"), partOf("year", "long").replace("元", "1")];
  const written = (token: Token): string => {
    const { type, value, raw } = token;
    if (isEra(token)) return quoted([partOf("era", "narrow"), name[0]][value.length - 1] ?? name);
    return type === "DATETIME" && /^e/i.test(value) ? quoted(number.padStart(value.length, "0")) : raw;
  };
  return tokenize(code).map(written).join("");
}

/** Shows the cells of one workbook. */
export class Formats {
  private readonly chosen: Locale | undefined;
  private readonly marks: Locale;
  private readonly patterns = new Memo<Pattern>(KEPT_PATTERNS);

  constructor(
    locale: string | undefined,
    private readonly is1904: boolean = false,
  ) {
    this.chosen = locale === undefined ? undefined : chosenLocale(locale);
    this.marks = this.chosen ?? chosenLocale("en-US");
  }

  show({ value = "", format: given }: Cell): Shown {
    // In any language, so that a column can show or hide a layer.
    if (typeof value === "boolean") return { text: value ? "TRUE" : "FALSE" };
    // Only a section for text changes one.
    if (given === undefined || (typeof value === "string" && !/[@;]/.test(String(given))))
      return { text: String(value) };
    try {
      const pattern = this.patternFor(given);
      return typeof value === "string" ? { text: format(pattern.code, value) } : this.showNumber(value, pattern);
    } catch (error) {
      const text = typeof value === "string" ? value : this.general(value).text;
      return { text, doubt: `has the format ${given}, which cannot be followed: ${messageOf(error)}` };
    }
  }

  /** A narrow column shows a barcode as 4.00638E+12, which nobody wants in a picture. */
  private general(value: number): Shown {
    const text = format("General", value, { locale: libraryLocale(this.marks, this.marks, false) });
    if (!text.includes("E+")) return { text };
    const digits = String(Number(value.toPrecision(DIGITS))).replace(".", this.marks.data.decimal);
    const isCut = Math.abs(value) >= 10 ** DIGITS;
    return {
      text: digits,
      doubt: isCut ? `is a number of which a spreadsheet keeps only ${DIGITS} digits` : undefined,
    };
  }

  private showNumber(value: number, pattern: Pattern): Shown {
    const { code, locale, doubt, isDate } = pattern;
    if (/^(General|@|)$/i.test(code)) return { ...this.general(value), ...(doubt && { doubt }) };
    if (isDate) return this.showDate(value, pattern);
    const text = format(code, value, { locale, grouping: this.marks.grouping });
    // Spreadsheets disagree about these two.
    if (/0\.-/.test(code) && !Number.isInteger(value))
      return { text, doubt: `holds ${value}, which Excel rounds to ${text.trim()} and LibreOffice does not` };
    const bareMark = new RegExp(`(?<=\\d)[${this.marks.data.decimal}](?!\\d)`);
    if (!/[0#]\.#/.test(code) || !bareMark.test(text)) return { text, doubt };
    return { text: text.replace(bareMark, ""), doubt: `is written without the bare decimal mark of Excel's "${text}"` };
  }

  private showDate(value: number, { code, locale, doubt, isGuessedDate, hasCalendar, hasEra }: Pattern): Shown {
    const serial = this.is1904 && hasCalendar ? value + DAYS_TO_1904 : value;
    const isShowable = serial >= 0 && serial < LAST_DAY + 1;
    const text = format(hasEra && isShowable ? withEra(code, serial) : code, serial, { locale });
    return isShowable ? { text, doubt, isGuessedDate } : { text, doubt: "holds a date or time that Excel cannot show" };
  }

  private patternFor(given: string | number): Pattern {
    return this.patterns.get(`${typeof given}${given}`, () => {
      const pattern = this.patternOf(given);
      const { year, month, day } = getFormatDateInfo(pattern.code);
      return { ...pattern, isDate: isDateFormat(pattern.code), hasCalendar: year || month || day };
    });
  }

  private patternOf(given: string | number): Pattern {
    if (typeof given === "string") return this.translated(given);
    const { chosen } = this;
    if (!chosen && given in NEUTRAL_DATES) return { ...this.translated(NEUTRAL_DATES[given]), isGuessedDate: true };
    const code = getFormatFromId(given, chosen?.data);
    const pattern = { code, locale: libraryLocale(this.marks, this.marks, false) };
    if (isRegional(given))
      return { ...pattern, doubt: `has the built-in format ${given}, which depends on Excel's language` };
    const isSignGuessed = CURRENCY_IDS.includes(given) && (!chosen || code.includes("¤"));
    return isSignGuessed ? { ...pattern, doubt: `has a currency sign that ${NEEDS_LOCALE}` } : pattern;
  }

  /** A locale code gives a date its words, but the marks in a number stay those of the computer, as in Excel. */
  private translated(code: string): Pattern {
    const tokens = tokenize(code);
    const isDate = isDateFormat(code);
    const lacks = new Set(tokens.map(unfollowed));
    let words: Locale | undefined;
    for (const token of tokens.filter(({ type }) => type === "LOCALE")) {
      const [, currency = "", before, number, tag, after] = LOCALE_CODE.exec(token.value) ?? [];
      const system = SYSTEM_CODES[(number ?? tag ?? "").toLowerCase()];
      if (system) return this.systemPattern(system);
      if (!isWestern(before ?? after)) lacks.add("other digits or another calendar");
      const named = number === undefined ? tag?.replace(/-x-.*/i, "") : Number.parseInt(number, 16);
      if (isDate && named) words = codedLocale(named);
      if (isDate && named && !words) lacks.add("a language that we do not know");
      token.raw = quoted(currency);
    }
    // A bare slash in a date stands for the computer's separator. The date's language is the best guess at that.
    const { dateSep = "/", dateOrder } = (this.chosen ?? words)?.data.format ?? {};
    const isSeparator = ({ type }: Token): boolean => isDate && type === "SLASH";
    const hasEra = tokens.some(isEra) && (words ?? this.marks).tag.startsWith("ja");
    if (tokens.some(isEra) && !hasEra) lacks.add("the name of an era");
    const lack = [...lacks].find(Boolean);
    const isMisleading = dateOrder === DAY_FIRST && /(?<![y/])\bmm?\/d/i.test(code);
    const misleading = isMisleading ? `has the format ${code}, whose month may be taken for the day` : undefined;
    return {
      code: tokens.map((token) => (isSeparator(token) ? quoted(dateSep) : token.raw)).join(""),
      locale: libraryLocale(this.marks, words ?? this.marks, isDate && getFormatDateInfo(code).day),
      hasEra,
      doubt: lack ? `has the format ${code}, which is shown without ${lack}` : misleading,
    };
  }

  private systemPattern(kind: "sysdate" | "systime"): Pattern {
    const pattern = { code: this.marks.data[kind] as string, locale: libraryLocale(this.marks, this.marks, true) };
    const doubt = `has a ${kind === "sysdate" ? "long date" : "time"} that ${NEEDS_LOCALE}`;
    return this.chosen ? pattern : { ...pattern, doubt };
  }
}
