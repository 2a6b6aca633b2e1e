// Writes functions as calls need them: short ones, ones with statements, recursive ones and unit generators.
import { expression, stored } from "./expressions.js";
import { freshName, type Scope, type Signature, SORTS, type Sort, takesRisk } from "./scope.js";
import { declaration, statements } from "./statements.js";

const DEFAULTS: Partial<Record<Sort, string>> = { number: "0.5", pitch: "D2", boolean: "true", numbers: "[ 3 1 ]" };

function define(caller: Scope, result: Sort): Signature {
  const { writing } = caller;
  const { choose } = writing;
  const name = freshName(caller, "f");
  const form = choose.of(["short", "long", "recursive", ...(caller.mayHaveState ? ["generator", "generator"] : [])]);
  const parameters = choose
    .several(0, 2, () => choose.of(SORTS))
    .map((sort) => ({ name: freshName(caller, "a"), sort, optional: sort in DEFAULTS && choose.oneIn(3) }))
    .sort((a, b) => Number(a.optional) - Number(b.optional));
  const mayHaveState = caller.mayHaveState && form !== "recursive";
  const variables = parameters.map(({ name, sort }) => ({ name, sort, writable: true }));
  const scope: Scope = { writing, variables, height: caller.height - 1, mayHaveState, returns: result, loops: 0 };
  const written = parameters.map(({ name, sort, optional }) => (optional ? `${name} = ${DEFAULTS[sort]}` : name));
  const ending = () => {
    const last = `return ${stored(scope, result, 2)};`;
    return takesRisk(scope) ? `if (${expression(scope, "boolean", 1)}) ${last}` : last;
  };

  let body: string;
  if (form === "short") body = `= ${stored(scope, result, 2)};`;
  else if (form === "long") body = `{ ${statements(scope, 1)} ${ending()} }`;
  else if (form === "generator") {
    const init = choose.several(1, 2, () => declaration(scope)).join(" ");
    body = `{ init: ${init} run: ${statements(scope, 1)} ${ending()} }`;
  } else {
    written.push(`depth = ${1 + choose.below(3)}`);
    const base = `if (depth < 1) return ${stored(scope, result, 1)};`;
    const again = `${name}(${[...parameters.map(({ sort }) => stored(scope, sort, 0)), "depth - 1"].join(", ")})`;
    const inner = freshName(scope, "v");
    variables.push({ name: inner, sort: result, writable: true });
    body = `{ ${base} ${inner} = ${again}; ${ending()} }`;
  }
  writing.definitions.push(`function ${name}(${written.join(", ")}) ${body}`);
  const signature = { name, result, parameters, hasState: mayHaveState, height: caller.height };
  writing.functions.push(signature);
  return signature;
}

export function call(scope: Scope, result: Sort, depth: number): string {
  const { choose, functions } = scope.writing;
  const known = functions.filter(
    (each) => each.result === result && each.height <= scope.height && (scope.mayHaveState || !each.hasState),
  );
  const { name, parameters } = known.length > 0 && !choose.oneIn(3) ? choose.of(known) : define(scope, result);
  const given = parameters.filter(({ optional }) => !optional || choose.oneIn(2));
  const byName = choose.oneIn(3) || given.some((parameter, index) => parameter !== parameters[index]);
  const written = (byName ? given.reverse() : given).map(
    (parameter) => `${byName ? `${parameter.name} = ` : ""}${stored(scope, parameter.sort, depth)}`,
  );
  return `${name}(${written.join(", ")})`;
}
