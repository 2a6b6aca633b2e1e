// The flag `--soundfont`, whose path is typed from the current folder.
import { dirname, resolve } from "node:path";
import { importFormatOf } from "../../convert/formats.js";
import type { Reporter } from "../node/reporter.js";
import { type Flags, textFlag } from "./command.js";

let wasMentioned = false;

/** The library finds a path from the song's folder. */
export function soundfontOf(flags: Flags, song: string = ""): string | undefined {
  const written = textFlag(flags, "soundfont");
  return written && dirname(song) !== "." ? resolve(written) : written;
}

/** Once, however many renders there are. */
export function mentionSoundfont(song: string, soundfont: string | undefined, reporter: Reporter): void {
  if (wasMentioned || soundfont !== undefined || importFormatOf(song) !== "midi") return;
  wasMentioned = true;
  reporter.note("the sounds are the prelude's; --soundfont FILE.sf2 uses recorded instruments");
}
