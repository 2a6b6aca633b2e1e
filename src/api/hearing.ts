// Turns solo and mute into the notes and buses that are heard.
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { nearestName } from "../diagnostics/nearest.js";
import type { Hearing } from "../render/settings.js";
import type { Score } from "../score/score.js";
import { nothingToHear } from "./messages.js";
import type { RenderOptions } from "./options.js";

export type { Hearing };

function checkedNames({ world: { program } }: Score, option: "solo" | "mute", options: RenderOptions): Set<string> {
  const names = [options[option] ?? []].flat().map((name) => name.normalize("NFC"));
  const known = [...program.classes].filter(([, { kind }]) => kind !== "dsp").map(([name]) => name);
  if (option === "mute") known.push(...[...program.buses].filter(([, role]) => role === "bus").map(([name]) => name));
  const faults = names
    .filter((name) => !known.includes(name))
    .map((name) => nothingToHear(option, name, program.classes.has(name), nearestName(name, known)));
  if (faults.length > 0) throw new DimhcsError(faults.map((fault) => diagnoseFile(fault, program.sources[0].path)));
  return new Set(names);
}

/** Marks each block instance that has one of the names, or stands below one that has. */
function blocksUnder({ blocks }: Score, names: ReadonlySet<string>): Uint8Array {
  const marks = new Uint8Array(blocks.length);
  blocks.forEach(({ target, parent }, index) => {
    if (names.has(target.name) || marks[parent]) marks[index] = 1;
  });
  return marks;
}

/** Mute wins over solo. `stem` narrows what is left to one instrument. */
export function hearingOf(score: Score, options: RenderOptions, stem?: string): Hearing {
  const [solo, mute] = [checkedNames(score, "solo", options), checkedNames(score, "mute", options)];
  if (solo.size === 0 && mute.size === 0 && stem === undefined) return {};
  const [soloed, muted] = [blocksUnder(score, solo), blocksUnder(score, mute)];

  const heardNotes = new Uint8Array(score.notes.count);
  for (let index = 0; index < heardNotes.length; index++) {
    const { name } = score.notes.patchOf(index).target;
    if (mute.has(name) || (stem !== undefined && name !== stem)) continue;
    const { block } = score.notes.get(index);
    heardNotes[index] = Number(!muted[block] && (solo.size === 0 || solo.has(name) || soloed[block] === 1));
  }
  const isMutedBus = (name: string): boolean => {
    const namesake = score.world.program.classes.get(name);
    return mute.has(name) && (namesake === undefined || namesake.kind === "dsp");
  };
  function hearsBus(index: number): boolean | undefined {
    const { block, role, name = "" } = score.buses[index];
    if (muted[block] || (role === "bus" && isMutedBus(name))) return false;
    // A DSP may make sound of its own, so one that is asked for runs even with no note to hear.
    return (stem === undefined && (solo.size === 0 || soloed[block] === 1)) || undefined;
  }
  return { hearsNote: (index) => heardNotes[index] === 1, hearsBus };
}

/** In the order in which they enter. */
export function heardInstruments({ notes }: Score, { hearsNote }: Hearing): string[] {
  const names = new Set<string>();
  for (let index = 0; index < notes.count; index++) {
    if (hearsNote?.(index) ?? true) names.add(notes.patchOf(index).target.name);
  }
  return [...names];
}
