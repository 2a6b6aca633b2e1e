// Songs that are only syntactically right, with any white space and comments between any two tokens.
import fc from "fast-check";

type Words = fc.Arbitrary<string[]>;

const oneOf = (...words: string[]): Words => fc.constantFrom(...words).map((word) => [word]);
const sequence = (...parts: (Words | string)[]): Words =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? oneOf(part) : part))).map((all) => all.flat());
const maybe = (part: Words): Words => fc.option(part, { nil: [], freq: 2 });
const several = (part: Words, maxLength: number, separator: string[] = []): Words =>
  fc
    .array(part, { maxLength, size: "max" })
    .map((all) => all.flatMap((one, i) => (i > 0 ? [...separator, ...one] : one)));

const name = oneOf("a", "xs", "step", "søjle", "太鼓", "a_rather_long_name_for_a_variable_to_be_given");
const atom = fc.oneof(name, oneOf("1", "0.25", "1.", ".5", "1e-3", "C3", "F#2", "true", "rest", '"a // b"'));
const mark = oneOf(".", "-", "_", '"', "…", "-3", "1/32", "-1/2", "0~1", "-1/2~~xs", "|");
const operator = oneOf("+", "-", "*", "/", "%", "^", "and", "or");

const { expression, statement, row } = fc.letrec<Record<string, string[]>>((tie) => {
  const [expression, statement, entry] = [tie("expression"), tie("statement"), tie("entry")];
  const shallow = (depthIdentifier: string, maxDepth: number) => ({
    depthIdentifier,
    maxDepth,
    depthSize: "small" as const,
  });
  const shortList = (most: number) => sequence("[", several(entry, most), "]");
  const body = fc.oneof(statement, sequence("{", several(statement, 3), "}"));
  const call = sequence(name, "(", several(sequence(maybe(sequence(name, "=")), expression), 3, [","]), ")");
  return {
    entry: fc.oneof(
      shallow("entry", 2),
      fc.oneof(atom, mark),
      atom,
      mark,
      shortList(3),
      sequence("(", atom, several(entry, 2), ")"),
    ),
    expression: fc.oneof(
      shallow("expression", 3),
      atom,
      shortList(12),
      call,
      sequence(expression, operator, expression),
      sequence(oneOf("-", "+"), expression),
      sequence("(", maybe(oneOf("not")), expression, "<=", expression, ")"),
      sequence("(", atom, oneOf("~", "~~"), atom, ")"),
      sequence("{", several(expression, 4, [","]), "}"),
      sequence(name, "[", fc.oneof(expression, oneOf("?")), "]", maybe(sequence(":", name))),
      sequence("?", "(", expression, ",", expression, ")"),
      sequence("if", "(", expression, ")", atom, "else", expression),
    ),
    statement: fc.oneof(
      shallow("statement", 3),
      sequence(name, maybe(sequence("[", expression, "]")), oneOf("=", "-="), expression, ";"),
      sequence(oneOf("output", "tempo", "print", "return"), expression, ";"),
      sequence("route", "->", name, "->", call, ";"),
      sequence(oneOf("bus", "sidechain"), name, maybe(sequence("->", call)), ";"),
      sequence("swing", atom, maybe(sequence(",", expression)), ";"),
      sequence("meter", atom, "/", atom, ";"),
      sequence("addwave", name, '"kick.wav"', maybe(oneOf(";"))),
      oneOf(";"),
      sequence("if", "(", expression, ")", body, maybe(sequence("else", body))),
      sequence("while", "(", expression, ")", body),
      sequence("for", "(", name, "=", atom, "to", expression, ")", body),
    ),
    row: fc.oneof(shortList(5), sequence(shortList(40), maybe(sequence("*", atom))), expression),
  };
});

/** An empty word widens the gap that it stands in. */
const beats = (frames: number): Words =>
  fc
    .array(fc.oneof(atom, mark, atom, mark, sequence("(", atom, atom, ")")), { minLength: frames, maxLength: frames })
    .map((entries) => ["[", ...entries.flatMap((entry, frame) => (frame % 4 === 3 ? [...entry, ""] : entry)), "]"]);
const anyRow = fc.oneof(row, beats(8), beats(16), sequence(beats(8), "+", beats(8)));
const track = sequence(
  "select",
  anyRow,
  several(sequence(fc.oneof(oneOf("pitch", "velocity", "音量", "tempo"), sequence("->", name)), anyRow), 2),
);
const matrix = sequence("matrix", oneOf("1", "1/12", "xs"), "{", track, several(track, 2), "}", maybe(oneOf(";")));
const statements = several(statement, 3);
const sections = fc.oneof(statements, sequence("init:", statements, maybe(sequence("run:", statements))));
const parameters = sequence("(", several(sequence(name, maybe(sequence("=", expression))), 2, [","]), ")");
const definition = fc.oneof(
  sequence("block", name, maybe(sequence(":", name)), "{", sections, several(matrix, 2), "}", maybe(oneOf(";"))),
  sequence("block", name, "{", matrix, "}"),
  sequence("function", name, parameters, fc.oneof(sequence("=", expression, ";"), sequence("{", sections, "}"))),
  sequence("const", name, "=", expression, ";"),
  fc.integer({ min: 2, max: 24 }).chain((frames) => several(sequence("const", name, "=", beats(frames), ";"), 3)),
  sequence("include", '"kit.dim"', ";"),
);

const BREAKS = ["\n", "\n", "\n        ", "\n\n\n", "\t"];
const COMMENTS = [
  " // note #\n",
  "\n// note #\n",
  " // a #\n            // b\n",
  "\n\n    // note #\n\n",
  " /* note # */ ",
  "\n/* note #\n  more */ ",
];

/** A song is written mostly in one manner, or no line would ever be left whole. */
const gaps = fc
  .constantFrom(
    [" "],
    [...Array(40).fill(" "), ...BREAKS],
    [...Array(60).fill(" "), ...COMMENTS],
    [" ", ...BREAKS, ...COMMENTS],
  )
  .chain((manner) => fc.array(fc.constantFrom(...manner), { minLength: 97, maxLength: 97 }));

export const untidySong = fc
  .tuple(several(definition, 3), gaps)
  .map(([words, spaces]) =>
    ["", ...words].map((word, i) => word + spaces[i % spaces.length].replace("#", `${i}`)).join(""),
  );
