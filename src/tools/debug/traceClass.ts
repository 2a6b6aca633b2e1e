// Runs one instance of a class again with the evaluator, and reports its variables cycle by cycle.
import type { CheckedClass, ClassKind } from "../../analysis/program.js";
import type { Time } from "../../api/options.js";
import { sampleAt } from "../../api/range.js";
import { type Diagnostic, DimhcsError, diagnose, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { Condition } from "./expression.js";
import { endsBeforeTrace, neverPlays, nothingToTrace } from "./messages.js";
import { Mixer } from "./mixer.js";
import { snapshotOf, type TracedValue, tracedValue, type Watched } from "./snapshot.js";
import type { DebuggedSong } from "./song.js";
import { isKindOf, type Subject, type Whereabouts } from "./subjects.js";

export interface TraceRequest {
  readonly className: string;
  readonly from?: Time;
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

export interface Trace extends Whereabouts {
  readonly kind: ClassKind;
  /** That of the class asked for, or of a descendant. */
  readonly name: string;
  readonly names: readonly string[];
  /** Fewer than were asked for if the instance ends or fails. */
  readonly rows: readonly TraceRow[];
  /** The run-time error that the last row's cycle met, if any. */
  readonly diagnostics: readonly Diagnostic[];
}

/** In samples: where a trace may start, and where it may no longer. */
interface Window {
  readonly from: number;
  readonly before: number;
}

/** Nothing if no cycle in the window starts a trace. A cycle that fails starts one, and ends it. */
function traceSubject(
  subject: Subject,
  { from, before }: Window,
  count: number,
  condition: Condition | undefined,
): Pick<Trace, "names" | "rows" | "diagnostics"> | undefined {
  const { target, start, end } = subject;
  const cycles = subject.open();
  const rows: TraceRow[] = [];
  let last: Watched[] = [];
  let diagnostics: readonly Diagnostic[] = [];
  for (let sample = start; sample < end && rows.length < count && diagnostics.length === 0; sample++) {
    if (rows.length === 0 && sample >= before) break;
    try {
      cycles.step(sample - start);
    } catch (thrown) {
      if (!(thrown instanceof DimhcsError)) throw thrown;
      diagnostics = thrown.diagnostics;
    }
    const isWaiting = rows.length === 0 && diagnostics.length === 0;
    if (isWaiting && (sample < from || condition?.holds(cycles.instance.frame, subject) === false)) continue;
    const now = snapshotOf(target, cycles);
    const values = now.map((watched, index) => tracedValue(watched, last[index]?.value));
    rows.push({ sample, lifetime: sample - start, values });
    last = now;
  }
  return rows.length === 0 ? undefined : { names: last.map(({ name }) => name), rows, diagnostics };
}

function tracedClass({ world: { program } }: DebuggedSong, name: string): CheckedClass {
  const traced = program.classes.get(name);
  if (traced !== undefined) return traced;
  throw new DimhcsError([diagnoseFile(nothingToTrace(name, [...program.classes.keys()]), program.sources[0].path)]);
}

/**
 * Of the instances that play at or after `from`, traces the one that started first or, with `when`, the one in which
 * that holds first. Gives nothing if it never holds. Throws a `DimhcsError` if there is no such instance.
 */
export async function traceClass(song: DebuggedSong, request: TraceRequest): Promise<Trace | undefined> {
  const { className, cycles, when } = request;
  const { world } = song;
  const { score, blocks, error } = await song.score({ prints: true });
  if (score === undefined) throw error;
  const from = sampleAt(score, request.from) ?? 0;
  const traced = tracedClass(song, className);
  const condition =
    when === undefined ? undefined : new Condition(song, { path: "--when", text: when }, { target: traced });
  const { subjects } = new Mixer(song, score, blocks);
  let earliest: Trace | undefined;
  let latestEnd = -Infinity;
  for (const subject of subjects.byStart()) {
    const { target, start, end } = subject;
    if (!isKindOf(target, traced)) continue;
    latestEnd = Math.max(latestEnd, end);
    if (end <= from) continue;
    const before = earliest?.rows[0].sample ?? Infinity;
    if (Math.max(start, from) >= before) break;
    const found = traceSubject(subject, { from, before }, cycles, condition);
    if (found) earliest = { kind: target.kind, name: target.name, ...subjects.whereabouts(subject), ...found };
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
