// The words of the language, and what makes a name.

export const CLASS_WORDS: readonly string[] = ["instrument", "block", "dsp"];
export const DEFINITION_WORDS: readonly string[] = [...CLASS_WORDS, "function", "const", "include"];

/** Words that start a statement. */
export const STATEMENT_WORDS: readonly string[] =
  "if while for break return print output tempo route addwave param".split(" ");

/** No variable, class, function or constant can have one of these names. */
export const RESERVED_WORDS: readonly string[] = [
  ...DEFINITION_WORDS,
  ...STATEMENT_WORDS,
  ..."else default matrix select and or not true false rest hold keep sin cos".split(" "),
];

/** These start a statement too, unless it is an assignment or a call. */
export const UNRESERVED_STATEMENT_WORDS: readonly string[] = ["tail", "bus", "sidechain", "swing", "meter"];

/** Words with a meaning in one place, which are ordinary names everywhere else. */
export const CONTEXTUAL_WORDS: readonly string[] = ["init", "run", "to", "step", "in", ...UNRESERVED_STATEMENT_WORDS];

/** What may follow the `:` after a pitch or a list. */
export const PROPERTY_WORDS: readonly string[] = ["note", "octave", "frequency", "length", "left", "right"];

/** Whether a song can give this name to something. */
export function isName(text: string): boolean {
  const wellFormed = /^[\p{Ll}\p{Lo}\p{Lm}][\p{L}\p{M}\p{Nd}_]*$/u.test(text);
  return wellFormed && !RESERVED_WORDS.includes(text);
}
