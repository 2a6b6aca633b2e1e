// Parses a song and the files that it includes.
import { type Diagnostic, diagnose } from "../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { type Parsed, parse } from "../syntax/parse.js";
import type { Definition, StringLiteral, SyntaxTree } from "../syntax/tree.js";
import { includesTooLarge, includeUnavailable } from "./messages/names.js";

/** Gives the same object for the same file, or says why the file can't be read. */
export type LoadInclude = (written: string, from: Span) => Promise<SourceFile | Diagnostic[]>;

export interface PlacedDefinition {
  readonly definition: Definition;
  readonly source: SourceFile;
}

export class ParsedFiles {
  /** The song's own first. */
  readonly trees: SyntaxTree[] = [];
  /** In the order of the text, with each file in the place of its first `include`. */
  readonly definitions: PlacedDefinition[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** Some text could not be read, and may have defined any name. */
  isIncomplete: boolean = false;
  private readonly paths: Set<string> = new Set();
  private size: number = 0;

  constructor(
    private readonly loadInclude: LoadInclude | undefined,
    private readonly onParsed: (parsed: Parsed) => void,
  ) {}

  async add(source: SourceFile): Promise<void> {
    this.paths.add(source.path);
    this.size += source.text.length;
    for (const item of this.parseFile(source).items) {
      if (item.kind !== "include") this.definitions.push({ definition: item, source });
      else if (item.path === undefined) this.isIncomplete = true;
      else await this.include(item.path, source);
    }
  }

  private parseFile(source: SourceFile): SyntaxTree {
    const parsed = parse(source);
    this.onParsed(parsed);
    this.trees.push(parsed.tree);
    this.diagnostics.push(...parsed.diagnostics);
    this.isIncomplete ||= parsed.tree.isCutShort;
    return parsed.tree;
  }

  private async include({ value, start, end }: StringLiteral, from: SourceFile): Promise<void> {
    const span = { source: from, start, end };
    const loaded = (await this.loadInclude?.(value, span)) ?? [diagnose(includeUnavailable(), span)];
    if (Array.isArray(loaded)) return this.refuse(loaded);
    if (this.paths.has(loaded.path)) return;
    const isTooMuch = this.size + loaded.text.length > LIMITS.sourceBytes || this.trees.length > LIMITS.includedFiles;
    return isTooMuch ? this.refuse([diagnose(includesTooLarge(), span)]) : this.add(loaded);
  }

  private refuse(diagnostics: readonly Diagnostic[]): void {
    this.diagnostics.push(...diagnostics);
    this.isIncomplete = true;
  }
}
