import { addLocale, getLocale, type LocaleData, listLocales, type MonthNames } from "numfmt";
import { invalidParameters } from "../../../base/errors.js";

// How a country writes numbers and dates. The library has Excel's own tables for most; Node's fill in the rest.

export interface Locale {
  /** Such as `de-DE`. */
  tag: string;
  data: LocaleData;
  /** The sizes of the last group of digits and of the others. */
  grouping: [number, number];
}

/** Those whose main country the library files under the language alone, and so cannot be told by their tag. */
function isMainCountry({ language, region }: Intl.Locale): boolean {
  return !region || region === (language === "pt" ? "PT" : new Intl.Locale(language).maximize().region);
}

function dateNames(tag: string, unit: "month" | "weekday", options: Intl.DateTimeFormatOptions): string[] {
  const format = new Intl.DateTimeFormat(tag, { ...options, timeZone: "UTC", calendar: "gregory" });
  // 2023 began on a Sunday.
  const dateOf = (i: number): number => (unit === "month" ? Date.UTC(2023, i, 1) : Date.UTC(2023, 0, 1 + i));
  const nameOf = (i: number): string => format.formatToParts(dateOf(i)).find(({ type }) => type === unit)?.value ?? "";
  return Array.from({ length: unit === "month" ? 12 : 7 }, (_, i) => nameOf(i));
}

function namesFromNode(tag: string): Partial<LocaleData> {
  return {
    mmmm: dateNames(tag, "month", { month: "long" }),
    mmm: dateNames(tag, "month", { month: "short" }),
    dddd: dateNames(tag, "weekday", { weekday: "long" }),
    ddd: dateNames(tag, "weekday", { weekday: "short" }),
  } as Partial<LocaleData>;
}

function marksFromNode(tag: string, base: LocaleData | undefined): Partial<LocaleData> {
  const number = new Intl.NumberFormat(tag, { numberingSystem: "latn" }).formatToParts(1234567.5);
  const markOf = (wanted: string): string => number.find(({ type }) => type === wanted)?.value ?? "";
  const date = new Intl.DateTimeFormat(tag, { calendar: "gregory", numberingSystem: "latn" }).formatToParts(0);
  const dateOrder = ["month", "day", "year"].indexOf(date[0].type) as 0 | 1 | 2;
  const dateSep = /[./-]/.exec(date[1].value)?.[0] ?? "/";
  return {
    decimal: markOf("decimal"),
    // Few fonts have the narrow space.
    group: markOf("group").replace("\u202f", "\u00a0"),
    currency: "¤",
    format: { ...base?.format, dateOrder, dateSep, shortDateSep: dateSep, padDd: true, padMm: true },
  };
}

function groupingOf(tag: string): [number, number] {
  const groups = new Intl.NumberFormat(tag).formatToParts(1e9).filter(({ type }) => type === "integer");
  return [3, groups.at(-2)?.value.length ?? 3];
}

function parsed(given: string): Intl.Locale | undefined {
  try {
    const locale = new Intl.Locale(given.replace("_", "-"));
    return Intl.DateTimeFormat.supportedLocalesOf(locale.baseName).length > 0 ? locale : undefined;
  } catch {
    return undefined;
  }
}

function localeOfTag(given: string): Locale | undefined {
  const locale = parsed(given);
  if (!locale) return undefined;
  const tag = [locale.language, locale.region].filter(Boolean).join("-");
  const base = getLocale(tag);
  const isKnown = base && (listLocales().includes(tag) || isMainCountry(locale));
  const data = isKnown
    ? base
    : { ...(base ?? { ...getLocale("en"), ...namesFromNode(tag) }), ...marksFromNode(tag, base) };
  return { tag, data: data as LocaleData, grouping: groupingOf(tag) };
}

/** That of the option `locale`. */
export function chosenLocale(given: string): Locale {
  const locale = localeOfTag(given);
  if (!locale)
    throw invalidParameters(`locale: expected a language and country such as de-DE, got ${JSON.stringify(given)}`);
  return locale;
}

/** That of a code in a format: a tag, or Windows's number for it. */
export function codedLocale(code: string | number): Locale | undefined {
  if (typeof code === "string") return localeOfTag(code);
  // The low ten bits are the language, and the first country of each has the number 1 above them.
  const data = getLocale(code) ?? getLocale(0x400 | (code & 0x3ff));
  const tag = listLocales().find((each) => data && getLocale(each) === data);
  return tag ? localeOfTag(tag) : undefined;
}

/** Polish, Russian and others inflect a month that follows a day. */
function monthsAfterDay({ tag, data }: Locale): MonthNames {
  const [alone, afterDay] = [undefined, "numeric" as const].map((day) =>
    dateNames(tag, "month", { month: "long", day }),
  );
  const isInflected = /^\p{L}+$/u.test(afterDay[0]) && alone[0].toLowerCase() !== afterDay[0].toLowerCase();
  return isInflected ? (afterDay as MonthNames) : data.mmmm;
}

/** A name under which the library formats with the marks of one locale and the words of another. */
export function libraryLocale(marks: Locale, words: Locale, hasDay: boolean): string {
  const name = `x${marks.tag}x${words.tag}x${Number(hasDay)}`.replaceAll("-", "");
  if (getLocale(name)) return name;
  const { decimal, group } = marks.data;
  addLocale({ ...words.data, decimal, group, mmmm: hasDay ? monthsAfterDay(words) : words.data.mmmm }, name);
  return name;
}
