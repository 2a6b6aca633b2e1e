// From a checked program to its score.
import type { CheckedClass, CheckedProgram, ClassKind } from "../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnose, diagnoseFile } from "../diagnostics/diagnostic.js";
import { bareClass } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { Instance } from "../runtime/instance.js";
import { keyOfSeed, type RandomKey } from "../runtime/random.js";
import { sectionRoutine } from "../runtime/routines.js";
import type { World } from "../runtime/world.js";
import { FALLBACK_TEMPO } from "./blockRun.js";
import { Clock } from "./clock.js";
import { noteInstance } from "./evaluatedInstance.js";
import { Expansion } from "./expansion.js";
import { noMain, nothingToRender, wrongKindToRender } from "./messages.js";
import { requireWithinPiece } from "./mix.js";
import { NO_CHANGES, SortedNotes } from "./noteTable.js";
import type { KnownPatch } from "./patches.js";
import { namesReadBy } from "./reads.js";
import type { Score } from "./score.js";
import { type Setting, withSettings } from "./settings.js";
import { Section, statementsOf } from "./slice.js";
import { measureTail } from "./tails.js";

export interface LoneNote {
  readonly kind: "note";
  readonly instrument: string;
  readonly pitch: number;
  readonly velocity: number;
  readonly samples: number;
}

export interface ScoreRequest {
  readonly seed: number;
  /** Parameters of the root. */
  readonly set?: Readonly<Record<string, Setting>>;
  readonly root: { readonly kind: "block"; readonly name: string } | LoneNote;
}

interface Root {
  readonly clock: Clock;
  readonly passLength: number;
}

function findClass({ classes, sources }: CheckedProgram, kind: ClassKind, name: string): CheckedClass {
  const found = classes.get(name);
  if (found?.kind === kind) return found;
  if (found !== undefined && !found.span.source.isPrelude) throw new Fault(wrongKindToRender(kind, found), found.span);
  const known = [...classes].filter(([, target]) => target.kind === kind).map(([each]) => each);
  const missing = kind === "block" && name === "main" ? noMain(known) : nothingToRender(kind, name, known);
  throw new DimhcsError([
    diagnoseFile(found === undefined ? missing : wrongKindToRender(kind, found), sources[0].path),
  ]);
}

/** The tempo that `main`'s first cycle leaves, for what is rendered in its place. */
function clockInPlaceOfMain({ world, patches }: Expansion, key: RandomKey): Clock {
  const main = world.program.classes.get("main");
  if (main?.kind !== "block") return Clock.steady(world.sampleRate, FALLBACK_TEMPO);
  const firstCycle = [...main.init, ...main.run];
  const section = new Section(firstCycle);
  const patch = { target: main, parameters: patches.settingsOf(bareClass(main)) };
  const instance = new Instance(world, { patch, key, start: 0 });
  instance.isQuiet = true;
  instance.execute(sectionRoutine(main, firstCycle, statementsOf(section.slice(section.ofKind("tempo")))));
  return Clock.steady(world.sampleRate, instance.tempo > 0 ? instance.tempo : FALLBACK_TEMPO);
}

function expandRootBlock(expansion: Expansion, patch: KnownPatch, key: RandomKey): Root {
  const { target } = patch;
  const isMain = target === expansion.world.program.classes.get("main");
  const setsTempo = [...target.init, ...target.run].some(({ kind }) => kind === "tempo");
  const needsOuterClock = !isMain && (!setsTempo || namesReadBy(target).has("tempo"));
  const entry = {
    target,
    parent: -1,
    start: 0,
    end: Infinity,
    track: undefined,
    frame: 0,
    patch,
    key,
    origin: undefined,
    outerClock: needsOuterClock ? clockInPlaceOfMain(expansion, key) : undefined,
    outerPosition: 0,
    exactStart: 0,
    exactEnd: Infinity,
    loops: false,
  };
  const clock = expansion.expandBlock(entry, { mix: expansion.file, left: 1, right: 1, transposition: 0, depth: 1 });
  return { clock, passLength: expansion.blocks[0].end };
}

function addLoneNote(expansion: Expansion, patch: KnownPatch, key: RandomKey, request: LoneNote): Root {
  const { world, budget, file, notes } = expansion;
  const { pitch, velocity, samples: length } = request;
  const clock = clockInPlaceOfMain(expansion, key);
  if (length > 0) {
    const note = { start: 0, length, pitch, velocity, tempo: clock.tempoAt(0), key };
    const tail = measureTail(patch.target, noteInstance(world, { ...note, patch }), budget);
    requireWithinPiece(0, length + tail, world, patch.target.span);
    file.hear(0, length + tail, patch.isStereo);
    const place = { track: -1, frame: 0, voice: 0, bus: 0, block: -1 };
    notes.add({ ...note, ...place, patch: patch.index, tail, left: 1, right: 1, changes: NO_CHANGES });
  }
  return { clock, passLength: length };
}

function expandRoot(expansion: Expansion, { seed, set = {}, root }: ScoreRequest): Root {
  const { world, patches } = expansion;
  const { program } = world;
  const target =
    root.kind === "block" ? findClass(program, "block", root.name) : findClass(program, "instrument", root.instrument);
  for (const constant of program.constants) world.constant(constant);
  const patch = patches.intern(target, patches.settingsOf(withSettings(target, set, program)), target.span);
  const key = keyOfSeed(seed);
  return root.kind === "block" ? expandRootBlock(expansion, patch, key) : addLoneNote(expansion, patch, key, root);
}

function errorOf(faults: readonly Fault[]): DimhcsError {
  return new DimhcsError(faults.map(({ message, span }) => diagnose(message, span)));
}

/** Throws a `DimhcsError`. The diagnostics that it gives are warnings. A piece of no length is no error here. */
export function buildScore(world: World, request: ScoreRequest): { score: Score; diagnostics: Diagnostic[] } {
  const expansion = new Expansion(world);
  let root: Root;
  try {
    root = expandRoot(expansion, request);
  } catch (thrown) {
    throw thrown instanceof Fault ? errorOf([thrown]) : thrown;
  }
  const unknownRows = expansion.rowCheck.unknownRows();
  if (unknownRows.length > 0) throw errorOf(unknownRows);

  const { file, buses, blocks } = expansion;
  file.hear(0, expansion.latestBlockEnd, false);
  const score = {
    world,
    length: file.end,
    passLength: root.passLength,
    channels: file.channels,
    notes: new SortedNotes(expansion.notes, expansion.patches.all),
    buses,
    blocks,
    timeline: root.clock,
    clockOf: () => root.clock,
  };
  return { score, diagnostics: expansion.warnings() };
}
