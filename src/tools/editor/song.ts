// The language service: all that an editor asks about one version of a song's text, which may be half typed.
import { preludeEntries } from "../../analysis/prelude.js";
import type { CheckedProgram } from "../../analysis/program.js";
import { givenFiles } from "../../api/givenFiles.js";
import type { Files } from "../../api/host.js";
import { DEFAULTS, type ReadFile } from "../../api/options.js";
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { parse } from "../../syntax/parse.js";
import { formatSource } from "../formatter/formatSource.js";
import type { Completion, Definition, Highlight, Hover, OutlineEntry, TextRange } from "./answers.js";
import { completeAt } from "./complete.js";
import { highlightsOf } from "./highlights.js";
import { definitionAt, hoverAt } from "./hover.js";
import { type Knowledge, study } from "./knowledge.js";
import { outlineOf } from "./outline.js";
import { blockLength, checkScore } from "./scoring.js";
import { type LoadedWaves, loadWaves } from "./waves.js";

export interface SongOptions {
  /** Names the song in diagnostics, and anchors the files that it names. */
  readonly path?: string;
  /** Gives includes and samples, as it does for the library. */
  readonly readFile?: ReadFile;
  /** In place of `readFile`, where there are folders to look in. */
  readonly files?: Files;
}

const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

/** Nothing is worked out until it is asked for. */
export class OpenSong {
  private studied: Promise<Knowledge> | undefined;
  private loaded: Promise<LoadedWaves> | undefined;

  constructor(
    private readonly text: string,
    private readonly path: string,
    private readonly files: Files,
  ) {}

  /** Of syntax, names and types, in the song and in its includes. */
  async diagnostics(): Promise<readonly Diagnostic[]> {
    return (await this.knowledge()).analysis.diagnostics;
  }

  /** Those, and the faults of the wave files and the score. It gives up on the score after two seconds. */
  async scoreDiagnostics(): Promise<readonly Diagnostic[]> {
    const { program, diagnostics } = (await this.knowledge()).analysis;
    if (program === undefined) return diagnostics;
    const waves = await this.waves(program);
    return [...diagnostics, ...waves.diagnostics, ...checkScore(program, waves)];
  }

  /** The place in the text that brings in the file of this path, if any does. */
  async includeOf(path: string): Promise<TextRange | undefined> {
    const range = (await this.knowledge()).includeOf(path);
    return range && { start: range.start, end: range.end };
  }

  /** The file of this path that the song's diagnostics point into: an included one, or one of the prelude. */
  async sourceAt(path: string): Promise<SourceFile | undefined> {
    const sources = [...(await this.knowledge()).inclusions, ...preludeEntries().values()].map(({ source }) => source);
    return sources.find((source) => source.path === path);
  }

  /** The paths of the files that it includes. */
  async includes(): Promise<string[]> {
    return (await this.knowledge()).inclusions.map(({ source }) => source.path);
  }

  async hover(offset: number): Promise<Hover | undefined> {
    const knowledge = await this.knowledge();
    const { program } = knowledge.analysis;
    return hoverAt(knowledge, offset, async (name) => program && blockLength(program, await this.waves(program), name));
  }

  async complete(offset: number): Promise<Completion> {
    return completeAt(await this.knowledge(), offset);
  }

  async definition(offset: number): Promise<Definition | undefined> {
    return definitionAt(await this.knowledge(), offset);
  }

  async highlights(): Promise<Highlight[]> {
    return highlightsOf(await this.knowledge());
  }

  outline(): OutlineEntry[] {
    return outlineOf(parse({ path: this.path, text: this.text }).tree);
  }

  /** Undefined if the text has a syntax error. */
  format(): string | undefined {
    try {
      return formatSource(this.text, this.path);
    } catch (error) {
      if (error instanceof DimhcsError) return undefined;
      throw error;
    }
  }

  private knowledge(): Promise<Knowledge> {
    this.studied ??= study(this.text, this.path, this.files);
    return this.studied;
  }

  private waves({ waveFiles }: CheckedProgram): Promise<LoadedWaves> {
    this.loaded ??= loadWaves(waveFiles, this.files, pause);
    return this.loaded;
  }
}

export function openSong(text: string, { path = DEFAULTS.path, readFile, files }: SongOptions = {}): OpenSong {
  return new OpenSong(text, path, files ?? givenFiles(readFile ?? (() => undefined)));
}
