// The open documents as songs. A file that is open is read from its buffer, saved or not.
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocuments } from "vscode-languageserver/node.js";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { FileProblem, Files, FoundFile } from "../../api/host.js";
import type { Definition } from "../../tools/editor/answers.js";
import { type OpenSong, openSong } from "../../tools/editor/song.js";
import { findFile, nodeHost } from "../node/host.js";

/** This module is built into dist/cli, and the prelude's files are shipped beside dist. */
const packageFile = (path: string): URL => new URL(`../../${path}`, import.meta.url);

/** A buffer that was never saved has only a name. */
export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri.replace(/.*[/\\:]/, "");
  }
}

/** Windows doesn't tell cases apart, and an editor may write a drive's letter in another case than Node does. */
export function comparablePath(path: string): string {
  return /^([a-z]:[\\/]|\\\\)/i.test(path) ? path.toLowerCase().replaceAll("/", "\\") : path;
}

export function isWithin(path: string, folder: string): boolean {
  return comparablePath(path).startsWith(comparablePath(folder));
}

export function isPreludeFile(uri: string): boolean {
  return isWithin(pathOf(uri), fileURLToPath(packageFile("prelude/")));
}

/** The same for every spelling of a path, whether or not the file is on disk yet. */
function identityOf(path: string): string {
  const found = findFile(path);
  return found.kind === "file" ? found.identity : comparablePath(resolve(path));
}

export class Workspace {
  private readonly songs: Map<string, OpenSong> = new Map();
  private readonly files: Files = { ...nodeHost.files, find: async (path) => this.find(path) };

  constructor(private readonly documents: TextDocuments<TextDocument>) {}

  /** Any song may include the file that changed. */
  forget(): void {
    this.songs.clear();
  }

  songOf(document: TextDocument): OpenSong {
    const song =
      this.songs.get(document.uri) ?? openSong(document.getText(), { path: pathOf(document.uri), files: this.files });
    this.songs.set(document.uri, song);
    return song;
  }

  /** An open file keeps the editor's own spelling of its address. */
  uriOf({ path, isPrelude }: Pick<Definition, "path" | "isPrelude">): string {
    return isPrelude ? packageFile(path).href : (this.documentAt(path)?.uri ?? pathToFileURL(path).href);
  }

  documentAt(path: string): TextDocument | undefined {
    const identity = identityOf(path);
    return this.documents.all().find(({ uri }) => identityOf(pathOf(uri)) === identity);
  }

  private find(path: string): FoundFile | FileProblem {
    const text = this.documentAt(path)?.getText();
    return text === undefined ? findFile(path) : { kind: "file", identity: identityOf(path), read: () => text };
  }
}
