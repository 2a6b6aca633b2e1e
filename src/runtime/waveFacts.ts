// The properties of a wave that its file states.
import type { Property } from "../analysis/program.js";
import { type List, Wave } from "./values.js";

/** The MIDI key of C0. */
export const KEY_OF_C0 = 24;

export const WAVE_FACTS = {
  root: ({ facts }) => facts.root ?? 0,
  loop_start: ({ facts }) => facts.loop?.start ?? 0,
  loop_end: ({ facts, length }) => facts.loop?.end ?? length,
  internal_file_rate: ({ facts }) => facts.sampleRate ?? 0,
} as const satisfies Partial<Record<Property, (wave: Pick<Wave, "facts" | "length">) => number>>;

export type WaveFact = keyof typeof WAVE_FACTS;

export function isWaveFact(property: Property): property is WaveFact {
  return Object.hasOwn(WAVE_FACTS, property);
}

export function factOf(fact: WaveFact, list: List | Wave): number {
  return WAVE_FACTS[fact](list instanceof Wave ? list : { facts: {}, length: list.length });
}
