// The programs that can play sound, of which a system usually has one.
import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { EncodingOptions } from "../../audio/write.js";

export interface Player {
  readonly command: string;
  readonly args: readonly string[];
  /** A WAV file on standard input; its samples alone; or a finished file, whose path is the last argument. */
  readonly takes: "wav" | "samples" | "file";
}

type Offer = (sound: EncodingOptions) => Omit<Player, "command">;

const streaming =
  (...args: string[]): Offer =>
  () => ({ args, takes: "wav" });

/** Until it got the option `--raw`, pw-play took all that came on standard input for bare samples. */
function pipeWire({ sampleRate, channels, bitDepth }: EncodingOptions): Omit<Player, "command"> {
  const help = spawnSync("pw-play", ["--help"], { encoding: "utf8", timeout: 2000 }).stdout ?? "";
  if (!help.includes("--format") || help.includes("--raw")) return { args: ["-"], takes: "wav" };
  const format = bitDepth === "float" ? "f32" : `s${bitDepth}`;
  return { args: [`--rate=${sampleRate}`, `--channels=${channels}`, `--format=${format}`, "-"], takes: "samples" };
}

const PLAY_IN_POWERSHELL = "(New-Object Media.SoundPlayer ([Console]::OpenStandardInput())).PlaySync()";

/** Best first. The last two start only when they have the whole sound. */
const OFFERS: Readonly<Record<string, Offer>> = {
  "pw-play": pipeWire,
  paplay: streaming(),
  aplay: streaming("-q", "-"),
  play: streaming("-q", "-t", "wav", "-"),
  ffplay: streaming("-nodisp", "-autoexit", "-loglevel", "error", "-f", "wav", "-i", "-"),
  afplay: () => ({ args: [], takes: "file" }),
  powershell: streaming("-NoProfile", "-NonInteractive", "-Command", PLAY_IN_POWERSHELL),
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
export function* playersFor(sound: EncodingOptions): Generator<Player> {
  const words = [...(process.env.DIMHCS_PLAYER ?? "").matchAll(/"([^"]*)"|\S+/g)];
  const [command, ...args] = words.map(([word, inQuotes]) => inQuotes ?? word);
  if (command !== undefined) return yield { command, args, takes: "wav" };
  for (const [name, offer] of Object.entries(OFFERS)) if (isInstalled(name)) yield { command: name, ...offer(sound) };
}
