// Faults in the files that a song names, in the part of it that is asked for, and in what is written.

import type { Message } from "../diagnostics/diagnostic.js";
import { didYouMean, error, grouped, warning } from "../diagnostics/message.js";
import { formatTime } from "../diagnostics/runtimeFault.js";
import { LIMITS } from "../limits.js";
import type { FileProblem } from "./host.js";

export interface SoughtFile {
  readonly written: string;
  /** Where it was looked for. */
  readonly path: string;
  readonly near?: string;
  readonly mostBytes: number;
}

export function fileProblem(problem: FileProblem, { written, path, near, mostBytes }: SoughtFile): Message {
  switch (problem.kind) {
    case "missing": {
      const where = path === written ? undefined : `it was looked for as \`${path}\``;
      return error("missing-file", `there is no file \`${written}\``, didYouMean(near) ?? where);
    }
    case "ambiguous": {
      const paths = problem.paths.map((each) => `\`${each}\``).join(" or ");
      return error(
        "ambiguous-file",
        `\`${written}\` could mean ${paths}`,
        "write the name in the file's own letter case",
      );
    }
    case "notAFile":
      return error("not-a-file", `\`${written}\` is ${problem.what}, not a file`);
    case "tooLarge":
      return error("file-limit", `\`${written}\` is larger than the limit of ${grouped(mostBytes / 2 ** 20)} MB`);
    case "unreadable":
      return error("unreadable-file", `\`${written}\` can't be read: ${problem.reason}`);
  }
}

export function unreadableSound(written: string, reason: string): Message {
  return error("unreadable-sound", `\`${written}\` can't be read: ${reason}`);
}

export function soundAsText(written: string): Message {
  return unreadableSound(written, "`readFile` gave it as text, and a sample needs bytes");
}

export function waveWarning(written: string, text: string): Message {
  return warning("damaged-sound", `\`${written}\`: ${text}`);
}

export function wavesTooLong(written: string): Message {
  const message = `with \`${written}\`, the song's waves hold more than the limit of ${grouped(LIMITS.waveSamples)} samples`;
  return error("wave-limit", message, "trim the recordings, or render at a lower sample rate");
}

export function printed(line: string): Message {
  return { severity: "info", code: "print", message: line };
}

export function printsLeftOut(): Message {
  const message = `only the first ${grouped(LIMITS.keptPrints)} printed lines are kept here`;
  return { severity: "info", code: "print-limit", message };
}

export function nothingToHear(verb: string, name: string, isDsp: boolean, near: string | undefined): Message {
  const hint = isDsp ? `\`${name}\` is a DSP: name the block that is routed through it` : didYouMean(near);
  return error("unknown-part", `there is no instrument or block called \`${name}\` to ${verb}`, hint);
}

export function emptyPiece(): Message {
  return error("empty-piece", "the piece has no length", "give it a matrix with at least one frame");
}

export function rangePastEnd(from: number, length: number): Message {
  return error("empty-range", `the range starts at ${formatTime(from)}, but the piece ends at ${formatTime(length)}`);
}

export function emptyRange(from: number, to: number): Message {
  return error("empty-range", `the range from ${formatTime(from)} to ${formatTime(to)} holds no samples`);
}

export function tooLongToHold(samples: number): Message {
  const message = `this render would hold ${grouped(samples)} samples at once; the limit is ${grouped(LIMITS.heldSamples)}`;
  return error("held-limit", message, "stream it, or render a range");
}

export function unwritable(reason: string, hint?: string): Message {
  return error("unwritable-file", `this file can't be written: ${reason}`, hint);
}

export function wouldOverwriteInput(input: string): Message {
  const message = `writing this file would overwrite \`${input}\`, which the song is made from`;
  return error("overwrites-input", message, "give the output another name");
}

export function clipping(count: number, peakDbfs: number, firstSeconds: number): Message {
  const howMany = count === 1 ? "1 sample is" : `${grouped(count)} samples are`;
  const message = `${howMany} clipped, by up to ${peakDbfs.toFixed(peakDbfs < 0.1 ? 3 : 1)} dB, first at ${formatTime(firstSeconds)}`;
  const gain = Number((0.94 * 10 ** (-peakDbfs / 20)).toPrecision(2));
  return warning(
    "clipping",
    message,
    `scale the velocities or gains by ${gain}, or use --normalize or --bit-depth float`,
  );
}

export function silence(isPart: boolean): Message {
  const hint = isPart
    ? "nothing sounds in the part that --from, --to, --solo and --mute leave"
    : "does an instrument that is selected reach an `output`, with a velocity above 0?";
  return warning("silence", "the sound is silent", hint);
}

export function tooQuiet(bits: number): Message {
  const message = `the sound is so quiet that it is silent at ${bits} bits`;
  return warning("silence", message, "raise its level, or use --normalize");
}

export function noPlayer(): Message {
  const hint =
    "install one of PipeWire (pw-play), pulseaudio-utils (paplay), alsa-utils (aplay), sox (play) or ffmpeg (ffplay), " +
    "or set DIMHCS_PLAYER to a command that plays WAV from its standard input";
  return error("no-player", "there is no program here to play sound with", hint);
}

export function playerFailed(command: string, complaint: string): Message {
  return error("player-failed", `\`${command}\` couldn't play the sound: ${complaint}`);
}

export function alreadyExists(): Message {
  return error("file-exists", "this file exists already, and stays as it is", "choose another name");
}

export function partOfLoop(): Message {
  return warning(
    "part-of-loop",
    "this range is a slice of the loop, so its own end doesn't join its start",
    "to loop a part of the song, make it a block, and render that block as a loop",
  );
}
