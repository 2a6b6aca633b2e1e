// What is playing at a moment, and the text that made it.
import type { TextRange } from "../../../../tools/editor/answers.js";
import { type Arrangement, forEachNoteIn } from "../../../../tools/plot/arrangement.js";
import type { Hit } from "../../../../tools/plot/layout.js";
import { rangesAt } from "../../../../tools/plot/origins.js";
import type { OpenedSong } from "../../jobs.js";

/** More would light up nothing new, and cost time on every frame. */
const MOST_SOUNDING: number = 400;

/** The notes that are heard at a sample, and the blocks that are open there, outermost first. */
export function soundingAt({ arrangement: { notes, blocks }, heard }: OpenedSong, sample: number): Hit[] {
  const hits: Hit[] = [];
  for (let index = 1; index < blocks.count && hits.length < MOST_SOUNDING / 2; index++) {
    if (blocks.start[index] <= sample && sample < blocks.end[index]) hits.push({ kind: "blocks", index });
  }
  forEachNoteIn(notes, sample, sample, (index) => {
    if (heard[index] === 1 && hits.length < MOST_SOUNDING) hits.push({ kind: "notes", index });
  });
  return hits;
}

/** The matrix entries that made a note or a block, the most telling first. None if they are in another file. */
export function entriesOf(arrangement: Arrangement, { kind, index }: Hit): TextRange[] {
  const { track, frame } = arrangement[kind];
  return track[index] < 0 ? [] : rangesAt(arrangement.tracks[track[index]], frame[index]);
}

/** The entry to select: its own, or that of the nearest block above it that the song's own text started. */
export function entryToSelect(arrangement: Arrangement, hit: Hit): TextRange | undefined {
  const parent = arrangement[hit.kind].parent[hit.index];
  const [own] = entriesOf(arrangement, hit);
  return own ?? (parent < 0 ? undefined : entryToSelect(arrangement, { kind: "blocks", index: parent }));
}
