// Values, and formats as spreadsheets store them. A number is that of a built-in format.

const PRICES = [19, 9.5, 1299.5, 1.005, 0, -24.99, 1234567.891];
const DATES = [46095, 46387.8125, 45296];
const TIMES = [0.8125, 0.3541666666666667, 0.000694444444444444];

const pairs = (values, ...formats) => formats.flatMap((format) => values.map((value) => [value, format]));

/** Those that every country uses. */
const COMMON = [
  ...pairs(PRICES, 0, 1, 2, 3, 4, "0.0", '0.00" EUR"', '"CHF" #,##0.00', "#,##0.00 zł", "#,##0.00\\ [$€-1]"),
  ...pairs(PRICES, "[$$-409]#,##0.00", "[$£-809]#,##0.00", "#,##0.00\\ [$€-407]", '0.00;-0.00;"free"', "#,##0;(#,##0)"),
  ...pairs([5, 0.75, 1250], 'General" kg"', '0.0" m²"', '"from "0', '0.0,"k"', "+0;-0;0", "0.##", "0.00E+00"),
  ...pairs([0.25, 0.125, -0.3, 1.5], 9, 10, "0.0%", '"-"0%', "0\\ %", '0%" off"'),
  ...pairs([1.5, 0.75, 2], "# ?/?", "# ?/4"),
  ...pairs(DATES, 14, "dd\\.mm\\.yyyy", "dd.mm.yyyy", "yyyy\\-mm\\-dd", "dddd"),
  ...pairs(DATES, "dd\\/mm\\/yyyy", "dd/mm/yyyy", "yyyy.mm.dd.", "yyyy\\-mm\\-dd\\ hh:mm"),
  ...pairs(DATES, "[$-409]mmmm\\ d\\,\\ yyyy;@", "[$-407]d\\.\\ mmmm\\ yyyy;@", "[$-40C]d\\ mmmm\\ yyyy;@"),
  ...pairs(TIMES, "hh:mm", "h:mm:ss", "[$-409]h:mm\\ AM/PM;@", "mm:ss"),
  ...pairs([1.5, 0.0625], "[h]:mm", '[m]" min"'),
  ...pairs([2125551234, 5551234], "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "000\\-000\\-0000", "\\+0"),
  ...pairs([42, 1067], "00000", '"SKU-"000000', "00\\-000"),
  ...pairs([4006381333931, 123456789012345], 0, 1, "0000\\ 0000\\ 0000\\ 0000"),
  ...pairs(["00123", "A-7"], 49, '"No. "@', "0.00"),
];

const NAMED_MONTHS = pairs(DATES, "d\\ mmmm\\ yyyy", "mmmm\\ yyyy", "d\\ mmm");

/** By locale, with the formats that its Excel offers. */
export const PAIRS = {
  "en-US": [
    ...COMMON,
    ...NAMED_MONTHS,
    ...pairs(PRICES, '"$"#,##0.00', '"$"#,##0_);[Red]\\("$"#,##0\\)', 37, 39),
    ...pairs(PRICES, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'),
    ...pairs(DATES, "m/d/yy;@", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "[$-409]d\\-mmm\\-yy;@", "ddd\\,\\ mmm\\ d"),
  ],
  "de-DE": [
    ...COMMON,
    ...NAMED_MONTHS,
    ...pairs(PRICES, "0.-"),
    ...pairs(TIMES, 'h.mm "Uhr"'),
    ...pairs(PRICES, '#,##0.00\\ "€"', '#,##0\\ "€";[Red]\\-#,##0\\ "€"'),
    ...pairs(PRICES, '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-'),
    ...pairs(DATES, "dd/mm/yy;@", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "[$-407]d/\\ mmmm\\ yyyy;@"),
  ],
  "fr-FR": [
    ...COMMON,
    ...NAMED_MONTHS,
    ...pairs(PRICES, '#,##0.00\\ "€"', "#,##0.00\\ [$€-40C]"),
    ...pairs([612345678, 145678901], '0#" "##" "##" "##" "##'),
    ...pairs(DATES, "dd/mm/yy;@", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "dddd\\ d\\ mmmm"),
    ...pairs(TIMES, 'h"h"mm'),
  ],
  "pl-PL": [
    ...COMMON,
    ...NAMED_MONTHS,
    ...pairs(PRICES, '#,##0.00\\ "zł"', "#,##0.00\\ [$zł-415]"),
    ...pairs([601234567], "000\\ 000\\ 000"),
    ...pairs(DATES, "[$-415]d\\ mmmm\\ yyyy;@", "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy"),
  ],
  "ja-JP": [
    ...COMMON,
    ...pairs(PRICES, '"¥"#,##0;"¥"\\-#,##0', '#,##0"円"', "[$¥-411]#,##0"),
    ...pairs(
      DATES,
      'yyyy"年"m"月"d"日";@',
      "yyyy年m月d日",
      'm"月"d"日"\\(aaa\\)',
      "yyyy/m/d;@",
      '[$-411]ggge"年"m"月"d"日";@',
    ),
    ...pairs(TIMES, 'h"時"mm"分";@'),
  ],
};

/** Where the two spreadsheets spell the same value otherwise, and we follow Excel. Each has its locale, format and text. */
export const AS_IN_EXCEL = [
  { locale: /de|fr/, format: /^(9|10)$/, ours: /^-?[\d,]+%$/, what: "no space before a built-in percent sign" },
  { locale: /de|fr|pl/, format: /^d\\ mmm$/, ours: /^\d+ (Mrz|janv|déc|sty|mar|gru)$/, what: "Excel's short months" },
  { locale: /de/, format: /^h\.mm/, ours: /^\d+\.\d\d Uhr$/, what: "a point in a time stays a point" },
  { locale: /pl/, format: /^14$|F800/, ours: /^\d+\.\d\d\.\d{4}$|^\p{L}+, [1-9]/u, what: "Windows's Polish dates" },
];
