import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { comparablePath, isWithin } from "../../../src/hosts/lsp/workspace.js";
import { COMMAND, eventually, Folder } from "../../support/command.js";

const MARKDOWN = { textDocument: { hover: { contentFormat: [lsp.MarkupKind.Markdown] } } };

/** Starts `dimhcs lsp` and talks to it as an editor does. */
async function editor(files = {}, args: string[] = [], capabilities: lsp.ClientCapabilities = MARKDOWN) {
  const folder = new Folder(files);
  const server = spawn(process.execPath, [COMMAND, "lsp", ...args]);
  const ended = new Promise((resolve) => server.on("close", resolve));
  const connection = lsp.createProtocolConnection(server.stdout, server.stdin);
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });
  const published = new Map<string, lsp.Diagnostic[]>();
  connection.onNotification(
    lsp.PublishDiagnosticsNotification.type,
    ({ uri, diagnostics }) => void published.set(uri, diagnostics),
  );
  connection.listen();
  const hello = await connection.sendRequest(lsp.InitializeRequest.type, {
    processId: null,
    rootUri: null,
    capabilities,
  });
  await connection.sendNotification(lsp.InitializedNotification.type, {});
  const uriOf = (name: string) => (name.includes(":") ? name : pathToFileURL(folder.path(name)).href);

  async function open(name: string, text: string) {
    const uri = uriOf(name);
    const document = TextDocument.create(uri, "dimhcs", 1, text);
    const textDocument = { uri };
    const positionOf = (word: string) => document.positionAt(document.getText().lastIndexOf(word));
    await connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
      textDocument: { uri, languageId: "dimhcs", version: 1, text },
    });
    return {
      document,
      problems: (expected) => eventually(() => expect(published.get(uri)).toMatchObject(expected)),
      ask: (request, word = "") =>
        connection.sendRequest(request.method, { textDocument, position: positionOf(word), options: {} }),
      close: () => connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, { textDocument }),
      replace(word: string, text: string) {
        const start = positionOf(word);
        const contentChanges = [
          { range: { start, end: { ...start, character: start.character + word.length } }, text },
        ];
        TextDocument.update(document, contentChanges, document.version + 1);
        return connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
          textDocument: { uri, version: document.version },
          contentChanges,
        });
      },
    };
  }
  return { connection, server, ended, hello, open, uriOf };
}

test("reports problems while typing, at UTF-16 positions, and takes them back", async () => {
  const { open } = await editor({}, ["--stdio"]);
  const song = await open("my song.dim", "const level = 1;\r\n/* 🎹 */ const a = levle;");
  await song.problems([
    {
      code: "unknown-name",
      severity: 1,
      message: expect.stringContaining("`level`"),
      range: lsp.Range.create(1, 19, 1, 24),
    },
  ]);
  await song.replace("levle", "{ level }[2]");
  await song.problems([{ code: "bad-subscript" }]);
  await song.replace("2", "0");
  await song.problems([]);
});

test("reads an include from its unsaved buffer, and from the disk once that is closed", async () => {
  const { open, uriOf } = await editor({ "kit.dim": "const saved = 1;" });
  const song = await open("song.dim", 'include "kit.dim";\nconst a = typed;');
  await song.problems([{ code: "unknown-name" }]);
  const kit = await open("kit.dim", "\nconst typed = 1;");
  await song.problems([]);
  expect(await song.ask(lsp.DefinitionRequest, "typed")).toEqual({
    uri: uriOf("kit.dim"),
    range: lsp.Range.create(1, 6, 1, 11),
  });
  await kit.replace("1", "1 + true");
  await song.problems([
    { range: lsp.Range.create(0, 8, 0, 17), message: expect.stringMatching(/^in `kit.dim`, line 2: /) },
  ]);
  await kit.close();
  await song.problems([{ code: "unknown-name" }]);
  await kit.problems([]);
});

test("a related place in another file counts UTF-16 units", async () => {
  const { open, uriOf } = await editor({ "kit.dim": "/* 🎹🎹 */ const a = 1;" });
  const song = await open("song.dim", 'include "kit.dim";\nconst a = 2;');
  const location = { uri: uriOf("kit.dim"), range: lsp.Range.create(0, 17, 0, 18) };
  await song.problems([{ code: "defined-twice", relatedInformation: [{ location }] }]);
});

test("paths on Windows are compared in any case, and others exactly", () => {
  expect(isWithin("c:\\Tools\\dimhcs\\prelude\\drums.dim", "C:\\tools\\dimhcs\\prelude\\")).toBe(true);
  expect(isWithin("d:\\tools\\dimhcs\\prelude\\drums.dim", "C:\\tools\\dimhcs\\prelude\\")).toBe(false);
  expect(comparablePath("c:/songs/Kit.dim")).toBe(comparablePath("C:\\Songs\\kit.dim"));
  expect(isWithin("/opt/Prelude/drums.dim", "/opt/prelude/")).toBe(false);
});

test("answers about half-typed text in a buffer that was never saved", async () => {
  const { open } = await editor();
  const song = await open("untitled:Untitled-1", "block main\n{\n    p = A3;\n    route -> reverb(");
  expect((await song.ask(lsp.HoverRequest, "A3")).contents.value).toContain("440 Hz");
  expect((await song.ask(lsp.CompletionRequest)).items[0]).toMatchObject({
    label: "decay",
    textEdit: { newText: "decay = " },
  });
  expect(await song.ask(lsp.DocumentSymbolRequest)).toMatchObject([{ name: "main", detail: "block" }]);
  expect(await song.ask(lsp.DocumentFormattingRequest)).toEqual([]);
  const { uri, range } = await song.ask(lsp.DefinitionRequest, "reverb");
  expect(readFileSync(new URL(uri), "utf8").split("\n")[range.start.line]).toBe("dsp reverb");
});

test("a misspelt word is offered what it may mean, in a way that the editor's filter lets through", async () => {
  const song = await (await editor()).open("song.dim", "block main { matrix 1 { select snair");
  const { isIncomplete, items } = await song.ask(lsp.CompletionRequest);
  const textEdit = { range: lsp.Range.create(0, 31, 0, 36), newText: "snare" };
  expect([isIncomplete, items]).toMatchObject([true, [{ filterText: "snair", textEdit }]]);
});

test("a comment never becomes markup", async () => {
  const text = "// ![x](image.png) <b> ``[y](z)` `code`\nconst a = 1;";
  const hover = async (capabilities) =>
    (await (await (await editor({}, [], capabilities)).open("a.dim", text)).ask(lsp.HoverRequest, "a =")).contents;
  expect((await hover(MARKDOWN)).value).toContain("\\!\\[x\\]\\(image\\.png\\) \\<b\\> \\`\\`\\[y\\]\\(z\\)");
  expect((await hover({})).kind).toBe("plaintext");
});

test("formats only the lines that differ", async () => {
  const song = await (await editor()).open("a.dim", "const a = 1;\r\nconst b=2;\r\nconst c = 3;\r\n");
  expect(await song.ask(lsp.DocumentFormattingRequest)).toEqual([
    { range: lsp.Range.create(1, 0, 2, 0), newText: "const b = 2;\r\n" },
  ]);
});

test("gives token classes, a line at a time", async () => {
  const { open, hello } = await editor();
  const { data } = await (await open("a.dim", "/* a\nb */ const")).ask(lsp.SemanticTokensRequest);
  const [comment, keyword] = ["comment", "keyword"].map((type) =>
    hello.capabilities.semanticTokensProvider.legend.tokenTypes.indexOf(type),
  );
  expect(data).toEqual([...[0, 0, 4, comment, 0], ...[1, 0, 4, comment, 0], ...[0, 5, 5, keyword, 0]]);
});

test("goes on answering after an endless loop", async () => {
  const song = await (await editor()).open(
    "a.dim",
    `block main { x = A3; while (true) y = ${"sin(x:note) + ".repeat(30)}1; }`,
  );
  await song.problems([{ code: "score-unchecked", severity: 3 }]);
  expect((await song.ask(lsp.HoverRequest, "x:")).contents.value).toContain("x: pitch");
});

test("ends when it is told to, and when the editor is gone", async () => {
  const told = await editor();
  await told.connection.sendRequest(lsp.ShutdownRequest.type);
  await told.connection.sendNotification(lsp.ExitNotification.type);
  expect(await told.ended).toBe(0);
  const left = await editor();
  left.server.stdin.end();
  expect(await left.ended).toBe(1);
});
