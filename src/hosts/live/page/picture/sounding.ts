// What is playing at a moment, and the text that made it.
import type { TextRange } from "../../../../tools/editor/answers.js";
import { type Arrangement, forEachNoteIn } from "../../../../tools/plot/arrangement.js";
import type { Hit } from "../../../../tools/plot/layout.js";
import { rangesAt } from "../../../../tools/plot/origins.js";
import type { OpenedSong } from "../../../player/jobs.js";

/** More would light up nothing new, and cost time on every frame. */
const MOST_SOUNDING: number = 400;

const silencedBySong: WeakMap<OpenedSong, Uint8Array> = new WeakMap();
const [HAS_SILENT_NOTE, HAS_HEARD_NOTE] = [1, 2];

/** For each block, whether it has notes below it, and solo or mute silences them all. */
function silencedBlocks(song: OpenedSong): Uint8Array {
  const known = silencedBySong.get(song);
  if (known !== undefined) return known;
  const { notes, blocks } = song.arrangement;
  const marks = new Uint8Array(blocks.count);
  for (const [note, block] of notes.parent.entries())
    marks[block] |= song.heard[note] ? HAS_HEARD_NOTE : HAS_SILENT_NOTE;
  for (let block = blocks.count - 1; block > 0; block--) marks[blocks.parent[block]] |= marks[block];
  const silenced = marks.map((mark) => Number(mark === HAS_SILENT_NOTE));
  silencedBySong.set(song, silenced);
  return silenced;
}

/** The notes that are heard at a sample, and the blocks that are open there, outermost first. */
export function soundingAt(song: OpenedSong, sample: number): Hit[] {
  const [{ notes, blocks }, { heard }, silenced] = [song.arrangement, song, silencedBlocks(song)];
  const hits: Hit[] = [];
  for (let index = 1; index < blocks.count && hits.length < MOST_SOUNDING / 2; index++) {
    if (blocks.start[index] <= sample && sample < blocks.end[index] && !silenced[index])
      hits.push({ kind: "blocks", index, sample });
  }
  forEachNoteIn(notes, sample, sample, (index) => {
    if (heard[index] === 1 && hits.length < MOST_SOUNDING) hits.push({ kind: "notes", index, sample });
  });
  return hits;
}

/** The matrix entries that made a note or a block, the most telling first. None if they are in another file. */
export function entriesOf(arrangement: Arrangement, { kind, index, sample = 0 }: Hit): TextRange[] {
  const { track, frame, heldFrames } = arrangement[kind];
  const begun = heldFrames.get(index)?.filter((each) => each.sample <= sample);
  return track[index] < 0 ? [] : rangesAt(arrangement.tracks[track[index]], frame[index], begun);
}

/** The entry to select: its own, or that of the nearest block above it that the song's own text started. */
export function entryToSelect(arrangement: Arrangement, hit: Hit): TextRange | undefined {
  const parent = arrangement[hit.kind].parent[hit.index];
  const [own] = entriesOf(arrangement, hit);
  return own ?? (parent < 0 ? undefined : entryToSelect(arrangement, { kind: "blocks", index: parent }));
}
