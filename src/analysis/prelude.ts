// The standard library, which the build has parsed already. A definition's tree is read when first asked for.
import type { SourceFile } from "../diagnostics/source.js";
import { PRELUDE_DEFINITIONS, PRELUDE_FILES } from "../generated/prelude.js";
import { preludeText } from "../generated/preludeTexts.js";
import type { Definition } from "../syntax/tree.js";

export type PreparedFile = readonly [path: string, textIndex: number];

export type PreparedDefinition = readonly [
  name: string,
  kind: Definition["kind"],
  file: number,
  commentStart: number,
  treeIndex: number,
];

/** Only messages and the reference need a file's text. */
const SOURCES: readonly SourceFile[] = PRELUDE_FILES.map(([path, textIndex]) => {
  let text: string | undefined;
  return {
    path,
    isPrelude: true,
    get text(): string {
      text ??= preludeText(textIndex);
      return text;
    },
  };
});

export class PreludeEntry {
  readonly name: string;
  readonly kind: Definition["kind"];
  readonly source: SourceFile;
  private readonly commentStart: number;
  private readonly treeIndex: number;
  private tree: Definition | undefined;

  constructor([name, kind, file, commentStart, treeIndex]: PreparedDefinition) {
    this.name = name;
    this.kind = kind;
    this.source = SOURCES[file];
    this.commentStart = commentStart;
    this.treeIndex = treeIndex;
  }

  /** Only the prelude's own text sees an internal definition. */
  get isInternal(): boolean {
    return this.name.startsWith("internal_");
  }

  get definition(): Definition {
    this.tree ??= JSON.parse(preludeText(this.treeIndex)) as Definition;
    return this.tree;
  }

  /** The comment lines directly above the definition, each without its `//` and one space. */
  get comment(): string {
    const written = this.source.text.slice(this.commentStart, this.definition.start);
    return written.replace(/^[ \t]*\/\/ ?/gm, "").trimEnd();
  }

  /** Other words for it, such as `violin`. */
  get keywords(): string[] {
    return /^Keywords: (.*)\.$/m.exec(this.comment)?.[1].split(", ") ?? [];
  }

  /** Only the comment knows: the code hands the parameter, on every cycle, to a generator that reads it once. */
  readsOnlyAtStart(parameter: string): boolean {
    const item = this.comment.split("\n- ").find((text) => text.startsWith(`${parameter} (`));
    return item?.includes("It is read only at the start.") === true;
  }
}

let entries: ReadonlyMap<string, PreludeEntry> | undefined;

/** By name, in the order of the files and of their text. Internal definitions are among them. */
export function preludeEntries(): ReadonlyMap<string, PreludeEntry> {
  entries ??= new Map(PRELUDE_DEFINITIONS.map((prepared) => [prepared[0], new PreludeEntry(prepared)]));
  return entries;
}
