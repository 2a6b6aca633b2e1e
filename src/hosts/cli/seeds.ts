// `--seed A..B`, and `{seed}` in the names of outputs.
import { DEFAULTS, type RenderOptions } from "../../api/options.js";
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import { grouped } from "../../diagnostics/message.js";
import { type Flags, textFlag, UsageError } from "./command.js";
import type { Outcome } from "./outcome.js";
import type { Session } from "./session.js";

const MARK = "{seed}";
const MOST_SEEDS = 10_000;
const NAMING_FLAGS = ["output", "stems", "multitrack", "plot"] as const;

export function withSeed(name: string | undefined, { seed = DEFAULTS.seed }: RenderOptions): string | undefined {
  return name?.replaceAll(MARK, String(seed));
}

/** The seeds, if `--seed` gives a range of them. */
export function rangeOfSeeds(flags: Flags): number[] | undefined {
  const text = textFlag(flags, "seed");
  if (!text?.includes("..")) return undefined;
  const [first, last] = (/^(-?\d+)\.\.(-?\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!Number.isSafeInteger(first) || !Number.isSafeInteger(last) || first > last) {
    throw new UsageError(`a range of seeds is two whole numbers, the lower first, such as 1..20, not "${text}"`);
  }
  if (last - first >= MOST_SEEDS) throw new UsageError(`a range may hold ${grouped(MOST_SEEDS)} seeds at most`);
  const given = NAMING_FLAGS.filter((flag) => flags[flag] !== undefined);
  const needed = given.some((flag) => flag !== "plot") ? given : (["output"] as const);
  const unmarked = needed.find((flag) => !textFlag(flags, flag)?.includes(MARK));
  if (unmarked !== undefined) {
    const flag = unmarked === "output" ? "-o" : `--${unmarked}`;
    throw new UsageError(
      `each seed needs files of its own, so ${flag} needs a name with ${MARK} in it, as in -o "zap${MARK}.wav"`,
    );
  }
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** What came of one seed. */
export interface Made {
  /** For `--json`. */
  readonly facts: object;
  readonly lines: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** `first` has the first of the seeds. With no range of them, it is the only one. */
export async function forEachSeed(
  first: Session,
  seeds: readonly number[] | undefined,
  make: (session: Session) => Promise<Made>,
): Promise<Made[]> {
  const results: Made[] = [];
  const said = new Set<string>();
  for (const [index, seed] of (seeds ?? [first.take.piece.seed]).entries()) {
    try {
      const session = index === 0 ? first : await first.reseed(seed);
      const { facts, lines, warnings } = await make(session);
      const all = [...session.take.piece.report.diagnostics, ...warnings];
      const fresh = all.filter((each) => each.severity === "info" || !said.has(JSON.stringify(each)));
      for (const each of fresh) said.add(JSON.stringify(each));
      results.push({ facts: { ...facts, seed }, lines, warnings: fresh });
    } catch (error) {
      if (seeds !== undefined && error instanceof DimhcsError) first.reporter.insist(`with seed ${seed}:`);
      throw error;
    }
  }
  return results;
}

/** Says what `forEachSeed` made, once it is in its place. */
export function outcomeOfSeeds(
  { reporter, take }: Session,
  seeds: readonly number[] | undefined,
  made: readonly Made[],
): Outcome {
  const diagnostics = made.flatMap(({ warnings }) => warnings);
  reporter.problems(diagnostics);
  for (const line of made.flatMap(({ lines }) => lines)) reporter.note(line);
  const facts = seeds === undefined ? made[0].facts : { renders: made.map((each) => each.facts) };
  return { ok: true, ...{ ...facts, files: take.piece.report.files }, diagnostics };
}
