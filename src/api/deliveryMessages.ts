// What is said about a master, a loop and a finished file.
import type { Message } from "../diagnostics/diagnostic.js";
import { error, warning } from "../diagnostics/message.js";
import { formatTime } from "../diagnostics/runtimeFault.js";

export function noLoudness(lufs: number): Message {
  const hint = "does an instrument that is heard reach an `output`, with a velocity above 0?";
  return error("no-loudness", `the sound is silent, so no gain brings it to ${lufs} LUFS`, hint);
}

export function loudnessMissed(lufs: number, ceiling: number, nearest: number): Message {
  const message = `${lufs} LUFS can't be reached under a ceiling of ${ceiling} dBTP: the nearest is ${nearest.toFixed(1)} LUFS`;
  return error("unreachable-loudness", message, "ask for a lower loudness, or give the song fewer gaps and peaks");
}

export function heavyLimiting(lufs: number, decibels: number): Message {
  const message = `reaching ${lufs} LUFS takes up to ${decibels.toFixed(1)} dB of limiting, which may be heard`;
  return warning("heavy-limiting", message, "ask for a lower loudness, or tame the loudest peaks with a `compressor`");
}

export function shortForLoudness(seconds: number): Message {
  const message = `loudness is measured over 0.4 s, so silence was counted after these ${seconds.toFixed(3)} s`;
  return warning("short-for-loudness", message, "--normalize suits a short sound better");
}

export function loopPastEnd(from: number, length: number): Message {
  const message = `the loop starts at ${formatTime(from)}, but the piece's one pass ends at ${formatTime(length)}`;
  return error("empty-loop", message);
}

export function loopOutsideRange(): Message {
  const message = "this range doesn't hold all of the loop, so it has no loop points";
  return warning("part-of-loop", message, "leave out --from and --to");
}

export function notInFormat(format: string, what: "tags" | "loop points"): Message {
  return warning("not-in-format", `${format} has no place for ${what}`, "write WAV, AIFF, FLAC, Ogg Vorbis or Opus");
}

export function noBitDepth(flag: string): Message {
  return warning("not-in-format", `${flag} does nothing to a lossy file`, "--bit-rate sets its quality");
}

export function decodedClipping(peakDbfs: number): Message {
  const message = `once it is decoded, this file peaks at +${peakDbfs.toFixed(peakDbfs < 0.1 ? 3 : 1)} dBFS, and will clip`;
  return warning("lossy-clipping", message, "--true-peak -1 holds the decoded sound under a ceiling");
}

export function stemsDontSum(differenceDb: number): Message {
  const message = `these stems don't sum to the mix: the difference is at ${differenceDb.toFixed(0)} dB`;
  const hint =
    "each went through the effects and levels by itself; the files of --multitrack sum to what the route hears";
  return warning("stems-dont-sum", message, hint);
}

export function nothingToMaster(): Message {
  const message = "--lufs and --true-peak master the mix, which isn't written; the multitrack is left as it is";
  return warning("nothing-to-master", message, "name the mix with -o, or give the tracks one gain with --normalize");
}
