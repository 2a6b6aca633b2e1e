// The programs that can play sound, of which a system usually has one.
import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { EncodingOptions } from "../../audio/write.js";

export interface PlayerProgram {
  readonly command: string;
  readonly args: readonly string[];
  /** A WAV file on standard input; its samples alone; or a finished file, whose path is the last argument. */
  readonly takes: "wav" | "samples" | "file";
  /** The environment variable that takes the file's path instead. */
  readonly pathVariable?: string;
}

type Offer = (sound: EncodingOptions) => Omit<PlayerProgram, "command">;

const streaming =
  (...args: string[]): Offer =>
  () => ({ args, takes: "wav" });

/** Until it got the option `--raw`, pw-play took all that came on standard input for bare samples. */
function pipeWire({ sampleRate, channels, bitDepth }: EncodingOptions): Omit<PlayerProgram, "command"> {
  const help = spawnSync("pw-play", ["--help"], { encoding: "utf8", timeout: 2000 }).stdout ?? "";
  if (!help.includes("--format") || help.includes("--raw")) return { args: ["-"], takes: "wav" };
  const format = bitDepth === "float" ? "f32" : `s${bitDepth}`;
  return { args: [`--rate=${sampleRate}`, `--channels=${channels}`, `--format=${format}`, "-"], takes: "samples" };
}

/** SoundPlayer gives up on a pipe after 10 s. PowerShell would read a path among its arguments as code. */
const PLAY_IN_POWERSHELL = "$player = New-Object Media.SoundPlayer $env:DIMHCS_SOUND; $player.PlaySync()";

/** Best first. The last two start only when they have the whole sound. */
const OFFERS: Readonly<Record<string, Offer>> = {
  "pw-play": pipeWire,
  paplay: streaming(),
  aplay: streaming("-q", "-"),
  play: streaming("-q", "-t", "wav", "-"),
  ffplay: streaming("-nodisp", "-autoexit", "-loglevel", "error", "-f", "wav", "-i", "-"),
  afplay: () => ({ args: [], takes: "file" }),
  powershell: () => ({
    args: ["-NoProfile", "-NonInteractive", "-Command", PLAY_IN_POWERSHELL],
    takes: "file",
    pathVariable: "DIMHCS_SOUND",
  }),
};

function isInstalled(command: string): boolean {
  const name = process.platform === "win32" ? `${command}.exe` : command;
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, name), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** The player that DIMHCS_PLAYER names, or else those that are installed. */
export function* playersFor(sound: EncodingOptions): Generator<PlayerProgram> {
  const words = [...(process.env.DIMHCS_PLAYER ?? "").matchAll(/"([^"]*)"|\S+/g)];
  const [command, ...args] = words.map(([word, inQuotes]) => inQuotes ?? word);
  if (command !== undefined) return yield { command, args, takes: "wav" };
  for (const [name, offer] of Object.entries(OFFERS)) if (isInstalled(name)) yield { command: name, ...offer(sound) };
}
