// What analysis found out about one version of a song, arranged for questions about places in its text.
import { type Analysis, analyse } from "../../analysis/analyse.js";
import type { Global } from "../../analysis/globals.js";
import { preludeEntries } from "../../analysis/prelude.js";
import type { Files } from "../../api/host.js";
import type { FileContent } from "../../api/options.js";
import { Report } from "../../api/report.js";
import { SongFiles } from "../../api/songFiles.js";
import { hasErrors } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import { syntaxChildren } from "../../syntax/children.js";
import type { Parsed } from "../../syntax/parse.js";
import type { SyntaxNode, TextRange } from "../../syntax/tree.js";

/** An `include` that could be followed. */
export interface Inclusion {
  readonly from: Span;
  readonly source: SourceFile;
}

export class Knowledge {
  /** The song's own text. */
  readonly parsed: Parsed;
  /** The definitions of the song and its includes, by name. */
  readonly own: Map<string, Global> = new Map();

  constructor(
    readonly analysis: Analysis,
    readonly inclusions: readonly Inclusion[],
  ) {
    this.parsed = analysis.files[0];
    for (const { tree } of analysis.files) {
      for (const definition of tree.items) {
        if (definition.kind === "include" || definition.name.name === "" || this.own.has(definition.name.name))
          continue;
        this.own.set(definition.name.name, { definition, source: tree.source });
      }
    }
  }

  get source(): SourceFile {
    return this.parsed.tree.source;
  }

  /** What a name means outside any class, in the text of `from`. */
  global(name: string, from: SourceFile = this.source): Global | undefined {
    return (from.isPrelude ? undefined : this.own.get(name)) ?? preludeEntries().get(name);
  }

  /** The definition whose text holds a span. */
  ownerOf({ source, start }: Span): Global | undefined {
    const holds = (range: TextRange): boolean => range.start <= start && start < range.end;
    if (source.isPrelude)
      return [...preludeEntries().values()].find((entry) => entry.source === source && holds(entry.definition));
    const definition = this.fileOf(source)?.tree.items.find(holds);
    return definition === undefined || definition.kind === "include" ? undefined : { definition, source };
  }

  fileOf(source: SourceFile): Parsed | undefined {
    return this.analysis.files.find(({ tree }) => tree.source === source);
  }

  /** The song's nodes that hold the character at an offset, innermost first. */
  nodesAt(offset: number): SyntaxNode[] {
    const path: SyntaxNode[] = [];
    for (let below: readonly SyntaxNode[] = this.parsed.tree.items; ; below = syntaxChildren(path[0])) {
      const node = below.find(({ start, end }) => start <= offset && offset < end);
      if (node === undefined) return path;
      path.unshift(node);
    }
  }

  /** The `include` in the song's own text that leads to a file. */
  includeOf(path: string): TextRange | undefined {
    const from = this.inclusions.find(({ source }) => source.path === path)?.from;
    return from === undefined || from.source === this.source ? from : this.includeOf(from.source.path);
  }
}

/** Never throws for a fault in the song. Offsets into a text stay as they are given. */
export async function study(content: FileContent, path: string, files: Files): Promise<Knowledge> {
  const report = new Report({});
  const songFiles = new SongFiles(files, report);
  const { text } = await songFiles.decodeSong(content, path);
  const hasMark = typeof content === "string" && content.startsWith("\ufeff");
  const inclusions: Inclusion[] = [];
  const analysis = await analyse(
    { path, text: hasMark ? ` ${text}` : text },
    {
      describe: true,
      async loadInclude(written, from) {
        const source = await songFiles.loadInclude(written, from);
        if (!Array.isArray(source)) inclusions.push({ from, source });
        return source;
      },
    },
  );
  const isUnreadable = hasErrors(report.diagnostics);
  return new Knowledge(
    isUnreadable ? { ...analysis, program: undefined, diagnostics: report.diagnostics } : analysis,
    inclusions,
  );
}
