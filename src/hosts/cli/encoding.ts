// From flags and a file's name to an encoder's options.
import { unwritable } from "../../api/messages.js";
import { DEFAULTS, type RenderOptions } from "../../api/options.js";
import type { Take } from "../../api/take.js";
import { TAG_NAMES, type Tags } from "../../audio/tags.js";
import { AudioFileError, type AudioFormat, checkEncoding } from "../../audio/write.js";
import { type Encoding, isLossy } from "../../audio/writers/encoder.js";
import { DimhcsError, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { nearestName } from "../../diagnostics/nearest.js";
import { type Flags, listFlag, textFlag, UsageError } from "./command.js";

const BIT_DEPTHS = [16, 24, 32, "float"] as const;

function tagsOf(flags: Flags): Tags {
  const tags: Record<string, string> = {};
  for (const assignment of listFlag(flags, "tag")) {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (key === undefined) throw new UsageError(`--tag takes KEY=VALUE, such as title=Dawn, not "${assignment}"`);
    const name = key.trim().toLowerCase();
    if (!TAG_NAMES.some((known) => known === name)) {
      const near = nearestName(name, TAG_NAMES);
      throw new UsageError(
        `there is no tag "${key}"; ${near ? `did you mean ${near}?` : `there are ${TAG_NAMES.join(", ")}`}`,
      );
    }
    if (Object.hasOwn(tags, name)) throw new UsageError(`the tag ${name} is given twice`);
    tags[name] = text;
  }
  return tags;
}

/** Throws a UsageError for what the format could hold of no song. */
export function encodingOf(format: AudioFormat, flags: Flags, options: RenderOptions): Encoding {
  const [depth = "16", rate] = [textFlag(flags, "bitDepth"), textFlag(flags, "bitRate")];
  const bitDepth = BIT_DEPTHS.find((each) => String(each) === depth);
  if (bitDepth === undefined) throw new UsageError(`--bit-depth takes 16, 24, 32 or float, not "${depth}"`);
  if (rate !== undefined && !/^\d+k?$/i.test(rate))
    throw new UsageError(`--bit-rate takes kbit/s, such as 192, not "${rate}"`);
  const bitRate = rate === undefined || !isLossy(format) ? undefined : Number.parseInt(rate, 10);
  const encoding = {
    format,
    bitDepth,
    bitRate,
    tags: tagsOf(flags),
    ditherSeed: flags.dither ? Number(options.seed ?? DEFAULTS.seed) : undefined,
  };
  try {
    checkEncoding({ ...encoding, sampleRate: options.sampleRate ?? DEFAULTS.sampleRate, channels: 1, length: 1 });
  } catch (error) {
    throw error instanceof AudioFileError ? new UsageError(error.message) : error;
  }
  return encoding;
}

/** Throws a DimhcsError about `path` if the format can't hold this sound. */
export function requireFit(encoding: Encoding, { shape, piece }: Take, path: string): void {
  try {
    checkEncoding({ ...encoding, ...shape, channels: piece.score.channels });
  } catch (error) {
    throw error instanceof AudioFileError ? new DimhcsError([diagnoseFile(unwritable(error.message), path)]) : error;
  }
}
