// A song's samples seldom change while it is typed, so they are decoded again only when they have.
import type { WaveFile } from "../../analysis/program.js";
import type { Files } from "../../api/host.js";
import { DEFAULTS } from "../../api/options.js";
import { isBankPath } from "../../api/paths.js";
import { Report } from "../../api/report.js";
import { SongFiles } from "../../api/songFiles.js";
import { WaveLoader } from "../../api/waves.js";
import { type Diagnostic, DimhcsError, diagnose } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import type { Wave } from "../../runtime/values.js";
import { sameBytes } from "../formatter/encoding.js";

export interface LoadedWaves {
  readonly waves: ReadonlyMap<WaveFile, Wave>;
  readonly diagnostics: readonly Diagnostic[];
}

interface Decoded {
  readonly bytes: Uint8Array;
  readonly wave: Wave | undefined;
  /** Their places are those of an earlier text. */
  readonly diagnostics: readonly Diagnostic[];
}

/** By path: the files of the song that was checked last. */
let decodedLast: ReadonlyMap<string, Decoded> = new Map();

/** `pause` is awaited between files. */
export async function loadWaves(
  waveFiles: readonly WaveFile[],
  files: Files,
  pause: () => Promise<void>,
): Promise<LoadedWaves> {
  const report = new Report({});
  const songFiles = new SongFiles(files, report);
  const loader = new WaveLoader(DEFAULTS.sampleRate, songFiles, report);
  const decoded = new Map<string, Decoded>();
  const decode = async (file: WaveFile): Promise<Decoded> => {
    const { path, read } = await songFiles.open(file.path, file.span, LIMITS.waveFileBytes);
    const known = decoded.get(path);
    if (known !== undefined) return { ...known, diagnostics: [] };
    // A bank is quicker to open again than to compare.
    const content = isBankPath(path) ? "" : read();
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    let entry = isBankPath(path) ? undefined : decodedLast.get(path);
    if (entry === undefined || !sameBytes(entry.bytes, bytes)) {
      const wave = (await loader.loadAll([file], pause)).get(file);
      entry = { bytes, wave, diagnostics: report.diagnostics.splice(0) };
    }
    decoded.set(path, entry);
    return entry;
  };

  const waves = new Map<WaveFile, Wave>();
  const diagnostics: Diagnostic[] = [];
  for (const file of waveFiles) {
    try {
      const { wave, diagnostics: found } = await decode(file);
      if (wave !== undefined) waves.set(file, wave);
      diagnostics.push(...found.map((message) => diagnose(message, file.span)));
    } catch (error) {
      if (!(error instanceof DimhcsError)) throw error;
      diagnostics.push(...error.diagnostics);
    }
  }
  decodedLast = decoded;
  return { waves, diagnostics };
}
