// Waves and banks that outlive an edit. A wave is known to the renderer by its identity, so only the very same
// object lets the notes that play it be reused.
import { BANK_LIMITS } from "../audio/banks/limits.js";
import type { Message } from "../diagnostics/diagnostic.js";
import type { Wave } from "../runtime/values.js";
import type { FileVersion, SongFiles } from "./songFiles.js";

export interface LoadedWave {
  readonly wave: Wave;
  readonly warnings: readonly Message[];
  /** Its own file, and those that an SFZ names. */
  readonly files: readonly FileVersion[];
}

/** It holds the waves of one version of a song. */
export class WaveCache {
  private kept: ReadonlyMap<string, LoadedWave> = new Map();

  async find(key: string, files: SongFiles): Promise<LoadedWave | undefined> {
    const loaded = this.kept.get(key);
    // A bank holds every sample that any version has played.
    if (loaded === undefined || (loaded.wave.facts.bank?.decodedSamples ?? 0) > BANK_LIMITS.playedSamples) return;
    for (const file of loaded.files) if (!(await files.isUnchanged(file))) return undefined;
    return loaded;
  }

  keepOnly(waves: ReadonlyMap<string, LoadedWave>): void {
    this.kept = waves;
  }
}
