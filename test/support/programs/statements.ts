// Writes statements. Every loop ends after a few iterations, and no list grows without bound.
import { expression, stored, subscript, tame } from "./expressions.js";
import { freshName, namesOf, type Scope, SORTS, type Sort, takesRisk } from "./scope.js";

const SHORT_LISTS = { numbers: "[ 2 1 ]", pitches: "[ E2 ]", grid: "[ [ 1 ] [ 2 3 ] ]" } as const;
const ENTRY_SORTS = { numbers: "number", pitches: "pitch", grid: "numbers" } as const;
type ListSort = keyof typeof SHORT_LISTS;

const isList = (sort: Sort): sort is ListSort => sort in SHORT_LISTS;

function keptShort(name: string, sort: Sort): string {
  if (!isList(sort)) return "";
  const rows = sort === "grid" ? ` for (row in ${name}) if (row:length > 24) ${name} = ${SHORT_LISTS.grid};` : "";
  return ` if (${name}:length > 24) ${name} = ${SHORT_LISTS[sort]};${rows}`;
}

export function declaration(scope: Scope): string {
  const { choose } = scope.writing;
  const sort = choose.of(SORTS);
  const name = freshName(scope, "v");
  const isDelayLine = sort === "numbers" && choose.oneIn(3);
  const value = isDelayLine ? `[ 0 ] * ${choose.of([3, 17, 200])}` : stored(scope, sort, 2);
  scope.variables.push({ name, sort, writable: true });
  return `${name} = ${value};`;
}

function listChange(scope: Scope, name: string, sort: ListSort): string {
  const { choose } = scope.writing;
  const entry = () => stored(scope, ENTRY_SORTS[sort], 1);
  const delayed = `${name}[lifetime % ${name}:length]`;
  const change = choose.way(
    () => `${name}[${subscript(scope, name, 1)}] = ${entry()};`,
    () => `if (${name}:length < 20) ${name}[${name}:length${takesRisk(scope) ? " + 1" : ""}] = ${entry()};`,
    () => `if (${name}:length < 20) ${name} ${choose.of(["+=", `= ${name} +`])} ${expression(scope, sort, 1)};`,
    () => `if (${name}:length < 5) ${name} *= 2;`,
    sort === "numbers" && (() => `${delayed} = ${entry()} + 0.5 * ${delayed};`),
    sort === "numbers" && (() => `${name}[${subscript(scope, name, 1)}] ${choose.of(["+=", "-="])} ${entry()};`),
    sort === "grid" && (() => `${name}[0][${subscript(scope, `${name}[0]`, 1)}] = ${tame(scope, 1)};`),
    sort === "grid" && (() => `if (${name}[0]:length < 9) ${name}[0] += { ${tame(scope, 1)} };`),
  );
  return sort === "grid" ? change + keptShort(name, sort) : change;
}

function assignment(scope: Scope): string {
  const { choose } = scope.writing;
  const writable = scope.variables.filter((variable) => variable.writable);
  if (writable.length === 0) return declaration(scope);
  const { name, sort } = choose.of(writable);
  if (isList(sort) && !choose.oneIn(4)) return listChange(scope, name, sort);
  // A signal's errors must die away, so it feeds back only through a leaky sum of signals that have no memory.
  const forgetful = { ...scope, height: 0, variables: scope.variables.filter((each) => each.sort !== "signal") };
  if (sort === "signal") return `${name} += (${stored(forgetful, sort, 2)} - ${name}) * 0.25;`;
  if (sort === "number" && choose.oneIn(2)) {
    return `${name} ${choose.of(["+=", "-=", "*="])} ${tame(scope, 1)}; ${name} ${choose.of(["%= 5", "/= 8"])};`;
  }
  return `${name} = ${stored(scope, sort, 2)};${keptShort(name, sort)}`;
}

function block(scope: Scope, depth: number, added: Scope["variables"] = [], loops = scope.loops): string {
  return statements({ ...scope, variables: [...scope.variables, ...added], loops }, depth - 1);
}

function loop(scope: Scope, depth: number): string {
  const { choose } = scope.writing;
  const name = freshName(scope, "i");
  const body = (sort: Sort) => block(scope, depth, [{ name, sort, writable: false }], scope.loops + 1);
  const bound = () => choose.of(["2", "lifetime % 4", `abs(${tame(scope, 1)}) / 2`]);
  const step = () => (takesRisk(scope) ? "lifetime % 5 - 4" : choose.of(["-1", "-0.75", "-2"]));
  return choose.way(
    () => `for (${name} = 0 to ${bound()}) { ${body("number")} }`,
    () => `for (${name} = ${bound()} to -1 step ${step()}) { ${body("number")} }`,
    () => {
      const sort = choose.of(["numbers", "pitches", "grid"] as const);
      const [list, count] = [expression(scope, sort, 1), freshName(scope, "n")];
      const guard = `${count} += 1; if (${count} > 4) break;`;
      return `${count} = 0; for (${name} in ${list}) { ${guard} ${body(ENTRY_SORTS[sort])} }`;
    },
    () => {
      const condition = `${name} < 3 and ${expression(scope, "boolean", 1)}`;
      return `${name} = 0; while (${condition}) { ${name} += 1; ${body("number")} }`;
    },
  );
}

export function output(scope: Scope): string {
  const { choose, isStereo } = scope.writing;
  const side = () => {
    const soFar = choose.oneIn(3) ? `${choose.of(["output", "output", "output_left", "output_right"])} / 2 + ` : "";
    return soFar + expression(scope, "signal", 2);
  };
  return isStereo && !choose.oneIn(4) ? `output ${side()}, ${side()};` : `output ${side()};`;
}

/** A variable whose first assignment may be skipped, and which then keeps its last value. */
function skippedDeclaration(scope: Scope): string {
  const sort = scope.writing.choose.of(["number", "boolean", "pitch", "string"] as const);
  const name = freshName(scope, "v");
  const text = `if (${expression(scope, "boolean", 1)}) { ${name} = ${stored(scope, sort, 1)}; }`;
  scope.variables.push({ name, sort, writable: true });
  return text;
}

function statement(scope: Scope, depth: number): string {
  const { choose, kind, stateless } = scope.writing;
  const { returns } = scope;
  const condition = () => expression(scope, "boolean", 2);
  const orElse = () => (choose.oneIn(2) ? ` else { ${block(scope, depth)} }` : "");
  const assign = () => assignment(scope);
  return choose.way(
    () => declaration(scope),
    assign,
    assign,
    namesOf(scope, "numbers", true).length > 0 &&
      (() => listChange(scope, choose.of(namesOf(scope, "numbers", true)), "numbers")),
    depth > 0 && (() => `if (${condition()}) { ${block(scope, depth)} }${orElse()}`),
    depth > 0 && (() => loop(scope, depth)),
    scope.loops > 0 && (() => `if (${condition()}) { break; }`),
    returns !== undefined && (() => `if (${condition()}) { return ${stored(scope, returns, 1)}; }`),
    returns === undefined && kind !== "block" && (() => output(scope)),
    !stateless && (() => skippedDeclaration(scope)),
  );
}

/** What they declare outside braces is added to `scope`. */
export function statements(scope: Scope, depth: number, most = 3): string {
  return scope.writing.choose.several(1, most, () => statement(scope, depth)).join("\n");
}
