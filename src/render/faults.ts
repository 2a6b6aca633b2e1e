// Turns what went wrong in a render into a diagnostic at the song's text.
import { FIELD } from "../compile/layout.js";
import { type Diagnostic, diagnoseFile, type Message } from "../diagnostics/diagnostic.js";
import { diagnoseRuntimeFault, type FaultContext } from "../diagnostics/runtimeFault.js";
import type { Span } from "../diagnostics/source.js";
import { mixTooLoud } from "../runtime/messages/runtime.js";
import type { Patch, Score } from "../score/score.js";
import { PART } from "./engine/jobs.js";
import type { ChunkPlan } from "./plan/chunkPlan.js";
import type { Instances } from "./plan/instances.js";

function contextOf({ world }: Score, { target }: Patch, time: number, origin?: Span): FaultContext {
  return { kind: target.kind, name: target.name, seconds: time / world.sampleRate, origin };
}

/** For a fault that no statement caused. It stands at the track of a note that has to do with it. */
export function diagnoseAtNote(message: Message, score: Score, index: number, time?: number): Diagnostic {
  if (index < 0) return diagnoseFile(message, score.world.program.sources[0].path);
  const { patch, track, start } = score.notes.get(index);
  return diagnoseRuntimeFault(
    message,
    [track?.select.span ?? patch.target.span],
    contextOf(score, patch, time ?? start),
  );
}

function loudestNoteAt({ notes }: Score, time: number): number {
  let [loudest, highest] = [-1, -1];
  for (let index = 0; index < notes.count && notes.startOf(index) <= time; index++) {
    if (notes.endOf(index) <= time) continue;
    const { left, right } = notes.get(index);
    const level = Math.abs(left) + Math.abs(right);
    if (!(level <= highest)) [loudest, highest] = [index, level];
  }
  return loudest;
}

export function diagnoseKernelFault(
  { time, order }: { time: number; order: number },
  chunk: ChunkPlan,
  score: Score,
  instances: Instances,
): Diagnostic {
  const computing = chunk.computingPart(order);
  if (computing === undefined) return diagnoseAtNote(mixTooLoud(), score, loudestNoteAt(score, time), time);
  const { instance, part } = computing;
  const { views } = instances.store;
  const faults = instances.shapes[instance.kernel].faults();
  const { trail, inFunction, message } = faults[views.words[part + PART.faultSite]];
  const callers = inFunction ? faults[views.get(views.words[part + PART.record], FIELD.callerSite)].trail : [];
  return diagnoseRuntimeFault(
    message(views.doubles[(part + PART.faultFirst) >> 1], views.doubles[(part + PART.faultSecond) >> 1]),
    [...trail, ...callers],
    contextOf(score, instance.patch, time, instance.origin),
  );
}
