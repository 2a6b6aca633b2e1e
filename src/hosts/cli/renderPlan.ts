// What the flags of `render` ask to have written.
import { extname } from "node:path";
import { noBitDepth, nothingToMaster } from "../../api/deliveryMessages.js";
import type { RenderOptions } from "../../api/options.js";
import { type AudioFormat, formatOfExtension } from "../../audio/write.js";
import { type Encoding, isLossy } from "../../audio/writers/encoder.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { isStandardOutput, isStream } from "../node/outputFile.js";
import { isTerminal, STDOUT } from "../node/stdio.js";
import { type Flags, textFlag, UsageError } from "./command.js";
import { encodingOf } from "./encoding.js";
import { withSeed } from "./seeds.js";

export interface Destination {
  readonly path: string;
  readonly encoding: Encoding;
}

export interface Plan {
  readonly mix?: Destination;
  /** The paths of these two are their folders'. */
  readonly stems?: Destination;
  readonly multitrack?: Destination;
  readonly plot?: string;
  /** About flags that have no effect on these files. */
  readonly warnings: readonly Message[];
}

function formatOf(path: string): AudioFormat {
  const format = formatOfExtension(extname(path)) ?? (isStream(path) ? "wav" : undefined);
  if (format !== undefined) return format;
  throw new UsageError(
    `the output's name must end in .wav, .aif, .aiff, .flac, .mp3, .ogg, .opus, .smp or .mid, and "${path}" doesn't`,
  );
}

function defaultOutput(song: string): string {
  if (song === "-" || isStream(song))
    throw new UsageError("a song from a pipe has no name, so name the output with -o");
  return `${song.slice(0, song.length - extname(song).length)}.wav`;
}

function refuseStandardOutput(flags: Flags): void {
  if (flags.json) throw new UsageError("--json and -o - can't both have standard output");
  if (flags.watch) throw new UsageError("--watch needs a file to write, not standard output");
  if (isTerminal(STDOUT)) throw new UsageError("a terminal can't show sound: send -o - into a pipe or a file");
}

function idleFlags({ mix, stems, multitrack }: Omit<Plan, "warnings">, flags: Flags): Message[] {
  if (stems) return [];
  if (mix === undefined) return (flags.lufs ?? flags.truePeak) === undefined ? [] : [nothingToMaster()];
  if (multitrack || !isLossy(mix.encoding.format)) return [];
  const given = Object.entries({ "--bit-depth": flags.bitDepth, "--dither": flags.dither });
  return given.flatMap(([flag, value]) => (value === undefined ? [] : [noBitDepth(flag)]));
}

export function planOf(song: string, flags: Flags, options: RenderOptions): Plan {
  const name = (flag: string): string | undefined => withSeed(textFlag(flags, flag), options);
  function folderOf(flag: string): Destination | undefined {
    const path = name(flag);
    if (path === "") throw new UsageError(`--${flag} takes a folder's name`);
    return path === undefined ? undefined : { path, encoding: encodingOf("wav", flags, options) };
  }
  const [stems, multitrack, plot] = [folderOf("stems"), folderOf("multitrack"), name("plot")];
  const path = name("output") ?? (stems || multitrack ? undefined : defaultOutput(song));
  if (path !== undefined && isStandardOutput(path)) refuseStandardOutput(flags);
  const mix = path === undefined ? undefined : { path, encoding: encodingOf(formatOf(path), flags, options) };
  if (flags.bitRate !== undefined && !(mix && isLossy(mix.encoding.format))) {
    throw new UsageError("--bit-rate is for MP3, Ogg Vorbis and Opus files; did you mean --bit-depth?");
  }
  if (plot !== undefined && !/\.svg$/i.test(plot)) throw new UsageError(`--plot takes an .svg file, not "${plot}"`);
  const files = { mix, stems, multitrack, plot };
  return { ...files, warnings: idleFlags(files, flags) };
}
