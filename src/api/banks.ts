// Opens a SoundFont or an SFZ. Of its samples, nothing but their headers is read here.
import type { Bank } from "../audio/banks/bank.js";
import { OpenBank } from "../audio/banks/openBank.js";
import { type FindFile, readSfz } from "../audio/banks/sfz/sfz.js";
import { readSoundFont } from "../audio/banks/soundFont/soundFont.js";
import { AudioFileError } from "../audio/error.js";
import { DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { unreadableBank } from "../runtime/messages/recorded.js";
import type { OpenFile, SongFiles } from "./songFiles.js";

/** What an SFZ names is found as if the SFZ were a song that named it. */
function finderFor({ path }: OpenFile, files: SongFiles): FindFile {
  const from: Span = { source: { path, text: "" }, start: 0, end: 0 };
  return async (written) => {
    try {
      const { identity, source } = await files.open(written, from, LIMITS.waveFileBytes);
      return { identity, source: source() };
    } catch (error) {
      if (!(error instanceof DimhcsError)) throw error;
      const [{ code, message, hint }] = error.diagnostics;
      if (code !== "missing-file") return message;
      return `there is no such file${hint?.endsWith("?") ? ` (${hint})` : ""}`;
    }
  };
}

/** Rejects with an `AudioFileError`. */
export async function readBank(file: OpenFile, files: SongFiles): Promise<Bank> {
  const [, name] = /([^/\\]*)\.sfz$/i.exec(file.path) ?? [];
  if (name === undefined) return readSoundFont(file.source());
  return readSfz({ identity: file.identity, source: file.source() }, name, finderFor(file, files));
}

/** Rejects with a `DimhcsError` that points at `from`. */
export async function openBank(file: OpenFile, written: string, from: Span, files: SongFiles): Promise<OpenBank> {
  try {
    return new OpenBank(await readBank(file, files), written);
  } catch (error) {
    throw error instanceof AudioFileError
      ? new DimhcsError([diagnose(unreadableBank(written, error.message), from)])
      : error;
  }
}
