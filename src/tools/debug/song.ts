// A song under the debugger: its checked text, the changes made so far, and the score that they give.
import type { Checker } from "../../analysis/checker.js";
import type { CheckedClass, CheckedFunction } from "../../analysis/program.js";
import { checkOptions } from "../../api/checkOptions.js";
import type { Host } from "../../api/host.js";
import { type FileContent, randomSeed, type ScoreOptions } from "../../api/options.js";
import { loadSong, type Song, scoreSong } from "../../api/piece.js";
import { Report } from "../../api/report.js";
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import type { Edit } from "../../runtime/edits.js";
import type { RandomKey } from "../../runtime/random.js";
import { RuntimeError } from "../../runtime/runtimeError.js";
import type { World } from "../../runtime/world.js";
import { loadSamples, playedSamples } from "../../score/bankNotes.js";
import type { BlockEntry } from "../../score/blockEntry.js";
import type { Score } from "../../score/score.js";
import type { Definition } from "../../syntax/tree.js";

/** If the score can't be made, the blocks that ran before the error can still be debugged. */
export type Scored = { readonly blocks: readonly BlockEntry[] } & (
  | { readonly score: Score; readonly error?: undefined }
  | { readonly score?: undefined; readonly error: DimhcsError }
);

/** Names an instance in any score of the song, since a random stream's key depends only on its place in the piece. */
export function idOf({ name }: CheckedClass, { a, b }: RandomKey): string {
  return `${name} ${a} ${b}`;
}

async function loadBanks({ notes }: Score): Promise<void> {
  const played = playedSamples();
  for (let index = 0; index < notes.count; index++) {
    if (notes.patchOf(index).voices !== undefined) await loadSamples(notes.get(index), played);
  }
}

export class DebuggedSong {
  /** By `idOf`. */
  readonly edits: Map<string, Edit[]> = new Map();
  readonly world: World;

  private constructor(
    private readonly song: Song,
    readonly checker: Checker,
    private readonly options: ScoreOptions,
  ) {
    this.world = song.world;
  }

  /** Rejects with a `DimhcsError` if the song's text or files are at fault. */
  static async open(
    host: Host,
    content: FileContent,
    given: ScoreOptions,
    print: (line: string) => void,
  ): Promise<DebuggedSong> {
    checkOptions(given);
    const options = given.seed === "random" ? { ...given, seed: randomSeed() } : given;
    const report = new Report(options);
    let checker: Checker | undefined;
    try {
      const song = await loadSong(host, content, options, report, {
        print: (line) => print(line),
        onAnalysed(analysis) {
          checker = analysis.checker;
        },
      });
      for (const constant of song.world.program.constants) song.world.constant(constant);
      return new DebuggedSong(song, checker as Checker, options);
    } catch (error) {
      throw report.complete(error);
    }
  }

  get warnings(): readonly Diagnostic[] {
    return this.song.report.diagnostics;
  }

  definitionOf({ name, span }: CheckedClass | CheckedFunction): Definition {
    return this.checker.globals.find(name, span.source)?.definition as Definition;
  }

  /**
   * With all the changes so far. Blocks print only if asked to, since a debugger runs them again. Rejects if there is
   * nothing to debug, as when no block has the name asked for.
   */
  async score({ prints = false }: { prints?: boolean } = {}): Promise<Scored> {
    const started = new Set<BlockEntry>();
    const world: World = {
      ...this.world,
      print: prints ? this.world.print : () => {},
      editsOf: (block) => {
        started.add(block as BlockEntry);
        return this.edits.get(idOf(block.patch.target, block.key));
      },
    };
    try {
      const { score } = scoreSong({ ...this.song, world }, this.options);
      await loadBanks(score);
      return { score: { ...score, world: this.world }, blocks: score.blocks as readonly BlockEntry[] };
    } catch (error) {
      const hasInstance = started.size > 0 || (error instanceof RuntimeError && error.site.target !== undefined);
      if (error instanceof DimhcsError && hasInstance) return { error, blocks: [...started] };
      throw this.song.report.complete(error);
    }
  }
}
