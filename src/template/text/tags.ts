import { invalidParameters } from "../../base/errors.js";
import type { TextModel } from "../../text/model.js";
import { lookOf, looksIn, withRanges } from "../../text/runs.js";
import { type Origins, restyled } from "./keep-styles.js";

// A `styled:` cell: `Now <2>half price</2>`. A layer's styles are numbered as they first appear, and 1 needs no tag.

const TAG = /<(\/?)(\d+)>/;
const ENTITIES: Record<string, string> = { "&lt;": "<", "&amp;": "&" };

/** Only what would read as a tag, or as an escape, is escaped. */
function escaped(words: string): string {
  return words.replace(/&(?=lt;|amp;)/g, "&amp;").replace(/<(?=\/?\d+>)/g, "&lt;");
}

export function taggedWords(text: TextModel): string {
  const looks = [...looksIn(text).keys()];
  const parts: { number: number; words: string }[] = [];
  for (const { start, end, style } of withRanges(text.characters)) {
    const [words, last] = [text.content.slice(start, end), parts.at(-1)];
    const number = looks.indexOf(lookOf(style)) + 1 || last?.number || 1;
    if (last?.number === number) last.words += words;
    else if (words) parts.push({ number, words });
  }
  // Spaces and line ends stay outside the tags, where a translator looks for them.
  const tagged = ({ number, words }: (typeof parts)[number]): string =>
    escaped(words).replace(/[^\s\p{Cc}](.*[^\s\p{Cc}])?/su, (ink) =>
      number === 1 ? ink : `<${number}>${ink}</${number}>`,
    );
  return parts.map(tagged).join("");
}

export function withTaggedWords(text: TextModel, tagged: string): TextModel {
  const firstLetters = [...looksIn(text).values()];
  const [open, origins]: [number[], Origins] = [[], []];
  let content = "";
  for (const part of tagged.split(/(<\/?\d+>)/)) {
    const [tag, closes, digits] = TAG.exec(part) ?? [];
    const number = Number(digits);
    if (!tag) {
      content += part.replace(/&(lt|amp);/g, (entity) => ENTITIES[entity]);
      while (origins.length < content.length) origins.push(firstLetters[(open.at(-1) ?? 1) - 1] ?? 0);
    } else if (!(number >= 1 && number <= firstLetters.length)) {
      throw invalidParameters(`${tag} names no style: the text has the styles 1 to ${firstLetters.length}`);
    } else if (!closes) {
      open.push(number);
    } else if (open.pop() !== number) {
      throw invalidParameters(`${tag} closes no <${number}>`);
    }
  }
  if (open.length > 0) throw invalidParameters(`<${open[0]}> is never closed by </${open[0]}>`);
  return restyled(text, content, origins);
}
