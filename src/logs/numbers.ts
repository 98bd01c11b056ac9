const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const NO_VALUE =
  /^(?:-*|[?.–—]|n[./]?a\.?|-?nan|nat|null|none|nil|unavailable|unknown|missing|-?inf(?:inity)?|#[\w/]+[!?]?|\\n)$/i;
/** What phones and loggers write for "no value": the ends of integer types, and rows of nines. */
const PLACEHOLDERS = new Set([
  -1,
  -200,
  -999,
  -9999,
  -32768,
  -2147483648,
  2147483647,
  268435455,
  4294967295,
  2 ** 63,
  68719476735,
]);

export type DecimalMark = "." | ",";

/** Whether a text is one of the usual ways to write "no value". */
export function isBlank(text: string): boolean {
  return text === "" || NO_VALUE.test(text);
}

export function isPlaceholder(value: number): boolean {
  return (value < 0 || value > 1e8) && PLACEHOLDERS.has(value);
}

/** A number as people and spreadsheets write it, or NaN. The file's decimal mark decides what "1,234" means. */
export function parseNumber(text: string, decimalMark: DecimalMark = "."): number {
  const length = text.length;
  if (length === 0) return Number.NaN;
  // Up to 15 digits are exact as an integer, so one division rounds them correctly.
  const first = text.charCodeAt(0) === 45 ? 1 : 0;
  const mark = decimalMark === "." ? 46 : 44;
  let digits = 0;
  let markAt = -1;
  for (let index = first; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48);
    else if (code === mark && markAt < 0) markAt = index;
    else return parseSpelledNumber(text, decimalMark);
  }
  const count = length - first - (markAt < 0 ? 0 : 1);
  if (count === 0) return Number.NaN;
  if (count > 15) return Number(decimalMark === "." ? text : text.replace(",", "."));
  const value = markAt < 0 ? digits : digits / POWERS_OF_TEN[length - 1 - markAt];
  return first === 0 ? value : 0 - value;
}

function parseSpelledNumber(text: string, decimalMark: DecimalMark): number {
  if (text.length > 40 || !/[\d０-９]/.test(text)) return Number.NaN;
  const bare = text
    .normalize("NFKC")
    .replace(/^'|^="|"$|\s*(?:dbm?|s|m|°)$/gi, "")
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
  const match = /^([+-]?)\s?([\d.,]*\d[.,]?)(e[+-]?\d+)?$/i.exec(bare);
  if (!match) return Number.NaN;
  const [, sign, digits, exponent = ""] = match;
  const grouped = /^[1-9]\d{0,2}([.,])\d{3}((?:\1\d{3})*)(?:(?!\1)[.,](\d*))?$/.exec(digits);
  const isGrouped = grouped && !exponent && (grouped[1] !== decimalMark || grouped[2] || grouped[3] !== undefined);
  const value = Number(sign + (isGrouped ? digits.replaceAll(grouped[1], "") : digits).replace(",", ".") + exponent);
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The mark that some numbers show to be decimal. `measures` never reach a thousand, so any mark in them is. */
export function findDecimalMark(measures: string[], others: string[], otherwise: DecimalMark): DecimalMark {
  let commas = 0;
  for (const text of measures) commas += /^\D?\d+,\d+\D*$/.test(text) ? 1 : /^\D?\d+\.\d+\D*$/.test(text) ? -1 : 0;
  for (const text of others) {
    const mark = /^-?(?:0([.,])\d+|\d{4,}([.,])\d+|\d+([.,])(?:\d\d?|\d{4,}))$/.exec(text)?.slice(1).join("");
    if (mark) commas += mark === "," ? 1 : -1;
  }
  return commas === 0 ? otherwise : commas > 0 ? "," : ".";
}
