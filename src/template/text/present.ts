import { SOFT_BREAK, type TextModel } from "../../text/model.js";
import { looksIn } from "../../text/runs.js";
import { taggedWords } from "./tags.js";

/** Words as a sheet gives them back: one kind of line end, and no spaces around them. */
export function asCell(words: string): string {
  return words.replaceAll(SOFT_BREAK, "\n").replace(/\r\n?/g, "\n").trim();
}

/** The cell that leaves a text as it is. */
export function presentCell(text: TextModel): { isStyled: boolean; cell: string } {
  const isStyled = looksIn(text).size > 1;
  return { isStyled, cell: asCell(isStyled ? taggedWords(text) : text.content) };
}
