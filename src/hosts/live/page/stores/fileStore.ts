// A song in a file: saving, following the disk, and conflicts between the two.
import { messageOf } from "../../../player/remote.js";
import type { SavedSong, Versions } from "../../site.js";
import { offerFile, onClick, part, setText } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { Backups, type OtherVersion } from "./backups.js";
import { askAboutConflict } from "./conflict.js";
import { merge } from "./merge.js";
import { type Controls, missingFile, type SongStore, type Workspace } from "./songStore.js";
import { lasting } from "./webStorage.js";

const POLL_MILLISECONDS: number = 250;
const [FORBIDDEN, NOT_FOUND, CHANGED_SINCE] = [403, 404, 412];

const NOT_CONNECTED: string = "not connected";

class Refused extends Error {
  constructor(
    readonly status: number,
    reason: string,
  ) {
    super(reason);
  }
}

async function ask(address: string, request?: RequestInit): Promise<Response> {
  const response = await fetch(address, request).catch(() => {
    throw new Error("`dimhcs live` is no longer running");
  });
  if (!response.ok) throw new Refused(response.status, await response.text());
  return response;
}

const isAdmitted = (): Promise<boolean> =>
  ask("site.json").then(
    () => true,
    () => false,
  );

export class FileStore implements SongStore {
  /** What the file held when the page last agreed with it. Its lines end as the editor's do. */
  private base: SavedSong = { text: "", version: "" };
  private lineEnding: string = "\n";
  /** A version on disk that conflicts with the text, until the user chooses. */
  private postponed: string | undefined;
  private trouble: string | undefined;
  private filesVersion: number | undefined;
  /** Saving and following the disk take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  private readonly name: string;
  private readonly controlsKey: string;
  private readonly backups: Backups;
  /** The other versions that a reload would lose. */
  private readonly unstored: Set<OtherVersion> = new Set();

  constructor(
    { name, id }: { readonly name: string; readonly id: string },
    private readonly workspace: Workspace,
  ) {
    [this.name, this.controlsKey, this.backups] = [name, `controls:${id}`, new Backups(id, name)];
  }

  private get text(): string {
    return this.workspace.editor.text;
  }

  private get isEdited(): boolean {
    return this.text !== this.base.text;
  }

  async start(): Promise<void> {
    part("span", "song-name").textContent = this.name;
    onClick("save", () => attempt("Not saved", () => this.save()));
    onClick("compare", () => attempt("Not compared", () => this.inTurn(async () => void (await this.reconcile(true)))));
    onClick("download-unsaved", () => offerFile(this.name, new Blob([this.text])));
    const saved = await this.fetchSong();
    const unsaved = this.backups.recover();
    this.base = unsaved?.base ?? saved;
    this.workspace.open(this.name, this.base.text, lasting.readJson<Controls>(this.controlsKey) ?? { seed: 0 });
    if (unsaved !== undefined) this.workspace.editor.rewrite(unsaved.text);
    if (this.isEdited && this.text !== saved.text) notify("Your unsaved text is back. Undo shows the file's.");
    for (const version of this.backups.otherVersions()) this.offer(version);
    addEventListener("beforeunload", (event) => (this.isEdited || this.unstored.size > 0) && event.preventDefault());
    this.keepFollowing();
  }

  async readFile(path: string): Promise<Blob> {
    try {
      return await (await ask(`api/file?${new URLSearchParams({ path })}`)).blob();
    } catch (error) {
      throw error instanceof Refused && error.status === NOT_FOUND ? missingFile() : error;
    }
  }

  async addSample(file: File): Promise<string> {
    return (await ask(`api/sample?${new URLSearchParams({ name: file.name })}`, { method: "POST", body: file })).json();
  }

  async addFolder(name: string, files: ReadonlyMap<string, File>): Promise<string> {
    const body = JSON.stringify([...files.keys()]);
    const made = await ask(`api/folder?${new URLSearchParams({ name })}`, { method: "POST", body });
    const folder: string = await made.json();
    for (const [path, body] of files) {
      await ask(`api/part?${new URLSearchParams({ path: `${folder}/${path}` })}`, { method: "POST", body });
    }
    return folder;
  }

  addSong(name: string): void {
    notify(`This page edits ${this.name}. To edit ${name}, give it to \`dimhcs live\`.`);
  }

  edited(): void {
    const controls = JSON.stringify(this.workspace.controls());
    lasting.write(this.controlsKey, controls === JSON.stringify({ seed: 0 }) ? undefined : controls);
    this.backups.keep(this.isEdited ? { base: this.base, text: this.text } : undefined);
    this.showState();
  }

  save(): Promise<void> {
    return this.inTurn(async () => {
      while (!(await this.write())) if (!(await this.reconcile(true))) return;
    });
  }

  private inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.turn.then(action).finally(() => this.edited());
    this.turn = done.catch(() => undefined);
    return done;
  }

  private showState(): void {
    const conflict = this.postponed === undefined ? undefined : "changed on disk too";
    const state = part("span", "song-state");
    setText(state, this.trouble ?? conflict ?? (this.isEdited ? "edited" : "saved"));
    state.classList.toggle("trouble", (this.trouble ?? conflict) !== undefined);
    part("div", "conflict-banner").hidden = conflict === undefined;
    part("div", "offline-banner").hidden = this.trouble !== NOT_CONNECTED || !this.isEdited;
    part("button", "save").classList.toggle("due", this.isEdited);
    const title = `${this.isEdited ? "• " : ""}${this.name} – DIMHCS`;
    if (document.title !== title) document.title = title;
  }

  private async fetchSong(): Promise<SavedSong> {
    const { text, version }: SavedSong = await (await ask("api/song")).json();
    this.lineEnding = /\r\n?|\n/.exec(text)?.[0] ?? this.lineEnding;
    return { text: text.replace(/\r\n?/g, "\n"), version };
  }

  /** Resolves to false if the file has changed in the meantime. */
  private async write(): Promise<boolean> {
    const { text } = this;
    const request = { method: "PUT", headers: { "If-Match": this.base.version } };
    try {
      const response = await ask("api/song", { ...request, body: text.replaceAll("\n", this.lineEnding) });
      [this.base, this.postponed] = [{ text, version: await response.json() }, undefined];
      return true;
    } catch (error) {
      if (error instanceof Refused && error.status === CHANGED_SINCE) return false;
      throw error;
    }
  }

  private async keepFollowing(): Promise<void> {
    for (;;) {
      try {
        const { song, files }: Versions = await (await ask("api/versions")).json();
        if (files !== (this.filesVersion ?? files)) this.workspace.filesChanged();
        this.filesVersion = files;
        if (song === this.base.version || !this.isEdited) this.postponed = undefined;
        if (song !== undefined && song !== this.base.version && song !== this.postponed) {
          await this.inTurn(async () => void (await this.reconcile(false)));
        }
        this.trouble = song === undefined ? "gone from the disk; saving brings it back" : undefined;
      } catch (error) {
        // A server that was started again on this port has a new token, and refuses even the page's own files.
        const isServed = error instanceof Refused && (error.status !== FORBIDDEN || (await isAdmitted()));
        this.trouble = isServed ? messageOf(error) : NOT_CONNECTED;
      }
      this.showState();
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }

  /**
   * Takes in what is on disk, and resolves to false if a conflict is left. A dialog would swallow what is being typed,
   * so it opens only if the user has asked for something.
   */
  private async reconcile(mayAsk: boolean): Promise<boolean> {
    const { editor } = this.workspace;
    const disk = await this.fetchSong();
    const versions = { base: this.base.text, mine: this.text, theirs: disk.text };
    if (!this.isEdited) {
      editor.rewrite(disk.text);
    } else if (disk.text !== versions.mine && disk.text !== versions.base) {
      this.postponed = disk.version;
      if (!mayAsk) return false;
      const merged = merge(versions);
      const resolution = await askAboutConflict(versions, merged.overlaps);
      if (resolution === "later") return false;
      if (resolution === "theirs") this.offer(this.backups.putAside(versions.mine, "Your version"));
      else if (resolution === "mine" || merged.overlaps > 0) {
        this.offer(this.backups.putAside(disk.text, "The file's version"));
      }
      // Both versions pass through the editor, so that undo reaches the one that wasn't chosen.
      editor.rewrite(disk.text);
      editor.rewrite(resolution === "both" ? merged.text : versions[resolution]);
    }
    [this.base, this.postponed] = [disk, undefined];
    return true;
  }

  private offer(version: OtherVersion): void {
    const name = this.name.replace(/(\.[^.]*)?$/, " (other version)$1");
    const action = [
      { label: "Bring it back", run: () => this.workspace.editor.rewrite(version.text) },
      { label: "Download it", run: () => offerFile(name, new Blob([version.text])) },
    ];
    const dismissed = (): void => {
      version.forget();
      this.unstored.delete(version);
    };
    if (!version.isStored) this.unstored.add(version);
    const until = version.isStored ? "you dismiss this" : "the page is closed, since the browser won't store it";
    notify(`${version.source} is kept until ${until}.`, { action, dismissed, isError: !version.isStored });
  }
}
