// `dimhcs song.dim -o song.mid`: the notes instead of the sound.

import { midiOf } from "../../api/midiExport.js";
import type { RenderOptions } from "../../api/options.js";
import { counted } from "../../diagnostics/message.js";
import { writeFiles } from "../node/outputs.js";
import { type Flags, textFlag, UsageError } from "./command.js";
import { forEachSeed, outcomeOfSeeds, withSeed } from "./seeds.js";
import { runSession } from "./session.js";

const FOR_SOUND: Readonly<Record<string, string>> = {
  ...{ stems: "--stems", plot: "--plot", loop: "--loop", normalize: "--normalize" },
  ...{ bitDepth: "--bit-depth", bitRate: "--bit-rate", dither: "--dither" },
  ...{ multitrack: "--multitrack", loopFrom: "--loop-from", lufs: "--lufs", truePeak: "--true-peak" },
  ...{ trim: "--trim", tag: "--tag" },
};

export function run(song: string, flags: Flags, options: RenderOptions, seeds?: readonly number[]): Promise<number> {
  const misfit = Object.keys(FOR_SOUND).find((flag) => flags[flag] !== undefined);
  if (misfit !== undefined) throw new UsageError(`${FOR_SOUND[misfit]} is for sound, and a MIDI file holds notes`);
  return runSession(
    song,
    flags,
    options,
    async (first) => {
      const made = await writeFiles(first.inputs, (outputs) =>
        forEachSeed(first, seeds, async ({ take }) => {
          const output = withSeed(textFlag(flags, "output"), take.options) ?? "";
          const { bytes, noteCount, tracks, diagnostics } = midiOf(take.piece.score, take.options);
          outputs.add(output, bytes);
          const line = `${output}: ${counted(noteCount, "note")} of ${counted(tracks.length, "instrument")}`;
          return { facts: { output, noteCount, tracks }, lines: [line], warnings: diagnostics };
        }),
      );
      return outcomeOfSeeds(first, seeds, made);
    },
    seeds !== undefined,
  );
}
