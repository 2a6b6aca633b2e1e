// All that the server does on disk: it reads files of the song's folder, and writes the song, new samples and banks.
import { createHash } from "node:crypto";
import { lstatSync, mkdirSync, realpathSync, type Stats } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { FileProblem, FoundFile } from "../../../api/host.js";
import { locate } from "../../../api/paths.js";
import { bytesSource } from "../../../audio/banks/byteSource.js";
import { readSoundFont } from "../../../audio/banks/soundFont/soundFont.js";
import { AudioFileError, readAudio } from "../../../audio/read.js";
import { LIMITS } from "../../../limits.js";
import { decodeSource } from "../../../syntax/decode.js";
import { findFile, nodeHost } from "../../node/host.js";
import { targetOf } from "../../node/outputFile.js";
import { writeWholeFile } from "../../node/outputs.js";
import { stateOf } from "../../node/watch.js";
import { freeName, SAMPLE_EXTENSION, type SavedSong, safeFileName, type Versions } from "../site.js";
import { Refusal } from "./refusal.js";

/** Every half-typed path is asked for, so only the latest are followed. */
const MOST_FOLLOWED: number = 2000;

const SFZ_TEXT_EXTENSION: RegExp = /\.(sfz|sfzh|inc|txt|h|ariax)$/i;

const versionOf = (content: Uint8Array): string => createHash("sha256").update(content).digest("base64url");

function contentOf(found: FoundFile | FileProblem, mostBytes: number): Uint8Array {
  const content = found.kind === "file" ? found.read(mostBytes) : found;
  if (typeof content === "string") return Buffer.from(content);
  if (content instanceof Uint8Array) return content;
  if (content.kind === "missing") throw new Refusal(404, "there is no such file");
  if (content.kind === "notAFile") throw new Refusal(403, `it is ${content.what}`);
  if (content.kind === "unreadable") throw new Refusal(403, content.reason);
  if (content.kind === "ambiguous") throw new Refusal(403, "several files have its name, in other letter cases");
  throw new Refusal(413, "it is too large");
}

async function requireSound(name: string, content: Uint8Array): Promise<void> {
  if (/\.sf[23]$/i.test(name)) readSoundFont(bytesSource(content));
  else if (SAMPLE_EXTENSION.test(name)) await readAudio(content, { maxSamples: LIMITS.waveSamples });
  else throw new Refusal(415, "its name is not that of a sound file");
}

/** An SFZ names its files, so one that can't keep its name is refused. */
function requirePart(path: string): void {
  if (path.split("/").some((name) => name === "" || safeFileName(name) !== name.normalize("NFC"))) {
    throw new Refusal(415, `not every disk takes the name ${path}`);
  }
  if (!SAMPLE_EXTENSION.test(path) && !SFZ_TEXT_EXTENSION.test(path)) {
    throw new Refusal(415, `${path} is not named as a sound or an SFZ's text is`);
  }
}

export class SongFolder {
  readonly songName: string;
  readonly songId: string;
  private readonly folder: string;
  /** The user named the song, so it may be a link to a file elsewhere: to that file, and no other. */
  private readonly songAtStart: string;
  private readonly followed: Map<string, string> = new Map();
  /** The files that `addFolder` was told of, until they come. */
  private readonly awaited: Set<string> = new Set();
  private fileChanges: number = 0;
  private lastSeen: { readonly state: string; readonly version: string } | undefined;

  constructor(song: string) {
    this.songName = basename(song);
    this.folder = realpathSync.native(dirname(song));
    this.songAtStart = realpathSync.native(song);
    this.songId = versionOf(Buffer.from(this.songAtStart));
  }

  readSong(): SavedSong {
    const content = this.songContent();
    const { source, diagnostics } = decodeSource(content, this.songName);
    if (diagnostics.length > 0) throw new Refusal(415, diagnostics[0].message);
    return { text: source.text, version: versionOf(content) };
  }

  /** Writes only over the version that the text was based on, or where the file is gone. Returns the new version. */
  async saveSong(content: Uint8Array, basedOn: string | undefined): Promise<string> {
    const path = this.songPath();
    if (findFile(path).kind !== "missing" && versionOf(this.songContent()) !== basedOn) {
      throw new Refusal(412, "the file has changed on disk");
    }
    await writeWholeFile(path, content);
    return versionOf(content);
  }

  versions(): Versions {
    for (const [path, earlier] of this.followed) {
      const state = stateOf(path);
      if (state !== earlier) this.fileChanges++;
      this.followed.set(path, state);
    }
    const path = this.songPath();
    if (findFile(path).kind === "missing") return { files: this.fileChanges };
    const state = stateOf(path);
    if (this.lastSeen?.state !== state) this.lastSeen = { state, version: versionOf(this.songContent()) };
    return { song: this.lastSeen.version, files: this.fileChanges };
  }

  /** Finds a file as the command line would, in any letter case. */
  async readFile(written: string): Promise<Uint8Array> {
    this.requireInside(resolve(this.folder, written.replaceAll("\\", "/")));
    const { path, found } = await locate(nodeHost.files, `${this.folder}/`, written);
    const real = this.requireInside(this.withLinksResolved(path));
    if (!this.followed.has(path)) this.followed.set(path, stateOf(path));
    const [oldest] = this.followed.keys();
    if (this.followed.size > MOST_FOLLOWED) this.followed.delete(oldest);
    return contentOf(found.kind === "file" ? findFile(real) : found, LIMITS.waveFileBytes);
  }

  /** Never replaces a file. Returns the name that the sample has in the folder. */
  async addSample(wanted: string, content: Uint8Array): Promise<string> {
    await requireSound(wanted, content).catch((error: unknown) => {
      throw error instanceof AudioFileError ? new Refusal(415, error.message) : error;
    });
    const name = freeName(safeFileName(wanted), (candidate) => {
      const stats = this.statsOf(candidate);
      if (stats === undefined) return false;
      if (!stats.isFile() || stats.size !== content.length) return true;
      return Buffer.compare(contentOf(findFile(join(this.folder, candidate)), content.length), content) !== 0;
    });
    if (this.statsOf(name) === undefined) await writeWholeFile(join(this.folder, name), content);
    return name;
  }

  /** Makes a new folder for an SFZ's files, which `addPart` then takes. Returns its name. */
  addFolder(wanted: string, paths: readonly string[]): string {
    for (const path of paths) requirePart(path);
    const name = freeName(safeFileName(wanted) || "_", (candidate) => this.statsOf(candidate) !== undefined);
    mkdirSync(join(this.folder, name));
    for (const path of paths) this.awaited.add(`${name}/${path}`);
    return name;
  }

  async addPart(path: string, content: Uint8Array): Promise<void> {
    if (!this.awaited.delete(path)) throw new Refusal(403, "it is no part of a new folder");
    const real = this.requireInside(this.withLinksResolved(join(this.folder, path)));
    if (this.statsOf(path) !== undefined) throw new Refusal(409, `there is already a file ${path}`);
    mkdirSync(dirname(real), { recursive: true });
    await writeWholeFile(real, content);
  }

  private statsOf(name: string): Stats | undefined {
    return lstatSync(join(this.folder, name), { throwIfNoEntry: false });
  }

  private songPath(): string {
    const path = targetOf(join(this.folder, this.songName));
    return path === this.songAtStart ? path : this.requireInside(this.withLinksResolved(path));
  }

  private songContent(): Uint8Array {
    return contentOf(findFile(this.songPath()), LIMITS.sourceBytes);
  }

  /** Of a path that leads nowhere, the part that does exist is resolved. */
  private withLinksResolved(path: string): string {
    try {
      return realpathSync.native(path);
    } catch {
      return dirname(path) === path ? path : join(this.withLinksResolved(dirname(path)), basename(path));
    }
  }

  private requireInside(path: string): string {
    const way = relative(this.folder, path);
    if (way.split(sep)[0] !== ".." && !isAbsolute(way)) return path;
    throw new Refusal(403, "it is outside the song's folder, where the live page doesn't reach");
  }
}
