// Writes expressions of a given sort. Unless faults are wanted, all are finite and every subscript is in range.
import { call } from "./functions.js";
import { namesOf, type Scope, type Sort, takesRisk } from "./scope.js";
import { ANGLES, INEXACT, QUOTIENTS, STEPS } from "./steps.js";

const NUMBERS = ["1", "0", "2", "0.5", "3", "(-1)", "0.25", "7", "(-2.5)", "0.1", "1e-3", "pi"];
const LIST_ENTRIES = ["1", "0", "-2", "1/4", "0.3", "5"];
const PITCHES = ["C3", "A3", "F#2", "Bb4", "C0", "H1"];

type Make = (scope: Scope, depth: number) => string;

/** A number that can be fed back for ever without growing. */
export function tame(scope: Scope, depth: number): string {
  const value = expression(scope, "number", depth);
  return scope.writing.choose.of([`(${value} % 7)`, `min(max(${value}, -4), 4)`, `(${value} % (-3.5))`]);
}

export function subscript(scope: Scope, list: string, depth: number): string {
  const value = expression(scope, "number", depth);
  if (takesRisk(scope)) return value;
  const whole = `floor(${value}) % ${list}:length`;
  return scope.writing.choose.of(["0", whole, `lifetime % ${list}:length`, `${whole} - 0.5`, `${list}:length - 1`]);
}

/** An entry of a list variable, if there is one. */
function entry(scope: Scope, sort: Sort, depth: number): (() => string) | false {
  const { choose } = scope.writing;
  const lists = namesOf(scope, sort);
  return (
    lists.length > 0 &&
    (() => {
      const list = choose.of(lists);
      return `${list}[${choose.oneIn(5) ? "?" : subscript(scope, list, depth)}]`;
    })
  );
}

function gridEntry(scope: Scope, depth: number): (() => string) | false {
  const grids = namesOf(scope, "grid");
  return (
    grids.length > 0 &&
    (() => {
      const grid = scope.writing.choose.of(grids);
      const row = `${grid}[${scope.writing.choose.of(["0", `lifetime % ${grid}:length`])}]`;
      return `${row}[${subscript(scope, row, depth)}]`;
    })
  );
}

function readOnlyNumbers({ writing: { kind } }: Scope): string[] {
  const own = { instrument: ["length", "selected_velocity"], dsp: ["length"], block: ["pass", "position"] };
  return ["lifetime", "(sample_rate / 44100)", "(tempo / 1e5)", ...own[kind ?? "instrument"]];
}

const LEAVES: Record<Sort, (scope: Scope) => string> = {
  number: (scope) => {
    const { choose } = scope.writing;
    return choose.way(
      () => choose.of(NUMBERS),
      () => choose.of(readOnlyNumbers(scope)),
      () => `(lifetime % ${choose.of([4, 7, 100, 2.5])})`,
      () => choose.of([...NUMBERS.slice(0, 3), "?(-1, 1)", "?(0, 5)"]),
    );
  },
  signal: (scope) => {
    const { choose, kind } = scope.writing;
    return choose.way(
      () => tame(scope, 0),
      () => `sin(${choose.of(["0.01", "0.3", "2.9", "0.0627"])} * lifetime)`,
      kind === "dsp" && (() => "input"),
      kind === "dsp" && (() => (choose.oneIn(4) ? choose.of(["input_left", "input_right"]) : "input")),
      kind === "instrument" && (() => "sin(lifetime * selected_pitch:frequency * 2 * pi / sample_rate)"),
    );
  },
  pitch: ({ writing: { choose, kind } }) => choose.of(kind === "instrument" ? ["selected_pitch", ...PITCHES] : PITCHES),
  boolean: ({ writing: { choose } }) => choose.of(["true", "(lifetime % 3 == 0)", "false", "(lifetime > 5)"]),
  string: ({ writing: { choose } }) => choose.of(['"a"', '"b"', '"a b"']),
  numbers: ({ writing: { choose } }) => `[ ${choose.several(1, 4, () => choose.of(LIST_ENTRIES)).join(" ")} ]`,
  pitches: ({ writing: { choose } }) => `[ ${choose.several(1, 3, () => choose.of(PITCHES)).join(" ")} ]`,
  grid: (scope) => `[ ${scope.writing.choose.several(1, 3, () => LEAVES.numbers(scope)).join(" ")} ]`,
};

const compoundNumber: Make = (scope, depth) => {
  const { choose, kind } = scope.writing;
  const of = (sort: Sort) => expression(scope, sort, depth);
  const divisor = () => (takesRisk(scope) ? of("number") : `(abs(${of("number")}) + 0.5)`);
  return choose.way(
    () => `(${of("number")} ${choose.of(["+", "-", "*"])} ${of("number")})`,
    () => `(${of("number")} ${choose.of(["/", "%"])} ${divisor()})`,
    entry(scope, "numbers", depth),
    entry(scope, "numbers", depth),
    gridEntry(scope, depth),
    () => `${choose.of(["floor", "ceil", "round", "abs", "sign", "-"])}(${of("number")})`,
    () => choose.of(STEPS)(choose.of(INEXACT)(choose.oneIn(2) ? "lifetime" : tame(scope, depth))),
    () => `${choose.of(["min", "max", "?"])}(${of("number")}, ${of("number")})`,
    () => `sqrt(${takesRisk(scope) ? of("number") : `abs(${of("number")})`})`,
    () => `(${of("pitch")}):${choose.of(["note", "octave"])}`,
    () => `(${of("pitch")} - ${of("pitch")})`,
    () => `(${of(choose.of(["numbers", "grid", "pitches"] as const))}):length`,
    kind === "instrument" && (() => `selected_wave${choose.of(["", ":left", ":right"])}[${of("number")}]`),
  );
};

const compoundSignal: Make = (scope, depth) => {
  const { choose } = scope.writing;
  const signal = () => expression(scope, "signal", depth);
  const small = () => `tanh(${signal()})`;
  return choose.way(
    () => `(${signal()} ${choose.of(["+", "-", "*"])} ${signal()})`,
    () => tame(scope, depth),
    () => `${choose.of(["sin", "cos", "tanh", "atan", "abs"])}(${signal()})`,
    () => choose.of(QUOTIENTS)(choose.of(ANGLES)),
    () => `${choose.of(["exp", "tan"])}(${small()})`,
    () => `${choose.of(["asin", "acos"])}(${small()} / 2)`,
    () => `${choose.of(["ln", "log2", "log10", "sqrt"])}(1 + abs(${signal()}))`,
    () => `atan2(${tame(scope, depth)}, ${tame(scope, depth)})`,
    () => choose.of([`(2 ^ ${small()})`, `(${small()} ^ 2)`, `(${small()} ^ 3)`, `((2 + ${small()}) ^ 1.5)`]),
    () => `${choose.of(["min", "max"])}(${signal()}, ${signal()})`,
    () => `((C2 + ${tame(scope, depth)}):frequency / 100)`,
  );
};

const compoundBoolean: Make = (scope, depth) => {
  const { choose } = scope.writing;
  const compare = (sorts: Sort[], operators: string[]) => {
    const sort = choose.of(sorts);
    return `(${expression(scope, sort, depth)} ${choose.of(operators)} ${expression(scope, sort, depth)})`;
  };
  return choose.way(
    () => compare(["number", "number", "pitch"], ["<", ">", "<=", ">=", "==", "!="]),
    () => compare(["boolean"], ["and", "or", "==", "!="]),
    () => `(not ${expression(scope, "boolean", depth)})`,
    () => compare(["string"], ["==", "!="]),
  );
};

function compoundList(sort: Sort, entrySort: Sort): Make {
  return (scope, depth) => {
    const { choose } = scope.writing;
    const list = () => expression(scope, sort, depth);
    const count = () => (takesRisk(scope) ? tame(scope, 0) : choose.of(["2", "1", "(1 + lifetime % 3)"]));
    return choose.way(
      () => `{ ${choose.several(1, 3, () => stored(scope, entrySort, depth)).join(", ")} }`,
      () => `(${list()} + ${list()})`,
      () => (choose.oneIn(2) ? `(${count()} * ${list()})` : `(${list()} * ${count()})`),
      sort === "numbers" && entry(scope, "grid", depth),
    );
  };
}

const COMPOUNDS: Record<Sort, Make> = {
  number: compoundNumber,
  signal: compoundSignal,
  boolean: compoundBoolean,
  pitch: (scope, depth) => {
    const { choose } = scope.writing;
    return choose.way(
      () => `(${expression(scope, "pitch", depth)} ${choose.of(["+", "-"])} ${tame(scope, depth)})`,
      () => `(${tame(scope, depth)} + ${expression(scope, "pitch", depth)})`,
      entry(scope, "pitches", depth),
    );
  },
  string: (scope) => LEAVES.string(scope),
  numbers: compoundList("numbers", "number"),
  pitches: compoundList("pitches", "pitch"),
  grid: compoundList("grid", "numbers"),
};

/** Bracketed where need be, so it can stand as any operand. */
export function expression(scope: Scope, sort: Sort, depth: number): string {
  const { choose } = scope.writing;
  const variables = namesOf(scope, sort);
  const variable = variables.length > 0 && (() => choose.of(variables));
  const leaf = () => choose.way(() => LEAVES[sort](scope), variable, variable);
  if (depth <= 0) return leaf();
  const inner = (wanted: Sort) => expression(scope, wanted, depth - 1);
  const compound = () => COMPOUNDS[sort](scope, depth - 1);
  return choose.way(
    leaf,
    compound,
    compound,
    compound,
    () => (choose.oneIn(2) ? `(if (${inner("boolean")}) ${inner(sort)} else ${inner(sort)})` : leaf()),
    scope.height > 0 && (() => call(scope, sort, depth - 1)),
  );
}

/** A value for a variable or a list to keep: it stays small however often it is fed back. */
export function stored(scope: Scope, sort: Sort, depth: number): string {
  if (sort === "number") return tame(scope, depth);
  return sort === "signal" ? `tanh(${expression(scope, sort, depth)})` : expression(scope, sort, depth);
}
