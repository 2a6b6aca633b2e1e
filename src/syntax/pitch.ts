// Pitch names, and their values in semitones above C0.

const NATURALS: Readonly<Record<string, number>> = { C: 0, D: 2, E: 4, F: 5, G: 7, A: 9, B: 11, H: 11 };
const SHARP_NAMES: readonly string[] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
const FLAT_NAMES: readonly string[] = ["C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B"];

/** `A3` gives 45. An accidental never changes the octave: `B#3` is `C3`, and `Cb3` is `B3`. */
export function parsePitch(name: string): number | undefined {
  const parts = /^([A-H])([#♯b♭]?)[\ufe0e\ufe0f]?(\d+)$/.exec(name);
  if (parts === null) return undefined;
  const [, letter, accidental, octave] = parts;
  const shift = accidental === "" ? 0 : accidental === "#" || accidental === "♯" ? 1 : -1;
  return ((NATURALS[letter] + shift + 12) % 12) + 12 * Number(octave);
}

/**
 * 45 gives `A3`. A pitch that has no name comes as an expression that gives it, to a millionth of a semitone:
 * `C3+0.5`, `C0-1`.
 */
export function formatPitch(semitones: number, accidentals: "sharps" | "flats" = "sharps"): string {
  if (!Number.isFinite(semitones)) return `C0${semitones < 0 ? "" : "+"}${semitones}`;
  const rounded = Number(semitones.toFixed(6));
  const named = Math.max(0, Math.floor(rounded));
  const name = `${(accidentals === "sharps" ? SHARP_NAMES : FLAT_NAMES)[named % 12]}${Math.floor(named / 12)}`;
  const rest = Number((rounded - named).toFixed(6));
  return rest === 0 ? name : `${name}${rest > 0 ? "+" : ""}${rest}`;
}
