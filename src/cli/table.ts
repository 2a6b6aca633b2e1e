// Every command, in the order of the help. A command's code is loaded only when it runs.
import type { CommandSpec } from "./command.js";
import { JSON_OPTION, QUIET_OPTION, SCORE_OPTIONS, SOUND_OPTIONS, WATCH_OPTION } from "./optionSpecs.js";

export const COMMANDS: readonly CommandSpec[] = [
  {
    name: "render",
    operands: "<song>",
    summary: "render a song to a sound file; the word `render` may be left out",
    options: [
      { flags: "-o, --output <file>", help: ".wav, .aiff, .flac, .mp3 or .smp; - for WAV on standard output" },
      { flags: "--stems <folder>", help: "write a WAV file for each instrument there" },
      { flags: "--bit-rate <kbps>", help: "of an MP3 file, in kbit/s" },
      { flags: "--plot <file>", help: "also draw the arrangement and the waveform, in an .svg file" },
      ...SOUND_OPTIONS,
      ...SCORE_OPTIONS,
      WATCH_OPTION,
      QUIET_OPTION,
      JSON_OPTION,
    ],
    examples: [
      ["song.dim", "write song.wav"],
      ["song.dim -o song.mp3 --normalize", "an MP3 that peaks at -1 dBFS"],
      ["song.dim --from 8w --to 16w --solo bass", "eight bars of the bass alone"],
      ["song.dim --stems stems --bit-depth 24", "a file for each instrument"],
      ["song.dim --plot song.svg", "song.wav, and a picture of the whole piece"],
      ["song.dim --block groove --loop", "one block, as a seamless loop"],
      ["kit.dim --instrument kick -o kick.wav", "one note, to use as a sample"],
    ],
    load: () => import("./commands/render.js"),
  },
  {
    name: "play",
    operands: "<song>",
    summary: "play a song while it renders",
    options: [...SOUND_OPTIONS, ...SCORE_OPTIONS, WATCH_OPTION, QUIET_OPTION, JSON_OPTION],
    examples: [
      ["play song.dim", "play it all"],
      ["play song.dim --block chorus --watch", "play the chorus again on each save"],
    ],
    load: () => import("./commands/play.js"),
  },
  {
    name: "init",
    operands: "[song]",
    summary: "write a short song to start from",
    options: [QUIET_OPTION],
    examples: [
      ["init", "write song.dim"],
      ["init sketch.dim", "write sketch.dim, unless it exists"],
    ],
    load: () => import("./commands/init.js"),
  },
  {
    name: "check",
    operands: "<songs...>",
    summary: "look for mistakes, without computing any sound",
    options: [...SCORE_OPTIONS, QUIET_OPTION, JSON_OPTION],
    examples: [
      ["check song.dim", "syntax, names, types, samples and score"],
      ["check *.dim --quiet", "several files, printing only problems"],
    ],
    load: () => import("./commands/check.js"),
  },
  {
    name: "score",
    operands: "<song>",
    summary: "list every note",
    options: [...SCORE_OPTIONS, QUIET_OPTION, { flags: "--json", help: "print the notes as a JSON array" }],
    examples: [
      ["score song.dim", "a line for each note"],
      ["score song.dim --block verse --json", "one block's notes, for a script"],
    ],
    load: () => import("./commands/score.js"),
  },
  {
    name: "trace",
    operands: "<song>",
    summary: "print the variables of an instrument, block or DSP, cycle by cycle",
    options: [
      { flags: "--class <name>", help: "the class to trace (default: that of --instrument or --block)" },
      { flags: "--from <time>", help: "start at seconds (12.5), m:ss (1:30) or whole notes (8w) (default: 0)" },
      { flags: "--cycles <n>", help: "how many cycles to print (default: 8)" },
      { flags: "--when <condition>", help: "start at the first cycle that leaves this true" },
      ...SCORE_OPTIONS,
      QUIET_OPTION,
      JSON_OPTION,
    ],
    examples: [
      ["trace song.dim --class lead --from 1.5 --cycles 8", "eight cycles of the note that sounds at 1.5 s"],
      ['trace song.dim --class lead --when "env < 0"', "from where its `env` first goes below 0"],
      ["trace kit.dim --instrument kick", "the first cycles of one note"],
    ],
    load: () => import("./commands/trace.js"),
  },
  {
    name: "tree",
    operands: "<song>",
    summary: "print the syntax tree, with inferred types",
    examples: [["tree song.dim", "how each expression is grouped, and what type it has"]],
    load: () => import("./commands/tree.js"),
  },
  {
    name: "fmt",
    operands: "<songs...>",
    summary: "format songs in place, lining up each matrix as a grid",
    options: [{ flags: "--check", help: "change nothing; fail if a file is not formatted" }, QUIET_OPTION, JSON_OPTION],
    examples: [
      ["fmt song.dim kit.dim", "format both"],
      ["fmt --check *.dim", "only report those that would change"],
      ["fmt - < song.dim", "print the formatted song"],
    ],
    load: () => import("./commands/fmt.js"),
  },
  {
    name: "doc",
    operands: "[name...]",
    summary: "show an entry of the prelude or the language",
    examples: [
      ["doc", "the index"],
      ["doc reverb", "its parameters, and an example"],
      ["doc filters", "a line for each entry of a topic"],
    ],
    load: () => import("./commands/doc.js"),
  },
  {
    name: "lsp",
    summary: "serve an editor, by the Language Server Protocol",
    options: [
      { flags: "--stdio", help: "talk on standard input and output, as it always does" },
      { flags: "--clientProcessId <pid>", help: "end when that process does" },
    ],
    examples: [["lsp", "the command to give an editor"]],
    load: () => import("./commands/lsp.js"),
  },
];
