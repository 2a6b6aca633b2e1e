// Gives the things of another language names that DIMHCS accepts, and that clash with nothing.
import { BUILT_IN_ROWS } from "../../analysis/builtIns.js";
import { BUILT_IN_FUNCTIONS } from "../../builtins/functions.js";
import { isReadOnlyName } from "../../builtins/readOnly.js";
import { RESERVED_WORDS } from "../../syntax/words.js";

const LONGEST_NAME = 48;
/** Legal names that would mean something else in the text that importers write. */
const AVOIDED: readonly string[] = "pi main init run tail to step in".split(" ");
/** The rows of a matrix, which no parameter may be named after. */
export const ROW_NAMES: readonly string[] = [...BUILT_IN_ROWS.keys()];

/** `ChorusRate` gives `chorus_rate`, `Flûte 2` gives `flute_2`, and `_1` gives `x_1`. */
export function plainName(written: string): string {
  const unaccented = written
    .slice(0, 4 * LONGEST_NAME)
    .normalize("NFD")
    .replace(/\p{M}/gu, "");
  if (/^[a-z]\w*$/.test(unaccented)) return unaccented.slice(0, LONGEST_NAME);
  const words = unaccented.replace(/([a-z])([A-Z])/g, "$1_$2").match(/[a-z\d]+/gi) ?? [];
  return (/^[a-z]/i.test(words[0] ?? "") ? words : ["x", ...words]).join("_").toLowerCase().slice(0, LONGEST_NAME);
}

function isReserved(name: string): boolean {
  const isBuiltIn = isReadOnlyName(name) || BUILT_IN_FUNCTIONS.has(name);
  return isBuiltIn || RESERVED_WORDS.includes(name) || AVOIDED.includes(name);
}

export class Names {
  private readonly taken: Set<string>;
  /** Inner pools may share a name with one another, but not with this one. */
  private readonly takenInside: Set<string> = new Set();
  private readonly attempts: Map<string, number> = new Map();

  /** Names that are given here also stay clear of those that `outer` has given. */
  constructor(
    avoided: Iterable<string> = [],
    private readonly outer?: Names,
  ) {
    this.taken = new Set(avoided);
  }

  private has(name: string): boolean {
    return this.taken.has(name) || this.outer?.has(name) === true;
  }

  takenSoFar(): ReadonlySet<string> {
    return new Set(this.taken);
  }

  /** The name itself if it is free, and then `name_2`, `name_3` and so on. A reserved one becomes `name_`. */
  fresh(written: string): string {
    const plain = plainName(written);
    let attempt = this.attempts.get(plain) ?? 1;
    const first = isReserved(plain) ? `${plain}_` : plain;
    const spelled = (): string => (attempt === 1 ? first : `${plain}_${attempt}`);
    while (this.has(spelled()) || this.takenInside.has(spelled())) attempt++;
    this.attempts.set(plain, attempt);
    this.taken.add(spelled());
    this.outer?.takenInside.add(spelled());
    return spelled();
  }
}
