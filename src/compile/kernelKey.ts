// Two requests with one key compile to the same kernel, whichever version of a song they come from.
import type { CheckedClass, Expression, Statement } from "../analysis/program.js";
import { memoised } from "../runtime/memo.js";
import { ClassValue, Wave } from "../runtime/values.js";
import type { KernelRequest, Target } from "./compileKernels.js";
import { Hash, identityOf } from "./hash.js";

export interface KernelKey {
  readonly hash: Hash;
  /** Whether the kernel suits other programs too. If not, it holds a file's samples or a number from its tables. */
  readonly isPortable: boolean;
}

const UNPORTABLE_KINDS: ReadonlySet<unknown> = new Set<(Expression | Statement)["kind"]>([
  "class",
  "configure",
  "print",
  "wave",
  "waveOf",
]);

/** Hashes all of a value but its places in the text. */
function keyOf(content: object): KernelKey {
  /** Functions and constants, each of which is hashed once. */
  const reached = new Map<unknown, number>();
  let isPortable = true;

  function simplify(this: unknown, name: string, value: unknown): unknown {
    if (name === "span") return undefined;
    if (typeof value === "number")
      return Number.isFinite(value) && !Object.is(value, -0) ? value : `${value} ${1 / value}`;
    if (typeof value === "string" && (name === "value" || Array.isArray(this))) isPortable = false;
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Set || value instanceof Map) return [...value];
    if (value instanceof Wave || value instanceof ClassValue || ("kind" in value && UNPORTABLE_KINDS.has(value.kind))) {
      isPortable = false;
      return { identity: identityOf(value) };
    }
    if (name !== "callee" && name !== "constant") return value;
    if (!reached.has(value)) reached.set(value, reached.size);
    return reached.get(value);
  }

  const hash = new Hash().addText(JSON.stringify(content, simplify));
  for (const definition of reached.keys()) hash.addText(JSON.stringify(definition, simplify));
  return { hash, isPortable };
}

const keyOfCode: (target: CheckedClass) => KernelKey = memoised(({ kind, variables, parameters, init, run }) =>
  keyOf({ kind, variables, parameters, init, run }),
);

export function kernelKeyOf(
  { target, streams, ...rest }: KernelRequest,
  { tables, memoryIsShared }: Target,
): KernelKey {
  const code = keyOfCode(target);
  const use = keyOf({ ...rest, streams: streams.join(), memoryIsShared, sampleRate: tables.world.sampleRate });
  return { hash: use.hash.addHash(code.hash), isPortable: code.isPortable && use.isPortable };
}
