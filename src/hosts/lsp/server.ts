// The language server: it keeps the documents, and hands every question to src/tools/editor.
import * as lsp from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { OpenSong } from "../../tools/editor/song.js";
import { markupOf } from "./markup.js";
import { Problems } from "./problems.js";
import { completionList, editsTo, rangeIn, semanticTokens, symbolOf, TOKEN_LEGEND } from "./protocol.js";
import { Workspace } from "./workspace.js";

interface Question {
  readonly textDocument: lsp.TextDocumentIdentifier;
  readonly position?: lsp.Position;
}

type Answer<Result> = (song: OpenSong, document: TextDocument, offset: number) => Result | Promise<Result>;

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: [":"] },
  definitionProvider: true,
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  semanticTokensProvider: { legend: TOKEN_LEGEND, full: true },
};

/** A document changes in place, and an answer may come after the next key. */
function snapshot(document: TextDocument): TextDocument {
  return TextDocument.create(document.uri, document.languageId, document.version, document.getText());
}

function followChanges(
  connection: lsp.Connection,
  documents: lsp.TextDocuments<TextDocument>,
  workspace: Workspace,
): void {
  const problems = new Problems(connection, workspace);
  const checkAgain = (isAffected: (document: TextDocument) => boolean = () => true): void => {
    workspace.forget();
    for (const document of documents.all().filter(isAffected)) problems.check(document);
  };
  documents.onDidChangeContent(({ document }) =>
    checkAgain((other) => other === document || problems.reads(other, document)),
  );
  // These may bring a file that a song lacked, or take one away.
  documents.onDidOpen(() => checkAgain());
  documents.onDidSave(() => checkAgain());
  connection.onDidChangeWatchedFiles(() => checkAgain());
  documents.onDidClose(({ document }) => {
    problems.close(document);
    checkAgain();
  });
}

/** Serves one editor. The process ends when the editor says so, or closes the input. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = lsp.createConnection(input, output);
  const documents = new lsp.TextDocuments(TextDocument);
  const workspace = new Workspace(documents);
  let client: lsp.ClientCapabilities = {};
  const answering =
    <Result>(answer: Answer<Result>) =>
    async ({ textDocument, position }: Question): Promise<NonNullable<Result> | null> => {
      const document = documents.get(textDocument.uri);
      if (document === undefined) return null;
      const offset = position === undefined ? 0 : document.offsetAt(position);
      return (await answer(workspace.songOf(document), snapshot(document), offset)) ?? null;
    };

  connection.onInitialize(({ capabilities }) => {
    client = capabilities;
    return { capabilities: CAPABILITIES, serverInfo: { name: "dimhcs" } };
  });
  connection.onInitialized(() => {
    if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = [{ globPattern: "**/*.{dim,wav,aif,aiff,flac,mp3,ogg,smp}" }];
    // An editor that refuses still has its songs checked on each save.
    connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  });
  connection.onHover(
    answering(async (song, document, offset) => {
      const hover = await song.hover(offset);
      return (
        hover && {
          contents: markupOf(hover, client.textDocument?.hover?.contentFormat),
          range: rangeIn(document, hover),
        }
      );
    }),
  );
  connection.onCompletion(
    answering(async (song, document, offset) => {
      const formats = client.textDocument?.completion?.completionItem?.documentationFormat;
      return completionList(document, await song.complete(offset), formats);
    }),
  );
  connection.onDefinition(
    answering(async (song, _document, offset) => {
      const definition = await song.definition(offset);
      if (definition === undefined) return undefined;
      const uri = workspace.uriOf(definition);
      return { uri, range: rangeIn(TextDocument.create(uri, "dimhcs", 0, definition.text), definition) };
    }),
  );
  connection.onDocumentSymbol(answering((song, document) => song.outline().map((entry) => symbolOf(document, entry))));
  connection.onDocumentFormatting(
    answering((song, document) => editsTo(document, song.format() ?? document.getText())),
  );
  const tokens = answering(async (song, document) => semanticTokens(document, await song.highlights()));
  connection.languages.semanticTokens.on(async (question) => (await tokens(question)) ?? { data: [] });

  followChanges(connection, documents, workspace);
  documents.listen(connection);
  connection.listen();
}
