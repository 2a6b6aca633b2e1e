// Two requests with one fingerprint compile to the same kernel, whichever version of a song they come from.
import type { Expression, Statement } from "../analysis/program.js";
import { ClassValue, Wave } from "../runtime/values.js";
import type { KernelRequest } from "./compileKernels.js";

/** These compile to numbers that one render has given out, or to what a file held. */
const PASSING: ReadonlySet<unknown> = new Set<(Expression | Statement)["kind"]>([
  "class",
  "configure",
  "print",
  "wave",
  "waveOf",
]);

function isPassing(value: object): boolean {
  return value instanceof Wave || value instanceof ClassValue || ("kind" in value && PASSING.has(value.kind));
}

/** All of the request but its places in the text. Absent if its kernel is good for one render only. */
export function fingerprintOf({ target, sliding, ...rest }: KernelRequest): string | undefined {
  /** Functions and constants, each of which is written once. */
  const reached = new Map<unknown, number>();
  let isLasting = true;

  function simplify(this: unknown, key: string, value: unknown): unknown {
    if (key === "span" || !isLasting) return undefined;
    if (typeof value === "number")
      return Number.isFinite(value) && !Object.is(value, -0) ? value : `${value} ${1 / value}`;
    if (typeof value === "string") isLasting = key !== "value" && !Array.isArray(this);
    if (typeof value !== "object" || value === null) return value;
    isLasting = !isPassing(value);
    if (key !== "callee" && key !== "constant") return value;
    if (!reached.has(value)) reached.set(value, reached.size);
    return reached.get(value);
  }

  const { kind, variables, parameters, init, run } = target;
  let text = JSON.stringify({ ...rest, sliding: [...sliding], kind, variables, parameters, init, run }, simplify);
  for (const definition of reached.keys()) text += JSON.stringify(definition, simplify);
  return isLasting ? text : undefined;
}
