// Random well-typed songs that reach all of the language that instruments, DSPs and blocks can run.
import fc from "fast-check";
import { Choices } from "./programs/choices.js";
import { expression, tame } from "./programs/expressions.js";
import { namesOf, type ProgramOptions, type Scope, type Writing } from "./programs/scope.js";
import { declaration, output, statements } from "./programs/statements.js";

export type { ProgramOptions };

const PARAMETERS = [
  { name: "amount", sort: "number", value: "0.5" },
  { name: "root", sort: "pitch", value: "G2" },
  { name: "table", sort: "numbers", value: "[ 1 -1 1/2 ]" },
] as const;

/** The lines that end the run section: they make its variables heard. */
function ending(scope: Scope): string {
  const { choose, kind, isStereo } = scope.writing;
  const heard = [
    ...namesOf(scope, "number"),
    ...namesOf(scope, "signal"),
    ...namesOf(scope, "numbers").map((list) => `${list}[lifetime % ${list}:length]`),
    ...namesOf(scope, "grid").map((grid) => `${grid}[0][0] + ${grid}:length`),
    ...namesOf(scope, "pitch").map((pitch) => `sin(${pitch} - C0)`),
    ...namesOf(scope, "boolean").map((flag) => `(if (${flag}) 1 else 0)`),
  ];
  if (kind === "block") {
    const tempo = choose.oneIn(3) ? `tempo tempo * (1 + abs(${tame(scope, 1)}) / 8);` : "";
    const entries = [expression(scope, "number", 2), ...heard.filter(() => choose.oneIn(2))].slice(0, 4);
    return `${tempo}\nmatrix 1/4 { select [ source ] velocity { ${entries.join(", ")} } }`;
  }
  const sum = `(${heard.join(" + ")}) / 8`;
  return `${output(scope)}\noutput ${isStereo ? `output_left + ${sum}, output_right` : `output + ${sum}`};`;
}

function classText(writing: Writing): string {
  const { choose, kind, stateless } = writing;
  const variables = PARAMETERS.map(({ name, sort }) => ({ name, sort, writable: true }));
  const scope: Scope = { writing, variables, height: 2, mayHaveState: !stateless, loops: 0 };
  const parameters = PARAMETERS.map(({ name, value }) => `param ${name} = ${value};`).join(" ");
  const tail = kind !== "block" && choose.oneIn(3) ? `tail ${1 + choose.below(40)} / sample_rate;` : "";
  const init = [...choose.several(0, 3, () => declaration(scope)), choose.oneIn(3) ? statements(scope, 1) : ""];
  if (stateless) scope.variables = scope.variables.map((variable) => ({ ...variable, writable: false }));
  const run = `${statements(scope, 2, 5)}\n${ending(scope)}`;
  return `${kind} test\n{\ninit:\n${parameters} ${tail}\n${init.join("\n")}\nrun:\n${run}\n}`;
}

/** A whole note is 256 samples at 44,100 Hz, or 16 for a block. */
function mainText({ choose, kind }: Writing): string {
  const source = `instrument source { output ${choose.of(["(lifetime % 9 - 4) / 4", "?(-1, 1)", "1, lifetime % 2"])}; }`;
  if (kind === "block") {
    return `${source}\nblock main { tempo 661500; matrix 3 { select [ test - test ] amount [ 1 1 2 ] } }`;
  }
  if (kind === "dsp") {
    const route = choose.of(["test", "test(amount = 3, table = [ 2 ])", "test -> test(root = A1)"]);
    return `${source}\nblock main { tempo 41343.75; route -> ${route}; matrix 1/3 { select [ source . source ] } }`;
  }
  const rows = choose.of([
    "select [ test - ] pitch [ A3 - ]",
    "select [ test test test ] pitch [ C3 [ E3 G3 B3 ] D1 ] velocity [ 1 0.5 ] amount [ 2 -1 0.25 ]",
    "select [ test - - ] pitch [ [ C3 G3 ] D3 [ E3 A3 ] ] amount [ 1 - 3 ] root [ C1 D1 ]",
    "select [ test - ] pitch [ [ C1 D1 E1 F1 G1 A1 B1 C2 D2 ] - ] table [ [ 4 2 ] [ 1 ] ]",
  ]);
  const matrix = `matrix ${choose.of(["1/4", "[ 1/3 1/50 ]", "1"])} { ${rows} wave [ w ] }`;
  return `block main { tempo 41343.75; w = [ 0.5 -0.25 1 0.125 ]; ${matrix} }`;
}

function songText(tape: readonly number[], options: ProgramOptions): string {
  const choose = new Choices(tape);
  const kind = options.kind ?? choose.of(["instrument", "dsp"] as const);
  const isStereo = choose.oneIn(3);
  const writing: Writing = { ...options, kind, choose, functions: [], definitions: [], names: 0, isStereo };
  const main = mainText(writing);
  const tested = classText(writing);
  return [tested, ...writing.definitions, main].join("\n");
}

/**
 * The text of a song of at most some hundreds of samples, whose `main` plays a random class called `test`: an
 * instrument or a DSP unless `kind` says which. Branches and subscripts never depend on a signal that is fed back, so
 * the kernels must take the ones that the evaluator takes. To be given to `scoreOf`.
 */
export function randomSong(options: ProgramOptions = {}): fc.Arbitrary<string> {
  const tape = fc.array(fc.noBias(fc.nat(99_999)), { maxLength: 900, size: "max" });
  return tape.map((choices) => songText(choices, options));
}
