// Checks the open documents as they change: their text soon after a key, their scores once typing has paused.
import * as lsp from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic, Label, Severity } from "../../diagnostics/diagnostic.js";
import { inIncludedFile } from "../../tools/editor/messages.js";
import type { OpenSong } from "../../tools/editor/song.js";
import { rangeIn } from "./protocol.js";
import { isPreludeFile, pathOf, type Workspace } from "./workspace.js";

const TEXT_DELAY_MILLISECONDS = 100;
const SCORE_DELAY_MILLISECONDS = 400;

const SEVERITIES: Readonly<Record<Severity, lsp.DiagnosticSeverity>> = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  info: lsp.DiagnosticSeverity.Information,
};

const wait = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Problems {
  /** For each document, its latest check. An earlier one stops when it finds itself replaced. */
  private readonly checks: Map<string, object> = new Map();
  private readonly includes: Map<string, readonly string[]> = new Map();

  constructor(
    private readonly connection: lsp.Connection,
    private readonly workspace: Workspace,
  ) {}

  /** Whether a document's last check read another open document. */
  reads(document: TextDocument, other: TextDocument): boolean {
    return this.includes.get(document.uri)?.some((path) => this.workspace.documentAt(path) === other) ?? false;
  }

  check(document: TextDocument): void {
    // One file of the prelude makes no sense without the others.
    if (isPreludeFile(document.uri)) return;
    this.run(document).catch((error: unknown) =>
      this.connection.console.error(`can't check ${document.uri}: ${error}`),
    );
  }

  close({ uri }: TextDocument): void {
    this.checks.delete(uri);
    this.includes.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  private async run(document: TextDocument): Promise<void> {
    const { uri, version } = document;
    const check = {};
    this.checks.set(uri, check);
    const isLatest = (): boolean => this.checks.get(uri) === check;
    const publish = async (song: OpenSong, found: readonly Diagnostic[]): Promise<void> => {
      const diagnostics = await Promise.all(found.map((diagnostic) => this.translate(document, song, diagnostic)));
      if (isLatest()) await this.connection.sendDiagnostics({ uri, version, diagnostics });
    };

    await wait(TEXT_DELAY_MILLISECONDS);
    if (!isLatest()) return;
    const song = this.workspace.songOf(document);
    const ofText = await song.diagnostics();
    this.includes.set(uri, await song.includes());
    await publish(song, ofText);

    await wait(SCORE_DELAY_MILLISECONDS);
    const all = isLatest() ? await song.scoreDiagnostics() : ofText;
    if (all.length > ofText.length) await publish(song, all);
  }

  /** A fault in an included file stands at the `include`, and links to its own place. */
  private async translate(document: TextDocument, song: OpenSong, diagnostic: Diagnostic): Promise<lsp.Diagnostic> {
    const isHere = diagnostic.file === pathOf(document.uri);
    const { severity, code, message, hint } = isHere ? diagnostic : inIncludedFile(diagnostic);
    const place = isHere ? diagnostic : await song.includeOf(diagnostic.file);
    const labels = isHere ? diagnostic.labels : [diagnostic, ...diagnostic.labels];
    return {
      range: rangeIn(document, place ?? { start: 0, end: 0 }),
      severity: SEVERITIES[severity],
      code,
      source: "dimhcs",
      message: hint === undefined ? message : `${message}\nhint: ${hint}`,
      relatedInformation: await Promise.all(labels.map((label) => this.related(document, song, label))),
    };
  }

  private async related(
    document: TextDocument,
    song: OpenSong,
    label: Label,
  ): Promise<lsp.DiagnosticRelatedInformation> {
    const { file: path, message } = label;
    if (path === pathOf(document.uri))
      return { location: { uri: document.uri, range: rangeIn(document, label) }, message };
    // A label's columns count code points, and the protocol's count UTF-16 units, as its offsets do.
    const { text = "", isPrelude = false } = (await song.sourceAt(path)) ?? {};
    const uri = this.workspace.uriOf({ path, isPrelude });
    return { location: { uri, range: rangeIn(TextDocument.create(uri, "dimhcs", 0, text), label) }, message };
  }
}
