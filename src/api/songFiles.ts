import { type ByteSource, bytesSource } from "../audio/banks/byteSource.js";
import { type Diagnostic, DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { decodeSource } from "../syntax/decode.js";
import { OptionError } from "./checkOptions.js";
import { asTextOrBytes, isFileContent } from "./givenFiles.js";
import type { FileProblem, Files } from "./host.js";
import { fileProblem } from "./messages.js";
import type { FileContent } from "./options.js";
import { folderOf, type Located, locate } from "./paths.js";
import type { Report } from "./report.js";

export interface OpenFile {
  readonly path: string;
  readonly identity: string;
  read(): Uint8Array | string;
  /** Reads no more of the file than it is asked for, where the host allows. */
  source(): ByteSource;
}

/** What was found under a name. */
export interface FileVersion {
  readonly folder: string;
  readonly written: string;
  /** Absent where the host can't tell one content from another. */
  readonly version: string | undefined;
}

function versionOf({ found }: Located): string | undefined {
  if (found.kind !== "file") return found.kind;
  const version = found.version?.();
  return version && `${found.identity} ${version}`;
}

/** Finds the files that one song names. A source is decoded once, by whatever names it is reached. */
export class SongFiles {
  /** While this is set, it gets each file that is looked for. */
  log: FileVersion[] | undefined;
  private readonly sources: Map<string, SourceFile> = new Map();

  constructor(
    private readonly files: Files,
    private readonly report: Report,
  ) {}

  async decodeSong(content: FileContent, path: string): Promise<SourceFile> {
    if (!isFileContent(content)) throw new OptionError(() => "the source must be a song's text or bytes");
    const { source, diagnostics } = decodeSource(asTextOrBytes(content), path);
    this.report.add(diagnostics);
    // An include may lead back to the song, whose text is the one given, whatever its file holds.
    const onDisk = this.files.list === undefined ? undefined : await this.files.find(path);
    this.sources.set(onDisk?.kind === "file" ? onDisk.identity : path, source);
    return source;
  }

  /** Throws a DimhcsError that points at `from`, as does the result's `read`. */
  async open(written: string, from: Span, mostBytes: number): Promise<OpenFile> {
    const folder = folderOf(from.source.path);
    const located = await this.locate(folder, written);
    const { path, found, near } = located;
    this.log?.push({ folder, written, version: versionOf(located) });
    const fault = (problem: FileProblem): DimhcsError =>
      new DimhcsError([diagnose(fileProblem(problem, { written, path, near, mostBytes }), from)]);
    if (found.kind !== "file") throw fault(found);
    const read = (): Uint8Array | string => {
      const content = found.read(mostBytes);
      if (typeof content === "object" && "kind" in content) throw fault(content);
      return content;
    };
    const whole = (content: Uint8Array | string = read()): ByteSource =>
      bytesSource(typeof content === "string" ? new TextEncoder().encode(content) : content);
    return { path, identity: found.identity, read, source: () => found.ranges ?? whole() };
  }

  async isUnchanged({ folder, written, version }: FileVersion): Promise<boolean> {
    return version !== undefined && version === versionOf(await this.locate(folder, written));
  }

  async loadInclude(written: string, from: Span): Promise<SourceFile | Diagnostic[]> {
    try {
      const { path, identity, read } = await this.open(written, from, LIMITS.sourceBytes);
      const known = this.sources.get(identity);
      if (known !== undefined) return known;
      const { source, diagnostics } = decodeSource(read(), path);
      if (diagnostics.some(({ severity }) => severity === "error")) return [...diagnostics];
      this.report.add(diagnostics);
      this.sources.set(identity, source);
      return source;
    } catch (error) {
      if (error instanceof DimhcsError) return [...error.diagnostics];
      throw error;
    }
  }

  private async locate(folder: string, written: string): Promise<Located> {
    const located = await locate(this.files, folder, written);
    this.report.addFile(located.path);
    return located;
  }
}
