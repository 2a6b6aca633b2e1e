// A song in a file: saving, following the disk, and conflicts between the two.
import { messageOf } from "../../remote.js";
import type { SavedSong, Versions } from "../../site.js";
import { offerFile, onClick, part, setText } from "../dom.js";
import { attempt, notify } from "../notices.js";
import { askAboutConflict, keepBoth } from "./conflict.js";
import { bytesOf, missingFile, type SongStore, type Workspace } from "./songStore.js";
import { thisTab } from "./webStorage.js";

const POLL_MILLISECONDS: number = 250;
const [NOT_FOUND, CHANGED_SINCE] = [404, 412];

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

export class FileStore implements SongStore {
  /** What the file held when the page last agreed with it. Its lines end as the editor's do. */
  private base: SavedSong = { text: "", version: "" };
  private lineEnding: string = "\n";
  /** A version on disk that the user was asked about, and left for later. */
  private postponed: string | undefined;
  private trouble: string | undefined;
  private filesVersion: number | undefined;
  /** Saving and following the disk take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly workspace: Workspace,
  ) {}

  private get text(): string {
    return this.workspace.editor.text;
  }

  private get isEdited(): boolean {
    return this.text !== this.base.text;
  }

  async start(): Promise<void> {
    part("span", "song-name").textContent = this.name;
    onClick("save", () => attempt("Not saved", () => this.save()));
    const unsaved: { base: SavedSong; text: string } | null = JSON.parse(thisTab.read(this.name) ?? "null");
    const saved = await this.fetchSong();
    this.base = unsaved?.base ?? saved;
    this.workspace.open(this.name, this.base.text, 0);
    if (unsaved !== null) this.workspace.editor.rewrite(unsaved.text);
    addEventListener("beforeunload", (event) => this.isEdited && event.preventDefault());
    this.keepFollowing();
  }

  async readFile(path: string): Promise<Uint8Array> {
    try {
      return await bytesOf(await ask(`api/file?${new URLSearchParams({ path })}`));
    } catch (error) {
      throw error instanceof Refused && error.status === NOT_FOUND ? missingFile() : error;
    }
  }

  async addSample(file: File): Promise<string> {
    return (await ask(`api/sample?${new URLSearchParams({ name: file.name })}`, { method: "POST", body: file })).json();
  }

  addSong(name: string): void {
    notify(`This page edits ${this.name}. To edit ${name}, give it to \`dimhcs live\`.`);
  }

  edited(): void {
    thisTab.write(this.name, this.isEdited ? JSON.stringify({ base: this.base, text: this.text }) : undefined);
    this.showState();
  }

  save(): Promise<void> {
    return this.inTurn(async () => {
      while (!(await this.write())) if (!(await this.reconcile())) return;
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
          await this.inTurn(async () => void (await this.reconcile()));
        }
        this.trouble = song === undefined ? "gone from the disk; saving brings it back" : undefined;
      } catch (error) {
        this.trouble = error instanceof Refused ? messageOf(error) : "not connected";
      }
      this.showState();
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }

  /** Takes in what is on disk. Resolves to false if the user leaves a conflict for later. */
  private async reconcile(): Promise<boolean> {
    const { editor } = this.workspace;
    const disk = await this.fetchSong();
    const mine = this.text;
    if (!this.isEdited) {
      editor.rewrite(disk.text);
    } else if (disk.text !== mine && disk.text !== this.base.text) {
      const resolution = await askAboutConflict(mine, disk.text);
      this.postponed = disk.version;
      if (resolution === "later") return false;
      // Both versions pass through the editor, so that undo reaches the one that wasn't chosen.
      editor.rewrite(disk.text);
      if (resolution !== "theirs") editor.rewrite(resolution === "both" ? keepBoth(mine, disk.text) : mine);
      if (resolution !== "both") this.setAside(resolution === "mine" ? disk.text : mine);
    }
    [this.base, this.postponed] = [disk, undefined];
    return true;
  }

  private setAside(text: string): void {
    const name = this.name.replace(/(\.[^.]*)?$/, " (other version)$1");
    const action = { label: "Download it", run: () => offerFile(name, new Blob([text])) };
    notify("Undo brings the other version back.", { action });
  }
}
