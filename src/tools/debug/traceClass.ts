// The debugger: runs one instance of a class again with the evaluator, and reports its variables cycle by cycle.
import type { CheckedClass, ClassKind } from "../../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnose, diagnoseFile } from "../../diagnostics/diagnostic.js";
import type { Score } from "../../score/score.js";
import { type Condition, checkCondition } from "./condition.js";
import { endsBeforeTrace, neverPlays, nothingToTrace } from "./messages.js";
import { snapshotOf, type TracedValue, tracedValue, type Watched } from "./snapshot.js";
import { type Subject, subjectsOf } from "./subjects.js";

export interface TraceRequest {
  readonly className: string;
  /** In samples. */
  readonly from: number;
  readonly cycles: number;
  /** An expression in the class's scope. The trace starts at the first cycle from `from` on that leaves it true. */
  readonly when?: string;
}

export interface TraceRow {
  /** In the piece. */
  readonly sample: number;
  readonly lifetime: number;
  /** As the cycle left them; one for each of the trace's `names`. */
  readonly values: readonly TracedValue[];
}

export interface Trace {
  readonly kind: ClassKind;
  /** That of the class asked for, or of a descendant. */
  readonly name: string;
  /** The blocks above the instance, from the top down. */
  readonly blocks: readonly string[];
  /** The instance's samples, with its tail. */
  readonly start: number;
  readonly end: number;
  /** Of a DSP that runs once for each channel. */
  readonly channel?: "left" | "right";
  readonly names: readonly string[];
  /** Fewer than were asked for if the instance ends or fails. */
  readonly rows: readonly TraceRow[];
  /** The run-time error that the last row's cycle met, if any. */
  readonly diagnostics: readonly Diagnostic[];
}

function blocksAbove({ blocks }: Score, innermost: number): string[] {
  const names: string[] = [];
  for (let index = innermost; index >= 0; index = blocks[index].parent) names.unshift(blocks[index].target.name);
  return names;
}

/** Nothing if no cycle before sample `before` starts a trace. A cycle that fails starts one, and ends it. */
async function traceSubject(
  score: Score,
  subject: Subject,
  { from, cycles }: TraceRequest,
  condition: Condition | undefined,
  before: number,
): Promise<Trace | undefined> {
  const { target, start, end, channel } = subject;
  const stepper = subject.open();
  stepper.instance.isQuiet = true;
  const holds = condition?.(stepper.instance, target, start);
  const rows: TraceRow[] = [];
  let last: Watched[] = [];
  let diagnostics: readonly Diagnostic[] = [];
  let ready = 0;
  try {
    for (let sample = start; sample < end && rows.length < cycles && diagnostics.length === 0; sample++, ready--) {
      if (rows.length === 0 && sample >= before) break;
      while (ready === 0) {
        score.world.poll?.();
        ready = await stepper.prepare();
      }
      try {
        stepper.step(sample - start);
      } catch (thrown) {
        if (!(thrown instanceof DimhcsError)) throw thrown;
        diagnostics = thrown.diagnostics;
      }
      if (rows.length === 0 && diagnostics.length === 0 && (sample < from || holds?.() === false)) continue;
      const now = snapshotOf(target, stepper);
      const values = now.map((watched, index) => tracedValue(watched, last[index]?.value));
      rows.push({ sample, lifetime: sample - start, values });
      last = now;
    }
  } finally {
    await stepper.close?.();
  }
  if (rows.length === 0) return undefined;
  const blocks = blocksAbove(score, subject.block);
  const names = last.map(({ name }) => name);
  return { kind: target.kind, name: target.name, blocks, start, end, channel, names, rows, diagnostics };
}

function tracedClass({ world: { program } }: Score, name: string): CheckedClass {
  const traced = program.classes.get(name);
  if (traced !== undefined) return traced;
  throw new DimhcsError([diagnoseFile(nothingToTrace(name, [...program.classes.keys()]), program.sources[0].path)]);
}

/**
 * Of the instances that play at or after `from`, traces the one that started first or, with `when`, the one in which
 * that holds first. Gives nothing if it never holds. Throws a `DimhcsError` if there is no such instance.
 */
export async function traceClass(score: Score, request: TraceRequest): Promise<Trace | undefined> {
  const { className, from, when } = request;
  const { world } = score;
  const traced = tracedClass(score, className);
  const condition = when === undefined ? undefined : await checkCondition(world, traced, when);
  let earliest: Trace | undefined;
  let latestEnd = -Infinity;
  for (const subject of subjectsOf(score, traced)) {
    latestEnd = Math.max(latestEnd, subject.end);
    if (subject.end <= from) continue;
    const before = earliest?.rows[0].sample ?? Infinity;
    if (Math.max(subject.start, from) >= before) break;
    earliest = (await traceSubject(score, subject, request, condition, before)) ?? earliest;
  }
  if (latestEnd > from) return earliest;
  const message =
    latestEnd === -Infinity
      ? neverPlays(traced)
      : endsBeforeTrace(className, from / world.sampleRate, latestEnd / world.sampleRate);
  const { span } = traced;
  throw new DimhcsError([
    span.source.isPrelude ? diagnoseFile(message, world.program.sources[0].path) : diagnose(message, span),
  ]);
}
