// From a checked program to its score.

import type { CheckedClass, CheckedProgram, ClassKind } from "../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnose, diagnoseFile } from "../diagnostics/diagnostic.js";
import { bareClass } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { DEFAULT_METER } from "../runtime/groove.js";
import { Instance } from "../runtime/instance.js";
import { keyOfSeed, type RandomKey } from "../runtime/random.js";
import { sectionRoutine } from "../runtime/routines.js";
import type { World } from "../runtime/world.js";
import { chooseVoices } from "./bankNotes.js";
import { MergedBars } from "./bars.js";
import { FALLBACK_TEMPO } from "./blockRun.js";
import { applyChokes } from "./chokes.js";
import { requireNoCircle } from "./circles.js";
import { Clock } from "./clock.js";
import { Expansion } from "./expansion.js";
import { FULL_LEVEL } from "./levels.js";
import { noMain, nothingToRender, wrongKindToRender } from "./messages/blocks.js";
import { requireWithinPiece } from "./mix.js";
import { NO_CHANGES, NO_MOVING, NO_SENDS } from "./noteSetups.js";
import { NoteTable } from "./noteTable.js";
import { OWN_KEY } from "./noteWriter.js";
import { evaluateFirstTempo, hasTempoRow } from "./passes.js";
import type { KnownPatch } from "./patches.js";
import { namesReadBy } from "./reads.js";
import type { Score } from "./score.js";
import { type Setting, withSettings } from "./settings.js";
import { Section, statementsOf, variablesIn } from "./slice.js";
import { noteTail } from "./tails.js";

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
  const rowCode = main.matrices.flatMap(({ tempo }) => tempo?.value ?? []);
  const roots = [
    ...section.ofKind("tempo"),
    ...variablesIn(rowCode).flatMap((variable) => section.writersOf(variable)),
  ];
  instance.execute(sectionRoutine(main, firstCycle, statementsOf(section.slice(roots))));
  const tempo = evaluateFirstTempo(main, instance) ?? instance.tempo;
  return Clock.steady(world.sampleRate, tempo > 0 ? tempo : FALLBACK_TEMPO);
}

function expandRootBlock(expansion: Expansion, patch: KnownPatch, key: RandomKey): Root {
  const { target } = patch;
  const isMain = target === expansion.world.program.classes.get("main");
  const setsTempo = hasTempoRow(target) || [...target.init, ...target.run].some(({ kind }) => kind === "tempo");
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
    sidechains: undefined,
  };
  const around = {
    mix: expansion.file,
    level: FULL_LEVEL,
    destinations: new Map(),
    transposition: 0,
    groove: { swing: undefined, swingOrigin: 0, meter: DEFAULT_METER },
    depth: 1,
  };
  expansion.warnings.isWholePiece = isMain;
  const clock = expansion.expandBlock(entry, around, []);
  return { clock, passLength: expansion.blocks[0].end };
}

function addLoneNote(expansion: Expansion, patch: KnownPatch, key: RandomKey, request: LoneNote): Root {
  const { world, file, notes } = expansion;
  const { pitch, velocity, samples: length } = request;
  const clock = clockInPlaceOfMain(expansion, key);
  if (length > 0) {
    const note = { start: 0, length, pitch, velocity, tempo: clock.tempoAt(0), key };
    const tail = noteTail(patch, { ...note, patch, moving: NO_MOVING }, NO_CHANGES, clock, expansion);
    requireWithinPiece(0, length + tail, world, patch.target.span);
    file.hear(0, length + tail, patch.isStereo);
    const setup = notes.setups.numberOf({ patch, bus: 0, changes: NO_CHANGES, moving: NO_MOVING, sends: NO_SENDS });
    notes.add({ ...note, ...FULL_LEVEL, tail, frame: 0, voice: OWN_KEY, block: -1 }, setup);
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
  let notes: NoteTable;
  try {
    root = expandRoot(expansion, request);
    notes = new NoteTable(expansion.notes);
    applyChokes(notes, expansion.chokeGroups, world.sampleRate);
    requireNoCircle(expansion.buses, notes.setups);
    chooseVoices(notes, expansion);
    notes.findRepeats(expansion.unroutedBlocks);
  } catch (thrown) {
    throw thrown instanceof Fault ? errorOf([thrown]) : thrown;
  }
  for (const [span, message] of world.warnings) expansion.warnings.add(span, message);
  world.warnings.clear();
  const unknownRows = expansion.rowCheck.unknownRows();
  if (unknownRows.length > 0) throw errorOf(unknownRows);

  const { file, buses, blocks, clocks } = expansion;
  file.hear(0, expansion.latestBlockEnd, false);
  const score = {
    world,
    length: file.end,
    passLength: root.passLength,
    channels: file.channels,
    notes,
    buses,
    blocks,
    timeline: root.clock,
    bars: new MergedBars(expansion.meters, root.clock),
    lanes: expansion.lanes.all(),
    clockOf: (block: number) => clocks[block] ?? root.clock,
  };
  return { score, diagnostics: expansion.warnings.all() };
}
