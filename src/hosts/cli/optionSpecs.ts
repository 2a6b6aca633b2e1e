// The options that several commands share. songOptions.ts turns them into the library's.
import type { OptionSpec } from "./command.js";

export const SOUNDFONT_OPTION: OptionSpec = {
  flags: "--soundfont <file>",
  help: "play a MIDI file with this .sf2, .sf3 or .sfz instead of the prelude",
};

/** They decide the score. */
export const SCORE_OPTIONS: readonly OptionSpec[] = [
  { flags: "--sample-rate <hz>", help: "samples a second (default: 44100)" },
  { flags: "--seed <n>", help: "seed of the random choices, or `random` (default: 0)" },
  { flags: "--block <name>", help: "take this block instead of main" },
  { flags: "--instrument <name>", help: "take one note of this instrument instead of main" },
  { flags: "--pitch <pitch>", help: "that note's pitch (default: A3)" },
  { flags: "--velocity <n>", help: "that note's velocity (default: 1)" },
  { flags: "--samples <n>", help: "that note's length, or an .sgp program's (default: a second's worth)" },
  { flags: "--set <name=value>", help: "set a parameter of the block or instrument; repeatable", repeatable: true },
  SOUNDFONT_OPTION,
];

/** They decide which part of it is heard, and how that is computed. */
export const SOUND_OPTIONS: readonly OptionSpec[] = [
  { flags: "--from <time>", help: "start at seconds (12.5), m:ss (1:30) or whole notes (8w)" },
  { flags: "--to <time>", help: "end there" },
  { flags: "--solo <name>", help: "hear only this instrument or block; repeatable", repeatable: true },
  { flags: "--mute <name>", help: "leave out this instrument or block; repeatable", repeatable: true },
  { flags: "--loop", help: "fold what rings past the end onto the start: a seamless loop" },
  { flags: "--loop-from <time>", help: "one pass, then its part from here once more, marked as the loop" },
  { flags: "--trim", help: "drop the end that stays below -80 dBFS" },
  { flags: "--lufs <lufs>", help: "bring the loudness to this level, such as -14, through a true-peak limiter" },
  { flags: "--true-peak <dbtp>", help: "that limiter's ceiling (default: -1); alone, it only limits" },
  { flags: "--normalize [dbfs]", help: "scale the peak to this level (default: -1)" },
  { flags: "--bit-depth <bits>", help: "16, 24, 32 or float (default: 16)" },
  { flags: "--dither", help: "add triangular dither at 16 or 24 bits" },
  { flags: "--threads <n>", help: "the most threads to use (default: every core)" },
  { flags: "--no-reuse", help: "compute identical notes anew each time" },
];

export const WATCH_OPTION: OptionSpec = {
  flags: "-w, --watch",
  help: "start again on each save of the song, an include or a sample",
};
export const QUIET_OPTION: OptionSpec = { flags: "-q, --quiet", help: "print only problems" };
export const JSON_OPTION: OptionSpec = { flags: "--json", help: "print the outcome as JSON on standard output" };
