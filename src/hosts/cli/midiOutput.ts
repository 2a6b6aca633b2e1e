// `dimhcs song.dim -o song.mid`: the notes instead of the sound.

import { internalScore } from "../../api/compositions.js";
import { midiOf } from "../../api/midiExport.js";
import type { RenderOptions } from "../../api/options.js";
import { counted } from "../../diagnostics/message.js";
import { writeWholeFile } from "../node/outputs.js";
import { type Flags, textFlag, UsageError } from "./command.js";
import { runSession } from "./session.js";

const FOR_SOUND: Readonly<Record<string, string>> = {
  ...{ stems: "--stems", plot: "--plot", loop: "--loop", normalize: "--normalize" },
  ...{ bitDepth: "--bit-depth", bitRate: "--bit-rate", dither: "--dither" },
};

export function run(song: string, flags: Flags, options: RenderOptions): Promise<number> {
  const misfit = Object.keys(FOR_SOUND).find((flag) => flags[flag] !== undefined);
  if (misfit !== undefined) throw new UsageError(`${FOR_SOUND[misfit]} is for sound, and a MIDI file holds notes`);
  const output = textFlag(flags, "output") ?? "";
  return runSession(song, flags, options, async ({ stream, inputs, reporter }) => {
    const { bytes, noteCount, tracks, diagnostics } = midiOf(internalScore(stream), options);
    await writeWholeFile(output, bytes, inputs);
    reporter.problems(diagnostics);
    reporter.note(`${output}: ${counted(noteCount, "note")} of ${counted(tracks.length, "instrument")}`);
    const facts = { output, noteCount, tracks, seed: stream.seed, files: stream.files };
    return { ok: true, ...facts, diagnostics: [...stream.diagnostics, ...diagnostics] };
  });
}
