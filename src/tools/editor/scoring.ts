// Builds scores for an editor, which can't wait for an endless loop or a huge piece.
import type { CheckedProgram, WaveFile } from "../../analysis/program.js";
import { DEFAULTS } from "../../api/options.js";
import { type Diagnostic, DimhcsError, diagnose, diagnoseFile, hasErrors } from "../../diagnostics/diagnostic.js";
import { createWorld } from "../../runtime/createWorld.js";
import type { Wave } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import { buildScore } from "../../score/buildScore.js";
import { scoreCheckGivenUp } from "./messages.js";
import type { LoadedWaves } from "./waves.js";

class OutOfTime extends Error {}

const CHECK_MILLISECONDS = 2000;
const LENGTH_MILLISECONDS = 500;

function worldFor(program: CheckedProgram, waves: ReadonlyMap<WaveFile, Wave>, milliseconds: number): World {
  const deadline = performance.now() + milliseconds;
  const poll = (): void => {
    if (performance.now() > deadline) throw new OutOfTime();
  };
  return createWorld(program, { sampleRate: DEFAULTS.sampleRate, waves, poll });
}

/** What `dimhcs check` finds beyond analysis and wave files, or a remark that it would take too long. */
export function checkScore(program: CheckedProgram, { waves, diagnostics }: LoadedWaves): readonly Diagnostic[] {
  if (hasErrors(diagnostics)) return [];
  const world = worldFor(program, waves, CHECK_MILLISECONDS);
  const main = program.classes.get(DEFAULTS.block);
  try {
    if (main !== undefined)
      return buildScore(world, { seed: DEFAULTS.seed, root: { kind: "block", name: main.name } }).diagnostics;
    for (const constant of program.constants) world.constant(constant);
    return [];
  } catch (error) {
    if (error instanceof DimhcsError) return error.diagnostics;
    if (!(error instanceof OutOfTime)) throw error;
    return [
      main ? diagnose(scoreCheckGivenUp(), main.span) : diagnoseFile(scoreCheckGivenUp(), program.sources[0].path),
    ];
  }
}

/** How long one pass of a block lasts when it is rendered alone, if that can be found out soon. */
export function blockLength(
  program: CheckedProgram,
  { waves, diagnostics }: LoadedWaves,
  name: string,
): string | undefined {
  if (hasErrors(diagnostics)) return undefined;
  const world = worldFor(program, waves, LENGTH_MILLISECONDS);
  try {
    const { passLength, timeline } = buildScore(world, { seed: DEFAULTS.seed, root: { kind: "block", name } }).score;
    const figure = (value: number): number => Number(value.toFixed(3));
    const wholeNotes = figure(timeline.wholeNotesAt(passLength));
    const [first, last] = [0, passLength].map((sample) => figure(timeline.tempoAt(sample)));
    const tempo = first === last ? `at tempo ${first}` : `from tempo ${first} to ${last}`;
    const seconds = figure(passLength / world.sampleRate);
    return `One pass lasts ${wholeNotes} whole note${wholeNotes === 1 ? "" : "s"}: ${seconds} s ${tempo}.`;
  } catch (error) {
    if (error instanceof DimhcsError || error instanceof OutOfTime) return undefined;
    throw error;
  }
}
