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

/** A number for each name of a field, which is quicker to hash than its letters. */
const fieldNumbers: Map<string, number> = new Map();

function numberOfField(name: string): number {
  const number = fieldNumbers.get(name) ?? fieldNumbers.size;
  if (number === fieldNumbers.size) fieldNumbers.set(name, number);
  return number;
}

enum Mark {
  number = -1,
  text = -2,
  truth = -3,
  nothing = -4,
  list = -5,
  identity = -6,
  reference = -7,
  end = -8,
}

/** Hashes all of a value but its places in the text, and the functions and constants that it refers to. */
class Digest {
  readonly hash: Hash = new Hash();
  /** Those, each time that one is met. */
  readonly references: object[] = [];
  isPortable: boolean = true;

  constructor(content: object) {
    this.addObject(content);
  }

  /** `name` is that of its field, and is absent in a list. */
  private add(value: unknown, name?: string): void {
    const { hash } = this;
    if (typeof value === "number") hash.addWord(Mark.number).add(value);
    else if (typeof value === "boolean") hash.addWord(Mark.truth).addWord(Number(value));
    else if (typeof value === "string") {
      if (name === undefined || name === "value") this.isPortable = false;
      hash.addWord(Mark.text).addText(value);
    } else if (typeof value !== "object" || value === null) hash.addWord(Mark.nothing);
    else if (name !== "callee" && name !== "constant") this.addObject(value);
    else {
      hash.addWord(Mark.reference);
      this.references.push(value);
    }
  }

  private addObject(value: object): void {
    const { hash } = this;
    if (Array.isArray(value)) {
      hash.addWord(Mark.list);
      for (let index = 0; index < value.length; index++) this.add(value[index]);
    } else if (value instanceof Set || value instanceof Map) this.addObject([...value]);
    else if (
      value instanceof Wave ||
      value instanceof ClassValue ||
      ("kind" in value && UNPORTABLE_KINDS.has(value.kind))
    ) {
      this.isPortable = false;
      hash.addWord(Mark.identity).add(identityOf(value));
    } else {
      for (const name in value) {
        if (name === "span") continue;
        hash.addWord(numberOfField(name));
        this.add((value as Record<string, unknown>)[name], name);
      }
    }
    hash.addWord(Mark.end);
  }
}

/** Many classes call the same functions. */
const digestOfDefinition: (definition: object) => Digest = memoised((definition) => new Digest(definition));

function keyOf(content: object): KernelKey {
  const hash = new Hash();
  const digests = [new Digest(content)];
  const numbers = new Map<object, number>();
  // The list grows as one definition reaches another.
  for (const digest of digests) {
    hash.addHash(digest.hash);
    for (const definition of digest.references) {
      if (!numbers.has(definition)) numbers.set(definition, digests.push(digestOfDefinition(definition)));
      hash.addWord(numbers.get(definition) as number);
    }
  }
  return { hash, isPortable: digests.every(({ isPortable }) => isPortable) };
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
